//! Power cuts at random moments of writing.

use super::attendant::Bench;
use super::village::*;
use meteorgram_protocol::Body;
use meteorgram_protocol::standalone::{LOG_SECTORS, MAX_PADS, SECTOR_BYTES};
use rand::{Rng, SeedableRng};
use std::collections::BTreeMap;

/// Longer than any alert takes, from the receiver to the end of the erase after it.
const WORK_CYCLES: u64 = 1_500_000;

/// Runs into one of the next `writes` writes, and some way through it. False if none came.
fn run_into_a_write(bench: &mut Bench, writes: u32, random: &mut Random) -> bool {
    let mut end = None;
    for _ in 0..random.random_range(1..=writes) {
        let begins = |it: &mut Bench| it.parts.flash.busy_until() > end;
        if !bench.run_until(WORK_CYCLES, begins) {
            return false;
        }
        end = bench.parts.flash.busy_until();
    }
    let left = end.unwrap().saturating_sub(bench.now()).as_secs_f64() * f64::from(CLOCK_HZ);
    bench.run(random.random_range(0..left as u64));
    true
}

/// One station goes through all the cuts, so that what each leaves meets the next.
fn assert_survives(cuts: usize, seed: u64) {
    let village = Village::new(Accepts::OnlyProtected, cuts + 1);
    let (mut bench, mut random) = (Bench::new(village.flash()), Random::seed_from_u64(seed));
    let sealed = |page: usize| village.seal(page as u16, &voice(FLOOD));
    let (mut sounded, mut taken) = (BTreeMap::<usize, u32>::new(), Vec::<Body>::new());
    let (mut made, mut page) = (0, 0);
    while made < cuts {
        bench.offer(&sealed(page));
        bench.parts.alarm_changes.clear();
        match random.random_range(0..5) {
            // While the host's reading is marked, or the next sector is erased.
            0 | 1 => {
                bench.settle();
                taken.extend(bench.acknowledge());
                if random.random() {
                    bench.settle();
                    bench.hold_button(true);
                }
                made += usize::from(run_into_a_write(&mut bench, 1, &mut random));
            }
            _ => made += usize::from(run_into_a_write(&mut bench, 3, &mut random)),
        }
        *sounded.entry(page).or_default() += u32::from(bench.has_alarmed());
        bench.cut_power();
        // The station erases as it starts, too.
        if random.random_bool(0.2)
            && bench.run_until(9_000_000, |it| it.parts.flash.busy_until().is_some())
        {
            made += usize::from(run_into_a_write(&mut bench, 3, &mut random));
            bench.cut_power();
        }
        bench.settle();
        bench.assert_ready();

        // The base repeats its alert, and an enemy an old one.
        for again in [page, random.random_range(0..=page)] {
            *sounded.entry(again).or_default() += u32::from(bench.deliver(&sealed(again)).0);
        }
        if page % 4 == 3 {
            taken.extend(bench.read_all());
        }
        page += 1;
    }
    taken.extend(bench.read_all());
    let count = |wanted: u32| sounded.values().filter(|&&times| times == wanted).count();
    println!("{made} cuts, {page} alerts: {} sounded once, {} never", count(1), count(0));
    assert_eq!(count(0) + count(1), page, "an alert sounded twice: {sounded:?}");
    assert!(count(1) > page / 2);
    for page in 0..page {
        assert!(taken.contains(&sealed(page)), "the host did not get alert {page}");
    }
    let (image, start) = (village.image(), area().whole().start as usize);
    assert!(bench.parts.flash.bytes[start..].starts_with(&image));
    assert_bitstream_is_whole(&bench.parts.flash);
}

#[test]
fn a_few_power_cuts_lose_and_repeat_nothing() {
    assert_survives(20, 0);
}

#[test]
#[ignore = "takes minutes"]
fn a_thousand_power_cuts_lose_and_repeat_nothing() {
    (1..=4).for_each(|seed| assert_survives(250, seed));
}

#[test]
fn a_cut_while_a_pad_is_enrolled_never_costs_it_its_marks() {
    let village = Village::new(Accepts::OnlyProtected, 1);
    let (mut bench, sealed) = (Bench::new(village.flash()), village.seal(0, &voice(FLOOD)));
    let register = (area().image().end + u32::from(LOG_SECTORS) * SECTOR_BYTES) as usize;
    let mut random = Random::seed_from_u64(2);
    for _ in 0..12 {
        // What another design has left there.
        let junk = (1 + usize::from(MAX_PADS)) * SECTOR_BYTES as usize;
        bench.parts.flash.bytes[register..][..junk].fill(0);
        bench.cut_power();
        // After the log's erase and test come an erase and a write, for the register and for the pad.
        for _ in 0..random.random_range(2..6) {
            assert!(bench.run_until(9_000_000, |it| it.parts.flash.busy_until().is_some()));
            assert!(bench.run_until(9_000_000, |it| it.parts.flash.busy_until().is_none()));
        }
        assert!(run_into_a_write(&mut bench, 1, &mut random));
        let sounded = [(); 3].map(|()| {
            bench.restart();
            bench.deliver(&sealed).0
        });
        assert_eq!(sounded, [true, false, false]);
    }
}
