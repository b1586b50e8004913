//! Signals that a user can make, and that the reference sky never brings.

use crate::figures::at_least;
use crate::trials::frames::{lone_frame, through_trails};
use crate::trials::link::{LONGEST, Station, air, frame, other_flag, share, trails, trials};
use meteorgram_channel::{Channel, Shape, Trail, Transmission};
use meteorgram_model::Config;
use meteorgram_protocol::AirMode::Standard;
use meteorgram_protocol::{Addresses, BitRate, Flag, Frame, PREAMBLE, Profile};

#[test]
fn one_clean_copy_of_any_length_decodes_from_the_first_sample_to_the_last() {
    let mut clean = Channel::steady(40.0);
    clean.noise = false;
    for rate in BitRate::ALL {
        let longest = Profile::Standard.max_payload_bytes(rate);
        let bytes = trials(1, |dice| dice.bytes(longest)).remove(0);
        for length in 1..=longest {
            let sent = frame(Standard, rate, Flag::DEFAULT, 0, &bytes[longest - length..]);
            let mut samples = vec![[0; 2]; 4 * sent.bits().len()];
            air(&clean, &Transmission::copies(sent.clone(), 1), length as u64).fill(&mut samples);
            samples.extend(vec![[0; 2]; Config::new(Profile::Standard, rate).flush_samples()]);
            let mut station = Station::of(&sent);
            station.push(&samples);
            assert!(station.got_exactly([&sent]), "{length} bytes at {rate} bit/s");
        }
    }
}

#[test]
fn runs_flags_and_whole_markers_in_a_payload_are_delivered() {
    let (start, end) = (Flag::DEFAULT.word(), Flag::DEFAULT.end_word());
    let patterns: [&[u32]; 9] = [
        &[0],
        &[!0],
        &[PREAMBLE],
        &[!PREAMBLE],
        &[end, start],
        &[PREAMBLE, start],
        &[end, PREAMBLE, start],
        &[end ^ 0x100, PREAMBLE, start ^ 0x8000],
        &[start, !PREAMBLE, end],
    ];
    for words in patterns {
        let bytes = words.iter().flat_map(|word| word.to_be_bytes()).cycle();
        let delivered = share(5, |dice| {
            let payload: Vec<u8> = bytes.clone().take(LONGEST - dice.below(40)).collect();
            let sent = frame(Standard, BitRate::R2400, Flag::DEFAULT, 0, &payload);
            let mut station = Station::of(&sent);
            let copies = Transmission::copies(sent.clone(), 3).with_lead_in(0.1);
            station.hear(&Channel::steady(20.0), &copies, dice.seed());
            station.got_exactly([&sent])
        });
        assert_eq!(delivered, 1.0, "{words:08X?}");
    }
}

#[test]
fn a_turn_from_one_tone_to_alternating_bits_is_not_taken_for_a_fade() {
    for eb_n0_db in [12.0, 40.0] {
        let delivered = share(15, |dice| {
            let run = |_| vec![[0x00, 0xFF, 0xAA, 0x55][dice.below(4)]; 2 + dice.below(8)];
            let payload: Vec<u8> = (0..).flat_map(run).take(LONGEST).collect();
            let sent = frame(Standard, BitRate::R2400, Flag::DEFAULT, 0, &payload);
            lone_frame(dice, Station::of(&sent), &sent, &Channel::steady(eb_n0_db))
        });
        assert_eq!(delivered, 1.0, "{eb_n0_db} dB");
    }
}

#[test]
fn messages_back_to_back_arrive_once_each_and_in_order() {
    let both = Addresses::new(&[Flag::DEFAULT, other_flag()]).unwrap();
    let delivered = share(9, |dice| {
        let (rate, copies) = (BitRate::ALL[dice.below(3)], 1 + dice.below(3) as u32);
        let mut payload = Vec::new();
        let next = |sequence| {
            // Every second one differs from the last in its sequence number alone.
            if sequence % 2 == 0 {
                let length = 1 + dice.below(Profile::Standard.max_payload_bytes(rate));
                payload = dice.bytes(length);
            }
            frame(Standard, rate, both.flags()[usize::from(sequence / 4 % 2)], sequence, &payload)
        };
        let sent: Vec<Frame> = (0..12).map(next).collect();
        let first = Transmission::copies(sent[0].clone(), copies).with_lead_in(0.1);
        let all = sent[1..].iter().fold(first, |all, next| all.then_copies(next.clone(), copies));
        let mut station = Station::new(Standard, rate, &both.clone().into());
        station.hear(&Channel::steady(20.0), &all, dice.seed());
        station.got_exactly(&sent)
    });
    assert_eq!(delivered, 1.0);
}

#[test]
fn a_strong_fragment_of_an_almost_equal_message_is_replaced() {
    let delivered = share(10, |dice| {
        let payload = dice.bytes(LONGEST);
        let [old, new] = [0, 3]
            .map(|sequence| frame(Standard, BitRate::R2400, Flag::DEFAULT, sequence, &payload));
        let mut station = Station::of(&new);
        // Each trail is heard for 0.2 s, with a marker at its middle or near one end.
        for (sent, position, peak_db) in [(&old, 0.65, 30.0), (&new, 0.85, 9.0), (&new, 0.45, 9.0)]
        {
            let mut channel = trails(vec![Trail::underdense(0.0, peak_db, 100.0)]);
            channel.start_position = position.into();
            let endless = Transmission::endless(sent.clone());
            let noise = air(&Channel::noise_only(), &endless, dice.seed());
            station.listen(noise, 0.2);
            station.listen(air(&channel, &endless, dice.seed()), 0.2);
            station.listen(air(&Channel::noise_only(), &endless, dice.seed()), 0.5);
        }
        station.got_exactly([&new])
    });
    assert_eq!(delivered, 1.0);
}

#[test]
fn a_frame_just_after_a_step_in_the_noise_is_delivered() {
    for (before, after) in [(-70.0, -30.0), (-30.0, -70.0)] {
        let delivered = share(10, |dice| {
            let (sent, mut channel) = (dice.frame(Standard, LONGEST), Channel::noise_only());
            let mut station = Station::of(&sent);
            channel.noise_dbfs = before;
            station.listen(air(&channel, &Transmission::endless(sent.clone()), dice.seed()), 1.0);
            channel = Channel::steady(13.0);
            channel.noise_dbfs = after;
            lone_frame(dice, station, &sent, &channel)
        });
        assert_eq!(delivered, 1.0, "from {before} to {after} dBFS");
    }
}

#[test]
fn a_strong_trail_is_followed_through_fast_fading() {
    let trail = Trail::new(0.2, 40.0, Shape::Overdense { duration_s: 2.0, fading_hz: 20.0 });
    assert!(through_trails(Standard, 60, |_| vec![trail.clone()], |_| ()) >= at_least(0.72, 60));
}
