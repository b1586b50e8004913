//! The survey and the picture.

use meteorgram_recording::{
    Findings, Kind, Mark, MarkKind, PictureFormat, ReadOptions, Recording, Signal, Spectrogram,
    Survey,
};

use crate::support::*;

fn survey(samples: &[[f32; 2]], kind: Kind, rate: f64) -> Findings {
    let mut survey = Survey::new(Signal::new(kind, rate).unwrap());
    in_blocks(samples, kind, 3001, |block| survey.push(block));
    survey.finish()
}

#[test]
fn bursts_are_found_with_their_time_centre_level_and_bit_rate() {
    for (kind, rate, center) in [
        (Kind::Audio, 12e3, 2200.0),
        (Kind::Audio, 48e3, 1800.0),
        (Kind::Iq, 9600.0, 0.0),
        (Kind::Iq, 250e3, -61_000.0),
    ] {
        for bit_rate in [1200, 2400, 3600] {
            // The strong burst is 20 dB above the noise in 2400 Hz. At 48 kHz it straddles two pieces.
            let sigma =
                (0.01f64 * rate / 2400.0 / if kind == Kind::Iq { 2.0 } else { 4.0 }).sqrt() as f32;
            let mut samples = noise((3.0 * rate) as usize, sigma, 1);
            let burst = msk(&FRAME.repeat(2), bit_rate.into(), rate, center);
            add(&mut samples[(0.5 * rate) as usize..], &burst, 0.3);
            add(&mut samples[(2.52 * rate) as usize..], &burst, 1.0);
            let findings = survey(&samples, kind, rate);
            let context = format!("{kind:?} {rate} {bit_rate}: {findings:?}");
            let [strong, weak] = findings.bursts[..] else { panic!("{context}") };
            assert!(
                (strong.start_s - 2.52).abs() < 0.02 && (weak.start_s - 0.5).abs() < 0.02,
                "{context}"
            );
            assert!((strong.duration_s - 240.0 / f64::from(bit_rate)).abs() < 0.03, "{context}");
            assert!(
                (strong.center_hz - center).abs() < 30.0 && (weak.center_hz - center).abs() < 300.0,
                "{context}"
            );
            assert!(
                (strong.level_db - 20.0).abs() < 3.0 && strong.bit_rate == Some(bit_rate),
                "{context}"
            );
        }
    }
}

#[test]
fn a_narrow_burst_is_found_in_a_wide_band_with_a_dc_spike() {
    let mut samples = noise(2_000_000, 1.0, 5);
    add(&mut samples, &vec![[5.0, 0.0]; 2_000_000], 1.0);
    add(&mut samples[1_200_000..], &msk(&FRAME, 2400.0, 2.4e6, 700e3), 0.3);
    let findings = survey(&samples, Kind::Iq, 2.4e6);
    let [burst] = findings.bursts[..] else { panic!("{findings:?}") };
    assert!(
        (burst.start_s - 0.5).abs() < 0.02 && (burst.center_hz - 700e3).abs() < 30.0,
        "{burst:?}"
    );
    assert_eq!(burst.bit_rate, Some(2400));
}

#[test]
fn noise_silence_impulses_and_a_carrier_are_no_bursts() {
    let mut samples = [vec![[0.0; 2]; 30_000], noise(1_000_000, 0.01, 2)].concat();
    samples.iter_mut().step_by(20_011).skip(2).for_each(|sample| sample[0] = 3.0);
    for kind in [Kind::Audio, Kind::Iq] {
        let findings = survey(&samples, kind, 48e3);
        assert_eq!((findings.burst_count, findings.bursts), (0, vec![]));
        let findings = survey(&[], kind, 48e3);
        assert_eq!((findings.burst_count, findings.bursts), (0, vec![]));
    }
    let mut samples = noise(300_000, 0.01, 3);
    add(&mut samples, &(0..300_000).map(|n| phasor(0.13 * f64::from(n))).collect::<Samples>(), 0.5);
    let findings = survey(&samples, Kind::Iq, 48e3);
    assert_eq!((findings.burst_count, findings.bursts), (0, vec![]));
}

#[test]
fn msk_that_never_stops_is_found_too() {
    let findings = survey(&msk(&FRAME.repeat(8), 1200.0, 48e3, 7000.0), Kind::Iq, 48e3);
    assert!(
        findings.bursts[0].bit_rate == Some(1200)
            && (findings.bursts[0].center_hz - 7000.0).abs() < 30.0,
        "{findings:?}"
    );
}

#[test]
fn reference_recordings_show_their_rate_and_centre() {
    for (name, rate, bit_rate, center) in [
        ("files/g001_45.113M_250k.cu8", None, 2400, 40_000.0),
        ("files/clipped_mistuned.wav", None, 2400, 1950.0),
        ("files/quiet.wav", None, 2400, 1800.0),
        ("signals/minimodem_numeric_1200.wav", None, 1200, 1800.0),
        ("signals/minimodem_voice_paper.wav", None, 2400, 1800.0),
        ("signals/liquid_full_3600.cf32", Some(28_800.0), 3600, 0.0),
        ("trails/mistuned.cs16", Some(9600.0), 2400, 240.0),
        ("trails/echo02.cs16", Some(9600.0), 2400, 0.0),
    ] {
        let mut recording =
            Recording::open(reference(name), &options(|o| o.sample_rate = rate)).unwrap();
        let findings = survey(
            &drain(&mut recording).unwrap().0,
            recording.signal().kind(),
            recording.signal().sample_rate(),
        );
        let right = |burst: &meteorgram_recording::Burst| {
            burst.bit_rate == Some(bit_rate) && (burst.center_hz - center).abs() < 100.0
        };
        assert!(findings.bursts.first().is_some_and(right), "{name}: {findings:?}");
    }
}

#[test]
fn a_short_burst_shows_at_its_place_in_a_long_picture() {
    let mut samples = noise(2_400_000, 0.05, 4);
    add(&mut samples[1_800_000..], &msk(&FRAME, 2400.0, 24e3, 6000.0), 1.0);
    let mut spectrogram = Spectrogram::new(Signal::new(Kind::Iq, 24e3).unwrap());
    in_blocks(&samples, Kind::Iq, 5000, |block| spectrogram.push(block));
    let bytes = spectrogram.render(PictureFormat::Png, "", &[]).unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    // The plot is 1024 by 432 at (72, 104); the burst is three quarters along and three quarters up.
    let plot = (104..104 + 432).flat_map(|y| (72..72 + 1024).map(move |x| (x, y)));
    let (x, y) = plot.max_by_key(|(x, y)| pixels[3 * (y * width + x) + 1]).unwrap();
    assert!(x.abs_diff(72 + 768) <= 2 && y.abs_diff(104 + 108) <= 15, "{x} {y}");
}

#[test]
fn labels_stay_text_in_svg_and_an_empty_input_has_a_picture() {
    let recording = Recording::open(reference("files/quiet.wav"), &ReadOptions::default()).unwrap();
    let (spectrogram, folder) = (Spectrogram::new(recording.signal()), Folder::new());
    let marks =
        [Mark::new(MarkKind::Delivery, 0.0, "<b>&\x1bÅ"), Mark::new(MarkKind::Flag, f64::NAN, "")];
    spectrogram.save(folder.path("a.SVG"), "</svg>", &marks).unwrap();
    spectrogram.save(folder.path("a.png"), "", &marks).unwrap();
    let svg = std::fs::read_to_string(folder.path("a.SVG")).unwrap();
    assert!(svg.contains(">&lt;b&gt;&amp;\\u{1b}Å</text>") && svg.matches("</svg>").count() == 1);
    assert_refused(spectrogram.save(folder.path("a.jpg"), "", &[]), ".png or .svg");
    assert_eq!(folder.names(), ["a.SVG", "a.png"]);
}

#[test]
fn sparks_in_step_with_the_mains_are_not_msk() {
    for (kind, rate) in
        [(Kind::Iq, 9600.0), (Kind::Iq, 48e3), (Kind::Audio, 12e3), (Kind::Audio, 48e3)]
    {
        for (sparks_hz, size, length) in
            [(100.0, 5.0, 1), (100.0, 100.0, 1), (120.0, 30.0, 1), (120.0, 10.0, 30)]
        {
            let mut samples = noise((2.0 * rate) as usize, 1.0, 4);
            for spark in 0..(1.9 * sparks_hz) as u32 {
                let start = (f64::from(spark) * rate / sparks_hz) as usize;
                add(&mut samples[start..], &vec![[0.8, 0.6]; length], size);
            }
            let findings = survey(&samples, kind, rate);
            let is_msk = findings.bursts.iter().any(|burst| burst.bit_rate.is_some());
            assert!(!is_msk, "{kind:?} {rate} {sparks_hz} {size}: {:?}", findings.bursts);
        }
    }
}
