//! A host's memory of messages.

use meteorgram_network::RepeatFilter;
use meteorgram_protocol::{Body, Flag, Status};
use std::time::Duration;

const HELD: usize = 3;

fn minutes(count: u64) -> Duration {
    Duration::from_secs(60 * count)
}

fn raises(filter: &mut RepeatFilter, message: u16, now: Duration) -> bool {
    filter.is_new(Flag::DEFAULT, &Body::new(Status(0), &message.to_be_bytes()).unwrap(), now)
}

#[test]
fn a_thousand_messages_in_turn_are_each_raised_once_in_a_day() {
    let mut filter = RepeatFilter::new(HELD);
    for turn in 0..28_800 {
        let now = Duration::from_secs(3) * turn;
        assert_eq!(raises(&mut filter, (turn % 1000) as u16, now), turn < 1000, "turn {turn}");
    }
}

#[test]
fn a_message_that_the_receiver_has_held_for_hours_is_not_raised_when_it_lets_go() {
    let by_others = |filter: &mut RepeatFilter| {
        (1..=HELD as u16).for_each(|other| assert!(raises(filter, other, minutes(600))));
    };
    for evidence in [RepeatFilter::repeat_heard, RepeatFilter::flag_heard] {
        for let_go in [by_others, RepeatFilter::receiver_restarted] {
            let mut filter = RepeatFilter::new(HELD);
            assert!(raises(&mut filter, 0, minutes(0)));
            (1..60).for_each(|step| evidence(&mut filter, minutes(10 * step)));
            let_go(&mut filter);
            assert!(!raises(&mut filter, 0, minutes(601)));
        }
    }
}

#[test]
fn messages_that_left_the_air_for_an_hour_are_new() {
    for count in 1..=6 {
        let mut filter = RepeatFilter::new(HELD);
        for now in [0, 61, 122].map(minutes) {
            for message in 0..count {
                filter.flag_heard(now);
                assert!(raises(&mut filter, message, now), "{message} of {count} at {now:?}");
            }
        }
    }
}

#[test]
fn flags_in_noise_do_not_hide_a_message_that_the_receiver_takes_for_new() {
    let mut filter = RepeatFilter::new(HELD);
    assert!(raises(&mut filter, 0, minutes(0)));
    (1..=90).for_each(|minute| filter.flag_heard(minutes(minute)));
    assert!(raises(&mut filter, 0, minutes(90)));
}
