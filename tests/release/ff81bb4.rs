//! A program written against release ff81bb4. Never edit it: if it stops compiling or passing, the
//! change that did so has broken a promise.
//!
//! Wherever that release allowed a struct literal, a whole pattern or an exhaustive match, it has one.

#![allow(clippy::all, deprecated)]

use meteorgram_protocol::{BitRate, Body, Flag, Frame, Message, Profile, Sequence, Settings};
use std::error::Error;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn flood(profile: Profile) -> Outcome<Frame> {
    let capacity = profile.max_payload_bytes(BitRate::R2400);
    let body = Message::Text("FLOOD".into()).to_body(Sequence::new(1)?, capacity)?;
    Ok(Frame::new(profile, BitRate::R2400, Flag::DEFAULT, body)?)
}

/// A second of strong copies, at four samples a bit.
fn on_air(frame: &Frame) -> Outcome<Vec<[i16; 2]>> {
    use meteorgram_channel::{Air, Channel, Transmission};
    let transmission = Transmission::endless(frame.clone()).with_lead_in(0.3);
    let mut samples = vec![[0; 2]; 9600];
    Air::new(&Channel::steady(25.0), &transmission, 9600.0, 1)?.fill(&mut samples);
    Ok(samples)
}

fn shareable<T: Clone + std::fmt::Debug + PartialEq + Send + Sync + 'static>() {}
fn is_error<T: Error + Send + Sync + 'static>() {}

#[test]
fn protocol() -> Outcome {
    use meteorgram_protocol::serial::{self, Airtime, Command, Order, Report, Unframer};
    use meteorgram_protocol::*;

    let all: [Profile; 2] = Profile::ALL;
    for profile in all {
        let (name, checksum_bytes) = match profile {
            Profile::Standard => ("standard", 4),
            Profile::Paper => ("paper", 1),
        };
        assert_eq!((profile.to_string(), name.parse::<Profile>()?), (name.into(), profile));
        assert_eq!(profile.checksum_bytes(), profile.checksum(Flag::DEFAULT, &[1, 2]).len());
        assert_eq!(profile.checksum_bytes(), checksum_bytes);
        let frame = flood(profile)?;
        frame.check(&[Flag::DEFAULT], Thresholds::default())?;
        assert_eq!((frame.profile(), frame.bit_rate()), (profile, BitRate::R2400));
        assert_eq!(frame.bytes()[..4], PREAMBLE.to_be_bytes());
        assert_eq!(frame.air_time().as_nanos() as usize, frame.bits().len() * 1_000_000_000 / 2400);
    }
    let rates: [BitRate; 3] = BitRate::ALL;
    assert_eq!(rates.map(BitRate::bits_per_second), [1200, 2400, 3600]);
    assert_eq!(BitRate::default().max_frame_bits(), 720);
    assert_eq!(Profile::default().max_payload_bytes("2400".parse()?), 73);

    let frame = flood(Profile::Standard)?;
    let Status(status) = frame.body().status();
    assert_eq!((status, frame.body().payload()), (0x41, &[0x8d, 0x32, 0x7c, 0xf8, 0x80][..]));
    assert_eq!(Format::of(Status(status)), Format::Text);
    assert_eq!(Body::new(Status(0), &[]), Err(BodyError));
    let trial = Trial { unix_time: 1_803_880_800, fill_bytes: 3 };
    assert_eq!((trial.date(), Trial::filling(trial.unix_time, 7)), ((2027, 3, 1), trial));
    assert_eq!(Trial::fill_errors(&[]), BitErrors { compared: 0, wrong: 0 });
    for message in [
        Message::Voice(7),
        Message::Numeric("112".into()),
        Message::Text("Паводок".into()),
        Message::Data(vec![0, 255]),
        Message::Template { number: 3, fields: vec!["Dee".into(), "412".into()] },
        Message::Trial(trial),
    ] {
        let body = message.to_body(Sequence::wrapping(31).next(), 73)?;
        assert_eq!(body.status(), message.format().status(Sequence::default()));
        assert_eq!(Message::from_body(&body), Ok(message));
    }
    let sealed = Message::from_body(&Body::from_bytes(vec![0x10, 0])?);
    assert!(matches!(sealed, Err(Undecoded { defect: Defect::Encrypted, .. })));
    assert_eq!(terminal_safe("a\nb"), "a\\nb");

    let book = BookMethod::Bch.generate(1, MAX_ADDRESSES)?;
    assert_eq!((book[0], book[0].end_word()), (Flag::new(0x19E8_1DA7)?, !0x19E8_1DA7));
    assert!(BookReport::new(&book, Thresholds::new(28, -28)?).problems.is_empty());
    let mut settings = Settings::default();
    (settings.addresses, settings.lock_rule) = (Addresses::new(&book)?, LockRule::k_of_n(3, 4)?);
    let LockCriteria { wins, window, strength, .. } = settings.lock_rule.criteria();
    let code = match strength {
        Strength::Ignored => 0,
        Strength::Newest => 1,
        Strength::Any => 2,
    };
    assert_eq!((wins, window, strength as u8), (3, 4, code));

    let order = Order::new(frame.clone(), Airtime::copies(&frame, 2)?);
    for command in [Command::Poll, Command::Configure(settings), Command::Send(order)] {
        let (content, mut unframer) = (command.to_bytes(9), Unframer::default());
        let read = serial::frame(&content).into_iter().filter_map(|byte| unframer.push(byte));
        assert_eq!(read.last(), Some(Ok(content)));
    }
    assert!(Report::from_bytes(&[serial::VERSION]).is_err());
    shareable::<(Frame, Body, Message, Settings, Report, Command, Hazard, BookReport)>();
    is_error::<MessageError>();
    Ok(())
}

#[test]
fn model() -> Outcome {
    use meteorgram_model::*;
    use meteorgram_protocol::serial::{Airtime, Order};
    use meteorgram_protocol::{LockRule, Thresholds};

    for profile in Profile::ALL {
        let (frame, config) = (flood(profile)?, Config::new(profile, BitRate::R2400));
        let usual = match profile {
            Profile::Standard => Architecture::Combining,
            Profile::Paper => Architecture::Published,
        };
        assert_eq!((config.architecture(), config.sample_rate_hz()), (usual, 9600));
        let mut receiver = Receiver::new(&config.with_addresses(1)?, &Settings::default())?;
        let mut bodies = Vec::new();
        receiver.push(&on_air(&frame)?, |_: usize, event| {
            if let Event::Message(Delivery { body, address: 0, level: Level(_), .. }) = event {
                bodies.push(body);
            }
        });
        assert_eq!(bodies, [frame.body().clone()]);
    }
    let sliced = Architecture::Sliced(Subclocks::new(5)?);
    let config = Config::new(Profile::Paper, BitRate::R1200).with_architecture(sliced)?;
    assert_eq!(config.subclocks().get(), 5);

    let (mut filter, flag) = (MatchedFilter::default(), Flag::DEFAULT.word());
    let bits = (0..32).rev().map(|place| flag >> place & 1 == 1);
    let last = bits.map(|bit| filter.push(bit, flag, Thresholds::default())).last();
    assert!(matches!(last, Some(Match { sum: 32, start: true, end: false, .. })));
    let mut synchronizer = Synchronizer::new(Subclocks::default(), LockRule::HYBRID_IN_A_ROW, 40);
    assert!(matches!(synchronizer.push(0, false), Synchronized { locked: None, .. }));
    let candidates: Vec<Candidate> = Voter::default().push(&[true; 48], 0);
    assert_eq!(candidates[0].bits, [true; 48]);

    let (tuning, frame) = (Tuning::new(BitRate::R2400, 9600.0, 0.0)?, flood(Profile::Paper)?);
    let (mut modulator, mut samples) = (Modulator::new(tuning), Vec::<Sample>::new());
    (0..100).for_each(|bit| modulator.push(bit % 3 == 0, |sample| samples.push(sample)));
    assert!(samples.len().abs_diff(400) <= 4);
    let mut transmitter = Transmitter::new(tuning);
    transmitter.load(Order::new(frame.clone(), Airtime::copies(&frame, 2)?));
    assert!((0..9600).any(|_| matches!(transmitter.sample(), Transmitted { key: true, .. })));
    shareable::<(Config, Event, Delivery, Architecture)>();
    Ok(())
}

#[test]
fn channel_and_study() -> Outcome {
    use meteorgram_channel::link::*;
    use meteorgram_channel::*;
    use meteorgram_study::plan::{Plan, Request};
    use meteorgram_study::trial::{Analysis, Log, Sender, Setup, Simulation, UtcTime};
    use meteorgram_study::{Contender, ModelListener, studies::Study};

    struct Deaf;
    impl Listener for Deaf {
        fn hear(&mut self, _: &[[i16; 2]]) -> Vec<Body> {
            Vec::new()
        }
    }

    let mut channel = Channel::from(Path::Trails(vec![
        Trail::new(0.3, 30.0, Shape::Underdense { tau_s: 1.0 }),
        Trail::new(5.0, 20.0, Shape::Overdense { duration_s: 1.0, fading_hz: 2.0 }),
    ]));
    channel.carrier_offset_hz = PerLink::Fixed(20.0);
    channel.impulses = Some(Impulses::new(1.0, 10.0));
    channel.interferer = Some(Interferer::new(4000.0, -20.0));
    channel.validate()?;
    assert_eq!(Channel::steady(9.0).path, Path::Steady { eb_n0_db: 9.0 });
    assert_eq!(Channel::reference_sky().path, Path::Sky(Sky::default()));
    let mut survey = Survey::new(channel, Profile::Standard, 5);
    (survey.skies, survey.time_limit_s) = (2, 2.0);
    assert_eq!(survey.run(|| Deaf, |_| {})?.undelivered(), 2);
    let deliveries: Deliveries = Contender::Standard.measure(&survey, |_| {})?;
    assert!(matches!(deliveries.median(), Quantile { time_s: Some(_), .. }));
    let config = meteorgram_model::Config::new(Contender::Paper.profile(), BitRate::R2400);
    ModelListener::new(&config, &Settings::default())?.hear(&[[0; 2]]);

    let mut link = Link::default();
    (link.frequency_mhz, link.distance_km) = (Megahertz(40.0), Kilometres(720.0));
    let usual = match link.site {
        Site::Noisy | Site::Quiet => false,
        Site::Average => true,
    };
    let Dbw(level) = link.budget(BitRate::R2400, Site::Noisy)?.required_level;
    assert!(usual && (level + 127.77).abs() < 0.01);
    assert_eq!(epmr(Watts(1000.0), Dbi(11.0), Dbi(6.0)), Decibels(47.0));
    assert!(link.sky(When { local_hour: Some(6.0), month: Some(7) })?.rate_factor > 1.0);
    const _: usize = information_bits(Profile::Paper, BitRate::R2400);
    assert!(LAWS.iter().any(|law| match law.basis {
        Basis::Source(source) => !source.is_empty(),
        Basis::Assumption => false,
    }));

    let plan = Plan::new(&Request::default(), None)?;
    assert_eq!((plan.budget.epmr_db, plan.request.profile), (47.0, Profile::Standard));
    assert!(plan.report(true).html()?.contains("<table"));
    assert!(Study::Voting.run(0.01, 1)?.csv().count() > 0);
    let start: UtcTime = "2027-03-01T07:00:00+01:00".parse()?;
    assert_eq!(start.to_string(), "2027-03-01T06:00:00Z");
    let setup = Setup::new(Profile::Standard, BitRate::R2400, Flag::DEFAULT);
    assert_eq!(Sender::new(setup, start)?.bits_filling(1.0), 4 * 720);
    let (folder, mut simulation) = (tempfile::tempdir()?, Simulation::new(setup, start));
    (simulation.spells, simulation.minutes) = (1, 1);
    simulation.run(&folder.path().join("log"), || {})?;
    let analysis = Analysis::new(&Log::load(&folder.path().join("log"))?, None, 0.9)?;
    assert!(analysis.simulated && analysis.whole.listened_s == 60.0);
    shareable::<(Channel, Link, Request, Plan, Setup)>();
    is_error::<meteorgram_study::StudyError>();
    Ok(())
}

#[test]
fn network() -> Outcome {
    use meteorgram_network::*;

    let folder = tempfile::tempdir()?;
    let file = folder.path().join("network.toml");
    assert!(matches!(Network::load(&file), Err(FileError { line: None, .. })));
    let text = network_file_text(&[Flag::DEFAULT]) + "[templates]\n3 = 'River {river}'\n";
    std::fs::write(&file, text)?;
    let (mut base, mut village) = (Network::load(&file)?, Network::load(&file)?);
    (village.profile, village.bit_rate) = (Profile::Standard, BitRate::R2400);
    village.accept_only_protected = true;
    assert_eq!(village.settings()?.addresses.flags(), [base.address("station-1")?]);
    assert_eq!(base.capacity(false) - base.capacity(true), PAD_OVERHEAD_BYTES);

    let PadFiles { send, receive, .. } = create_pad(&folder.path().join("hq"), 4)?;
    let mut options = SendOptions::default();
    options.store = Some(SequenceStore::in_folder(folder.path()));
    options.pad = Some(base.adopt_pad(&send)?);
    village.adopt_pad(&receive)?;
    let message = base.template_message(3, &[("river", "Dee")])?;
    let Outgoing { frame, warnings, .. } = base.send(&message, &options)?;
    assert_eq!(warnings, [SendWarning::PadLow(3)]);
    let alert: Alert = village.receive(frame.flag(), frame.body())?;
    assert_eq!((&*alert.display, alert.is_protected()), ("River Dee", true));
    let replay = Rejection::Replay { pad: "hq".into(), page: 0 };
    assert_eq!(village.receive(frame.flag(), frame.body()), Err(replay));
    let status = PadStatus::read(&receive)?;
    match status.role {
        PadRole::Send => unreachable!(),
        PadRole::Receive => assert_eq!((status.used, status.pages), (1, 4)),
    }

    if cfg!(unix) {
        let (failures, failed) = std::sync::mpsc::channel();
        Hook::new("exit 3", move |error| failures.send(error).unwrap())?.run(&alert);
        assert!(
            matches!(failed.try_recv()?, HookError::Failed(status) if status.code() == Some(3))
        );
    }
    shareable::<(Network, Alert, Rejection, SendError, FileError, PadError)>();
    Ok(())
}

#[test]
fn recording_and_sdr() -> Outcome {
    use meteorgram_modem::Engine;
    use meteorgram_recording::*;
    use meteorgram_sdr::{Decoder, Heard, Mode, Reception, Transmitter, signal_power};

    let (folder, frame) = (tempfile::tempdir()?, flood(Profile::Standard)?);
    for kind in [Kind::Audio, Kind::Iq] {
        let path = folder.path().join(match kind {
            Kind::Audio => "alert.wav",
            Kind::Iq => "alert.sigmf-meta",
        });
        let mode = Mode::new(Profile::Standard, BitRate::R2400, kind.default_center_hz());
        let mut writer = Writer::create(&path, &WriteOptions::new(12_000))?;
        let mut transmitter = Transmitter::new(writer.kind(), 12_000, mode)?;
        (0..4).try_for_each(|_| transmitter.send(&frame, &mut writer))?;
        writer.finish()?;

        let mut recording = Recording::open(&path, &ReadOptions::default())?;
        let signal = recording.signal();
        assert_eq!((signal.kind(), signal.sample_rate()), (kind, 12_000.0));
        let mut decoder = Decoder::new(&Engine::Model, signal, mode, &Settings::default())?;
        let mut tuner = Tuner::new(signal, &TuneOptions::new(9600))?;
        let (mut picture, mut survey) = (Spectrogram::new(signal), Survey::new(signal));
        let (mut heard, mut baseband) = (Vec::new(), Vec::new());
        while let Some(block) = recording.read()? {
            heard.extend(decoder.push(block)?);
            tuner.push(block, &mut baseband);
            picture.push(block);
            survey.push(block);
        }
        heard.extend(decoder.flush()?);
        tuner.flush(&mut baseband);
        heard.retain(|heard| !matches!(heard, Heard::Flag(_)));
        assert!(
            matches!(&heard[..], [Heard::Message(Reception { body, .. })] if body == frame.body())
        );
        assert_eq!(recording.info().samples(), Some(recording.counts().samples));
        assert!(recording.take_warnings().is_empty() && !baseband.is_empty());
        let _: Findings = survey.finish();
        let mark = Mark::new(MarkKind::Delivery, 0.1, "FLOOD");
        assert!(picture.render(PictureFormat::Svg, "title", &[mark])?.len() > 100);
        let annotations = AnnotationFile::create(path.with_extension("x.sigmf-meta"), &recording)?;
        annotations.finish(&[Annotation::new(0.0, 0.1, "FLOOD")])?;
        std::fs::remove_file(path.with_extension("x.sigmf-meta"))?;
        assert!(signal_power(&mut Recording::open(&path, &ReadOptions::default())?)?.is_some());
    }

    let mut options = ReadOptions::default();
    options.format = Some(SampleFormat::CS16);
    assert!(matches!(Recording::from_reader(&[1; 5][..], &options), Err(Error::UnknownRate)));
    options.sample_rate = Some(limits::MIN_IQ_RATE_HZ);
    let mut recording = Recording::from_reader(&[1; 5][..], &options)?;
    while recording.read()?.is_some() {}
    assert_eq!(recording.take_warnings(), [Warning::PartialSample { bytes: 1 }]);
    is_error::<meteorgram_sdr::Error>();
    Ok(())
}

mod outside {
    use meteorgram_modem::station::Line;
    use meteorgram_simulator::{Input, Machine, Output, Result};
    use std::{io, time::Duration};

    /// A machine with only the methods that the trait requires.
    pub struct Wrapped<M>(pub M);

    impl<M: Machine> Machine for Wrapped<M> {
        fn input(&self, name: &str) -> Result<Input> {
            self.0.input(name)
        }

        fn output(&self, name: &str) -> Result<Output> {
            self.0.output(name)
        }

        fn set(&mut self, input: Input, value: u64) {
            self.0.set(input, value)
        }

        fn get(&mut self, output: Output) -> u64 {
            self.0.get(output)
        }

        fn step(&mut self) {
            self.0.step()
        }

        fn cycle(&self) -> u64 {
            self.0.cycle()
        }
    }

    /// A line on which nothing answers.
    #[derive(Default)]
    pub struct Dead(Duration);

    impl Line for Dead {
        fn send(&mut self, _: &[u8]) -> io::Result<()> {
            Ok(())
        }

        fn receive(&mut self) -> io::Result<Vec<u8>> {
            self.0 += Duration::from_millis(50);
            Ok(Vec::new())
        }

        fn elapsed(&self) -> Duration {
            self.0
        }
    }
}

#[test]
fn gateware_and_simulator() -> Outcome {
    use meteorgram_gateware::*;
    use meteorgram_model::{Config, Subclocks, Tuning};
    use meteorgram_simulator::*;

    let design: Design = matched_filter("filter")?;
    assert!(design.verilog().contains("module filter") && design.clock() == Some("clock"));
    let is_input = |port: &&Port| match port.direction {
        Direction::Input => true,
        Direction::Output => false,
    };
    assert!(design.ports().iter().filter(is_input).any(|it| it.name == "reset" && it.width == 1));
    let mut recorder = Recorder::new(outside::Wrapped(Simulator::new(&design)?), &design)?;
    let reset: Input = recorder.input("reset")?;
    recorder.set(reset, 1);
    assert_eq!(recorder.run(10, &[]), 10);
    let vectors: Vectors = recorder.finish();
    vectors.replay(&mut Simulator::new(&design)? as &mut dyn Machine)?;
    assert!(vectors.cycles() == 10 && vectors.test_bench().contains("module"));

    let folder = tempfile::tempdir()?;
    let (vcd, options) = (folder.path().join("a.vcd"), WaveformOptions::default());
    let mut waveform = Waveform::create(Simulator::new(&design)?, &design, &vcd, &options)?;
    waveform.run(10, &[]);
    let summary: WaveformSummary = waveform.finish()?;
    assert!(summary.bytes > 0 && !summary.truncated);
    let layout = Layout::of(&summary).group("Ports", [("reset", Format::Binary)]);
    layout.write(&design, &vcd, folder.path().join("a.gtkw"))?;

    let tuning = Tuning::new(BitRate::R2400, 48_000.0, 0.0)?;
    assert_eq!(transmitter("a", Profile::Paper, BitRate::R2400, tuning)?.name(), "a");
    assert_eq!(synchronizer("b", Subclocks::default())?.name(), "b");
    assert_eq!(voter("c")?.name(), "c");
    let mut config = StationConfig::new(Config::new(Profile::Paper, BitRate::R2400), 12_000_000);
    config.signal = RadioSignal::Audio { center_hz: 1800.0 };
    config.pins.button = Some(Polarity::ActiveLow);
    assert!(config.pins.button.is_some_and(|polarity| match polarity {
        Polarity::ActiveHigh => false,
        Polarity::ActiveLow => true,
    }));
    assert!(station("d", &config)?.ports().iter().any(|port| port.name == "button"));
    is_error::<StationError>();
    Ok(())
}

#[test]
fn modem() -> Outcome {
    use meteorgram_model::{Config, Event};
    use meteorgram_modem::scenario::{Overrides, Scenario};
    use meteorgram_modem::station::{Host, HostError, Notice, listen};
    use meteorgram_modem::{Comparison, Engine, Receiver};
    use std::ops::ControlFlow;

    let (frame, settings) = (flood(Profile::Paper)?, Settings::default());
    let (config, samples) = (Config::new(Profile::Paper, BitRate::R2400), on_air(&frame)?);
    let mut expected = Vec::new();
    Receiver::new(&Engine::Model, &config, &settings)?.push(&samples, |_, it| expected.push(it))?;
    let design = meteorgram_gateware::receiver("receiver", &config)?;
    let machine = outside::Wrapped(meteorgram_simulator::Simulator::new(&design)?);
    let mut comparison = Comparison::new(machine, &config, &settings)?;
    for &sample in &samples {
        while !comparison.offer(sample)? {}
    }
    comparison.settle()?;
    let is_message =
        |event: &Event| matches!(event, Event::Message(it) if it.body == *frame.body());
    assert_eq!(comparison.events().filter(|(_, event)| is_message(event)).count(), 1);
    assert!(expected.iter().any(is_message));

    let mut overrides = Overrides::default();
    (overrides.profile, overrides.seed) = (Some(Profile::Paper), Some(2));
    let scenario = Scenario::built_in(&overrides)?;
    assert!(scenario.config().profile() == Profile::Paper && scenario.duration_s() > 0.0);

    let dead = || Ok(outside::Dead::default());
    let listened = dead().and_then(Host::connect).and_then(|host| {
        listen(host, dead, Some(&settings), |notice| match notice {
            Notice::Message(waiting) => ControlFlow::Break(waiting.body.clone()),
            Notice::Listening(_) | Notice::Lost(_) | Notice::Trouble(_) => {
                ControlFlow::Continue(())
            }
            _ => ControlFlow::Continue(()),
        })
    });
    assert!(matches!(listened, Err(HostError::Silent)));
    is_error::<meteorgram_modem::ModemError>();
    Ok(())
}

#[test]
fn fpga() -> Outcome {
    use meteorgram_fpga::*;

    let (board, mut options) = (Board::find("icestick")?, Options::default());
    assert!(Board::all().contains(&board) && board.pin(Port::Clock).is_some());
    assert_eq!((board.device().family, board.clock_hz()), (Family::Ice40, 12_000_000));
    assert!(matches!(Board::find("no-such"), Err(FpgaError::UnknownBoard { .. })));
    (options.profile, options.receiver) = (Profile::Paper, Some("Sliced".parse()?));
    let station = Station::new(&board, &options)?;
    assert_eq!(station.contents(), Contents::choose(&board, &options)?);
    assert_eq!(ReceiverKind::of(&station.contents().receiver), ReceiverKind::Sliced);
    assert_eq!(station.config().receiver.profile(), Profile::Paper);
    let folder = tempfile::tempdir()?;
    station.emit(folder.path())?;
    assert!(folder.path().join(format!("{STATION_MODULE}.v")).is_file());
    let loader = Loader::new(&board, folder.path(), false).ok_or("no loader")?;
    assert!(loader.to_string().starts_with(&Tool::Loader.to_string()));

    let kinds: &[CoreKind] = CoreKind::ALL;
    assert!(kinds.contains(&"matched_filter".parse()?) && RadioKind::ALL.contains(&RadioKind::Iq));
    assert_eq!(format!("{:>15}", CoreKind::MatchedFilter), " matched-filter");
    let core = Core::new(CoreKind::Voter, DEFAULT_PREFIX, &Options::default())?;
    assert!(core.files().iter().any(|(name, _)| name == format!("{}.v", core.design().name())));
    let _never_run = || -> Result<(Usage, f64), FpgaError> {
        let report: Report = station.build(folder.path(), |_: Stage| {})?;
        Ok((report.cells, report.fmax_mhz))
    };
    is_error::<FpgaError>();
    Ok(())
}
