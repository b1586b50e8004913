//! The meter against the very trails that the channel drew.

use super::*;
use crate::plan::time_above_s;
use crate::trial::Setup;
use meteorgram_channel::{Air, Channel, Impulses, Path, Shape, Trail, Transmission};
use meteorgram_protocol::{BitRate, Body, Flag, Profile, Status};

fn trial_frame(rate: BitRate) -> Frame {
    Setup::new(Profile::Standard, rate, Flag::DEFAULT).frame(1.8e9).unwrap()
}

/// The bursts above 10 dB, the clear time, and the trails that there were.
fn meter(channel: &Channel, sent: &Frame, seconds: u32) -> (Vec<Burst>, f64, Vec<Trail>) {
    let (frame, rate_hz) = (trial_frame(sent.bit_rate()), 4 * sent.bit_rate().bits_per_second());
    let mut air =
        Air::new(channel, &Transmission::endless(sent.clone()), rate_hz.into(), 1).unwrap();
    let (mut detector, mut second) = (Detector::new(&frame), vec![[0; 2]; rate_hz as usize]);
    let (mut bursts, mut clear_blocks) = (Vec::new(), 0);
    for _ in 0..seconds {
        air.fill(&mut second);
        detector.push(&second, &frame, |_, block| {
            clear_blocks += u32::from(!block.busy);
            bursts.extend(block.ended.filter(|burst| burst.peak_db >= COUNTED_DB));
        });
    }
    (bursts, f64::from(clear_blocks) * detector.block_s(), air.trails().collect())
}

#[test]
fn peak_and_decay_are_measured_at_every_rate() {
    let trails = [(3.004, 14.0, 0.3), (6.0, 25.0, 0.08), (9.007, 40.0, 0.5)];
    let channel = Path::Trails(trails.map(|it| Trail::underdense(it.0, it.1, it.2)).into()).into();
    for rate in BitRate::ALL {
        let (bursts, ..) = meter(&channel, &trial_frame(rate), 14);
        assert_eq!(bursts.len(), 3, "{bursts:?}");
        for (burst, (_, peak_db, tau_s)) in bursts.iter().zip(trails) {
            assert!(burst.ours && (burst.peak_db - peak_db).abs() < 0.7, "{burst:?}");
            assert!((burst.tau_s.unwrap() / tau_s - 1.0).abs() < 0.15, "{burst:?}");
        }
    }
}

#[test]
fn an_overdense_trail_counts_once_with_its_whole_length() {
    let trail = Trail::new(3.0, 20.0, Shape::Overdense { duration_s: 4.0, fading_hz: 0.0 });
    let (bursts, ..) = meter(&Path::Trails(vec![trail]).into(), &trial_frame(BitRate::R2400), 9);
    let [burst] = &bursts[..] else { panic!("{bursts:?}") };
    assert!(burst.ours && (burst.above_10_db_s - 4.0).abs() < 0.1, "{burst:?}");
    assert!((burst.peak_db - 20.0).abs() < 1.2, "{burst:?}");
}

#[test]
fn other_signals_are_not_taken_for_the_trial() {
    let mut crashes = Channel::noise_only();
    let mut impulses = Impulses::new(0.5, 25.0);
    impulses.duration_s = 0.05;
    crashes.impulses = Some(impulses);
    let payload: Vec<u8> = (0..73u8).map(|n| n.wrapping_mul(n).wrapping_mul(37) ^ 0x5C).collect();
    let (flag, body) =
        (Flag::new(0x1D87_C4B5).unwrap(), Body::new(Status(0x80), &payload).unwrap());
    let stranger = Frame::new(Profile::Standard, BitRate::R2400, flag, body).unwrap();
    let trails = (1..20).map(|n| Trail::underdense(3.07 * f64::from(n), 20.0, 0.3)).collect();
    for channel in [crashes, Path::Trails(trails).into()] {
        let (bursts, ..) = meter(&channel, &stranger, 60);
        assert!(bursts.len() > 15 && bursts.iter().all(|burst| !burst.ours), "{bursts:?}");
    }
}

/// The comparison is with the same trails, so chance enters only by those that fall in busy time.
#[test]
fn the_reference_sky_is_read_without_bias() {
    let seconds = 4 * 3600;
    let (mut bursts, clear_s, mut trails) =
        meter(&Channel::reference_sky(), &trial_frame(BitRate::R2400), seconds);
    bursts.retain(|burst| burst.ours);
    trails.retain(|trail| trail.peak_db >= COUNTED_DB);
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    let tau_s = |trail: &Trail| time_above_s(trail, trail.peak_db - 20.0 / std::f64::consts::LN_10);
    let ratios = [
        bursts.len() as f64 / clear_s / (trails.len() as f64 / f64::from(seconds)),
        mean(bursts.iter().map(|it| it.above_10_db_s).collect())
            / mean(trails.iter().map(|it| time_above_s(it, COUNTED_DB)).collect()),
        (mean(bursts.iter().filter_map(|it| it.tau_s).map(f64::ln).collect())
            - mean(trails.iter().map(|it| tau_s(it).ln()).collect()))
        .exp(),
    ];
    println!("rate, duration and time constant over the truth: {ratios:.3?}");
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.04), "{ratios:?}");
}
