use super::*;
use crate::priority::Priority::{Normal, Routine, Urgent};
use meteorgram_network::{Network, SendOptions};
use meteorgram_protocol::Message;
use meteorgram_protocol::cap::{AlertId, MessageType, Tag};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn frame(message: &Message) -> Frame {
    Network::default().send(message, &SendOptions::default()).unwrap().frame
}

/// Entry `id` expires at second `1000 * id`.
fn add_message(queue: &mut Queue, id: i64, priority: Priority, message: &Message) {
    let frame = frame(message);
    let entry = Entry {
        id,
        queued_utc: Moment::default(),
        expires_utc: Moment::at_unix_s(1000 * id),
        sent_utc: None,
        flag: frame.flag(),
        body: frame.body().clone(),
        plain: frame.body().clone(),
        pad: None,
        display: String::new(),
        origin: String::new(),
        priority,
        turn_s: None,
        most_turns: None,
        turns: 0,
        state: Standing::Queued,
    };
    queue.add(entry, frame);
}

fn add(queue: &mut Queue, id: i64, priority: Priority) {
    add_message(queue, id, priority, &Message::Voice(id as u8));
}

fn turn(queue: &mut Queue, is_heartbeat_due: bool) -> Option<Turn> {
    queue.turn(|| is_heartbeat_due.then(|| frame(&Message::Heartbeat(0))), |_| 30.0)
}

/// The entries of the next whole turns, with 0 for a heartbeat.
fn play(queue: &mut Queue, turns: usize, is_heartbeat_due: bool) -> Vec<i64> {
    let mut one = || {
        let turn = turn(queue, is_heartbeat_due)?;
        queue.ended(turn.serial, true);
        Some(turn.entry.unwrap_or(0))
    };
    (0..turns).map_while(|_| one()).collect()
}

fn cap(name: &str, replaces: Option<&str>) -> Message {
    let id = |name| AlertId { tag: Tag::of(name), ..AlertId::default() };
    let mut alert = CapAlert::default();
    (alert.id, alert.references) = (id(name), Vec::from_iter(replaces.map(id)));
    alert.message_type = if replaces.is_some() { MessageType::Update } else { MessageType::Alert };
    Message::Cap(alert.into())
}

#[test]
fn equals_take_turns_of_the_planned_length() {
    let mut queue = Queue::default();
    (1..=3).for_each(|id| add(&mut queue, id, Normal));
    let first = turn(&mut queue, false).unwrap();
    let length_s = first.copies as f64 * first.frame.air_time().as_secs_f64();
    assert!((30.0..30.1).contains(&length_s));
    assert_eq!(play(&mut queue, 7, false), [1, 2, 3, 1, 2, 3, 1]);
}

#[test]
fn only_an_urgent_alert_cuts_in_and_the_cut_turn_is_made_up() {
    let mut queue = Queue::default();
    add(&mut queue, 1, Normal);
    let first = turn(&mut queue, false).unwrap();
    add(&mut queue, 2, Normal);
    assert_eq!(turn(&mut queue, false).as_ref(), Some(&first));
    add(&mut queue, 3, Urgent);
    assert_eq!(turn(&mut queue, false).unwrap().entry, Some(3));
    queue.ended(first.serial, true);
    add(&mut queue, 4, Urgent);
    assert_eq!(play(&mut queue, 4, false), [4, 3, 1, 2]);
}

#[test]
fn an_alert_that_expires_or_is_cancelled_leaves_the_air_at_once() {
    let mut queue = Queue::default();
    (1..=2).for_each(|id| add(&mut queue, id, Normal));
    assert_eq!(turn(&mut queue, false).unwrap().entry, Some(1));
    queue.expire(Moment::at_unix_s(1000));
    assert_eq!(turn(&mut queue, false).unwrap().entry, Some(2));
    assert!(queue.end(2, Standing::Cancelled) && !queue.end(2, Standing::Cancelled));
    assert_eq!(turn(&mut queue, false), None);
    let states = Vec::from_iter(queue.take_changed().iter().skip(2).map(|entry| entry.state));
    assert_eq!(states, [Standing::Expired, Standing::Cancelled]);
}

#[test]
fn an_update_replaces_its_alert_whichever_comes_first() {
    let mut queue = Queue::default();
    add_message(&mut queue, 1, Urgent, &cap("a", None));
    add_message(&mut queue, 2, Normal, &cap("b", None));
    add_message(&mut queue, 3, Routine, &cap("a2", Some("a")));
    add_message(&mut queue, 4, Normal, &cap("c2", Some("c")));
    add_message(&mut queue, 5, Urgent, &cap("c", None));
    let left = Vec::from_iter(queue.entries().map(|entry| (entry.id, entry.priority)));
    assert_eq!(left, [(2, Normal), (3, Urgent), (4, Normal)]);
}

#[test]
fn heartbeats_give_way_to_new_alerts_and_go_between_old_ones() {
    let mut queue = Queue::default();
    assert_eq!(turn(&mut queue, true).unwrap().entry, None);
    (1..=2).for_each(|id| add(&mut queue, id, Routine));
    assert_eq!(play(&mut queue, 6, true), [1, 2, 0, 1, 0, 2]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn none_starves_and_none_gets_fewer_turns_than_a_lesser_one(levels in prop::collection::vec(0..3_usize, 1..12)) {
        let mut queue = Queue::default();
        levels.iter().zip(1..).for_each(|(&level, id)| add(&mut queue, id, Priority::ALL[level]));
        let turns = play(&mut queue, 200, false);
        let count = |id: usize| turns[100..].iter().filter(|&&it| it == id as i64 + 1).count();
        for (id, level) in levels.iter().enumerate() {
            prop_assert!(count(id) >= 2);
            prop_assert!(levels.iter().enumerate().all(|(other, lower)| lower >= level || count(other) <= count(id)));
        }
    }
}
