//! What goes over the radio's pins.

use crate::bench::*;
use meteorgram_channel::{Channel, Filter, Path, PerLink, Trail};
use meteorgram_gateware::RadioSignal;
use meteorgram_model::{Config, Delivery, Transmitter};
use meteorgram_modem::station::Leds;
use meteorgram_protocol::serial::SelfTest;
use meteorgram_protocol::{BitRate, Flag, Profile};
use num_complex::Complex32;

const AUDIO: RadioSignal = RadioSignal::Audio { center_hz: 1800.0 };

#[test]
fn one_board_delivers_to_another_over_two_trails() {
    let config = config(Config::new(Profile::Standard, BitRate::R2400), 12_000_000);
    let mut sender = Bench::new(&config);
    let body: Vec<u8> = (0x80..0xA8).collect();
    let frame = sender.frame(Flag::DEFAULT, &body);
    sender.host.send(order(&frame, 6)).unwrap();
    sender.board().run(frame.air_time() * 6).unwrap();

    // Neither trail lasts as long as a frame, and the second board's clock is 90 ppm slow.
    let start_s =
        sender.recorded.borrow().iter().position(|out| out.key).unwrap() as f64 / 23_437.5;
    let trail = |copies: f64| {
        Trail::underdense(start_s + copies * frame.air_time().as_secs_f64(), 17.0, 0.06)
    };
    let mut channel = Channel::steady(0.0);
    channel.path = Path::Trails(vec![trail(1.85), trail(4.4)]);
    (channel.clock_error_ppm, channel.carrier_offset_hz) =
        (PerLink::Fixed(90.0), PerLink::Fixed(-120.0));
    let to_complex = |[i, q]: [i16; 2]| Complex32::new(i.into(), q.into());
    let sent: Vec<_> = sender.recorded.borrow().iter().map(|out| to_complex(out.sample)).collect();
    let mut filter = Filter::new(&channel, BitRate::R2400, 16383f64.powi(2), 23_437.5, 5).unwrap();
    let mut heard = Vec::new();
    filter.process(&sent, &mut heard);

    let mut receiver = Bench::new(&config);
    let to_sample = |value: &Complex32| [value.re, value.im].map(|part| (part * 32768.0) as i16);
    receiver.to_play.borrow_mut().extend(heard.iter().map(to_sample));
    receiver.play_out();
    let waiting = receiver.message();
    let delivery = Delivery::from_details(waiting.body, waiting.details);
    assert_eq!(delivery.body.as_bytes(), body);
    assert!(delivery.fragments >= 3, "{delivery:?}");
    assert!((delivery.offset_hz(BitRate::R2400) + 120.0).abs() < 10.0, "{delivery:?}");
    assert_eq!(receiver.host.report().counters.overruns, 0);
}

/// The self-test passes unheard, the DAC plays the model's samples, and a message comes in.
fn works(receiver: Config, clock_hz: u32, signal: RadioSignal) {
    println!("{receiver:?} {clock_hz} {signal:?}");
    let mut config = config(receiver, clock_hz);
    config.signal = signal;
    let mut bench = Bench::new(&config);
    assert_eq!(bench.host.report().self_test, SelfTest::Passed);
    assert!(bench.recorded.take().iter().all(|out| *out == Default::default()));
    assert_eq!((bench.host.waiting(), bench.host.report().counters), (None, Default::default()));
    let Leds { flag, message, transmit, .. } = bench.board().leds();
    assert_eq!((flag, message, transmit), (true, true, false));

    let order = order(&bench.frame(Flag::DEFAULT, &[1, 2, 3]), 2);
    bench.host.send(order.clone()).unwrap();
    assert!(bench.board().leds().transmit);
    bench.receives(Flag::DEFAULT, &[0x7E, 0x7D]);
    let mut model = Transmitter::new(bench.tuning());
    model.load(order);
    let expected: Vec<_> =
        std::iter::repeat_with(|| model.sample()).take_while(|sent| sent.key).collect();
    let recorded = bench.recorded.take();
    let keyed: Vec<_> = recorded.iter().filter(|out| out.key).map(|out| out.data).collect();
    assert_eq!(keyed, expected.iter().map(|sent| sent.data).collect::<Vec<_>>());
    if !bench.host.report().build.sliced {
        let channels = |[i, q]: [i16; 2]| if signal == AUDIO { [i, i] } else { [i, q] };
        let played: Vec<_> =
            recorded.iter().map(|out| out.sample).filter(|&pair| pair != [0, 0]).collect();
        assert_eq!(played, expected.iter().map(|sent| channels(sent.sample)).collect::<Vec<_>>());
    }
}

#[test]
fn each_receiver_works_in_a_station() {
    works(STANDARD, SLOW_CLOCK_HZ, RadioSignal::Iq { center_hz: -3000.0 });
    works(Config::new(Profile::Paper, BitRate::R2400), SLOW_CLOCK_HZ, AUDIO);
    works(sliced(), 4_000_000, RadioSignal::Iq { center_hz: 0.0 });
}

#[test]
#[ignore = "needs a minute"]
fn every_rate_works_from_every_boards_clock() {
    for clock_hz in [12_000_000, 25_000_000, 48_000_000] {
        for (profile, bit_rate) in
            Profile::ALL.into_iter().flat_map(|p| BitRate::ALL.map(|rate| (p, rate)))
        {
            works(Config::new(profile, bit_rate), clock_hz, AUDIO);
            if clock_hz == 12_000_000 || profile == Profile::Standard {
                works(Config::new(profile, bit_rate), clock_hz, RadioSignal::Iq { center_hz: 0.0 });
            }
        }
    }
}

#[test]
fn i2s_clocks_keep_the_converters_ratios() {
    use meteorgram_simulator::{Machine, Simulator};
    for (clock_hz, cycles_a_frame) in [(12_000_000, 512), (25_000_000, 512), (48_000_000, 1024)] {
        let design = meteorgram_gateware::station("station", &config(PAPER, clock_hz)).unwrap();
        let mut machine = Simulator::new(&design).unwrap();
        let names = ["adc_mclk", "adc_sclk", "adc_lrck", "dac_mclk", "dac_sclk", "dac_lrck"];
        let pins = names.map(|name| machine.output(name).unwrap());
        machine.run(cycles_a_frame, &[]);
        let (mut rises, mut before) = ([0; 6], pins.map(|pin| machine.get(pin)));
        for _ in 0..4 * cycles_a_frame {
            machine.step();
            let now = pins.map(|pin| machine.get(pin));
            (0..6).for_each(|pin| rises[pin] += u64::from(now[pin] > before[pin]));
            assert!(now[2] == before[2] || now[1] < before[1], "LRCK moves only as SCLK falls");
            before = now;
        }
        assert_eq!(rises, [256, 64, 1, 256, 64, 1].map(|count| 4 * count));
    }
}

#[test]
fn the_adc_is_read_while_it_holds_its_data_at_every_clock() {
    for clock_hz in [12_000_000, 25_000_000, 48_000_000, 100_000_000] {
        let mut config = config(STANDARD, clock_hz);
        config.transmitter = false;
        let mut bench = Bench::new(&config);
        // Two words that count as clipped, and every word that differs from them in one bit that counts.
        let misses = (8..16).map(|place| [0x7F00, i16::MIN].map(|word| word ^ 1 << place));
        bench.to_play.borrow_mut().extend(misses.chain([[0x7F00, i16::MIN]; 3]));
        bench.board().run(milliseconds(2)).unwrap();
        let host = meteorgram_modem::station::Host::connect(bench.board()).unwrap();
        assert_eq!(host.report().counters.clipped, 6, "{clock_hz}");
    }
}

#[test]
fn a_station_without_a_transmitter_holds_its_key_low_and_its_fixed_pins_as_built() {
    use meteorgram_simulator::{Machine, Simulator};
    let mut config = config(sliced(), 4_000_000);
    (config.transmitter, config.pins.fixed) = (false, [Some(true), Some(false), None, Some(true)]);
    let design = meteorgram_gateware::station("station", &config).unwrap();
    let mut machine = Simulator::new(&design).unwrap();
    let pins = ["key", "fixed_0", "fixed_1", "fixed_3"].map(|name| machine.output(name).unwrap());
    assert_eq!(pins.map(|pin| machine.get(pin)), [0, 1, 0, 1]);
    assert_eq!(machine.run(10_000, &pins), 10_000);
    assert!(machine.output("fixed_2").is_err());
}

#[test]
fn a_station_that_reads_the_adc_a_cycle_late_hears_garbage() {
    use meteorgram_modem::station::{Board, Host};
    let mut built = config(STANDARD, 48_000_000);
    built.transmitter = false;
    let design = meteorgram_gateware::station("station", &built).unwrap();
    // At half its clock, the cycle that this station waits lasts 42 ns.
    for (slower, hears) in [(1, true), (2, false)] {
        let mut actual = built.clone();
        (actual.clock_hz, actual.baud) = (built.clock_hz / slower, built.baud / slower);
        let machine = meteorgram_simulator::Simulator::new(&design).unwrap();
        let mut board = Board::new(machine, &actual, |_| [i16::MAX; 2]).unwrap();
        board.run(milliseconds(1)).unwrap();
        assert_eq!(Host::connect(board).unwrap().report().counters.clipped > 0, hears);
    }
}
