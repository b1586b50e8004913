//! Images that are not sound, and what a host can and cannot do to one.

use super::attendant::Bench;
use super::village::*;
use meteorgram_modem::station::Flash;
use meteorgram_protocol::standalone::*;

fn provision(bench: &mut Bench, image: &[u8]) {
    for block in 0..u32::from(PAD_BLOCKS) {
        assert!(bench.request(Action::Erase, block * BLOCK_BYTES, &[]));
    }
    for (place, chunk) in image.chunks(CHUNK_BYTES).enumerate() {
        assert!(bench.request(Action::Write, (place * CHUNK_BYTES) as u32, chunk));
    }
    bench.restart();
}

#[test]
fn a_bad_image_or_flash_is_named_and_messages_pass_the_attendant_by() {
    let (village, start) = (Village::new(Accepts::All, 2), area().whole().start);
    let holding = |image: &[u8]| {
        let mut flash = blank_flash();
        flash.load(start, image);
        flash
    };
    let flipped = |place: usize| {
        let mut image = village.image();
        image[place] ^= 4;
        holding(&image)
    };
    let (mut locked, length) = (village.flash(), village.image().len());
    locked.is_locked = true;
    for (flash, state) in [
        (blank_flash(), State::Blank),
        (holding(b"\x7E\xAA\x99\x7E another design"), State::Foreign),
        (holding(&village.image_for(area(), 25_000_000)), State::Foreign),
        (flipped(MAGIC.len() - 1), State::Foreign),
        (flipped(header::REGISTERS.start), State::Damaged),
        (flipped(PAD_AT as usize), State::Damaged),
        (flipped(length - 1), State::Damaged),
        (holding(&village.image()[..length / 2]), State::Damaged),
        (Flash::new(start as usize, 1), State::NoFlash),
        (locked, State::Locked),
    ] {
        let (before, mut bench) = (flash.bytes.clone(), Bench::new(flash));
        assert_eq!(bench.standing().state, state);
        assert_eq!([bench.get("bypassed"), bench.get("fault"), bench.get("busy")], [1, 1, 0]);
        assert!(bench.parts.flash.bytes == before, "{state:?} wrote to the flash");
    }
}

#[test]
fn a_pad_that_comes_back_finds_its_pages_spent() {
    let mut village = Village::new(Accepts::OnlyProtected, 2);
    let mut bench = Bench::new(village.flash());
    for (seed, page, is_new) in [(1, 0, true), (2, 0, true), (1, 0, false), (1, 1, true)] {
        village.pad = pad(seed, 2);
        provision(&mut bench, &village.image());
        bench.assert_ready();
        assert_eq!(bench.deliver(&village.seal(page, &voice(FLOOD))).0, is_new, "pad {seed}");
    }
    assert_eq!(bench.read_all().len(), 3);
}

#[test]
fn a_page_that_the_host_has_spent_is_not_in_the_image() {
    let mut village = Village::new(Accepts::OnlyProtected, 2);
    let sealed = village.seal(0, &voice(FLOOD));
    village.pad.pages[0] = None;
    let mut bench = Bench::new(village.flash());
    assert!(!bench.deliver(&sealed).1);
    // Nor does the key of zeros that stands in its place open anything.
    village.pad.pages[0] = Some([0; _]);
    assert!(!bench.deliver(&village.seal(0, &voice(FLOOD))).1);
}

#[test]
fn one_pad_too_many_is_a_fault() {
    let mut village = Village::new(Accepts::All, 1);
    let mut bench = Bench::new(village.flash());
    for seed in 2..=u64::from(MAX_PADS) + 1 {
        bench.assert_ready();
        village.pad = pad(seed, 1);
        bench.parts.flash.load(area().whole().start, &village.image());
        bench.restart();
    }
    assert_eq!(bench.standing().state, State::NoRoom);
}

#[test]
fn a_host_can_neither_probe_the_pad_nor_reach_beyond_the_image() {
    let village = Village::new(Accepts::All, 2);
    let mut bench = Bench::new(village.flash());
    let (before, room) = (bench.parts.flash.bytes.clone(), area().image().len() as u32);
    let right = &village.image()[PAD_AT as usize..][..CHUNK_BYTES];
    assert!(!bench.request(Action::Write, PAD_AT, right));
    assert!(!bench.request(Action::Erase, BLOCK_BYTES, &[]));
    assert!(bench.parts.flash.bytes == before);
    for block in 0..room / BLOCK_BYTES {
        assert_eq!(bench.request(Action::Write, 0, &[]), block >= PAD_BLOCKS.into());
        assert!(bench.request(Action::Erase, block * BLOCK_BYTES, &[]));
    }
    for offset in [room, 0xF0_0000, 0xFF_FF00] {
        assert!(!bench.request(Action::Erase, offset, &[]));
        assert!(!bench.request(Action::Write, offset, &[0]));
    }
    assert!(bench.request(Action::Write, 0, &[0]) && !bench.request(Action::Write, 0, &[1]));
    let state = area().image().end as usize;
    assert!(bench.parts.flash.bytes[state..] == before[state..]);
    assert_bitstream_is_whole(&bench.parts.flash);
    assert!(bench.handed.is_empty() && bench.queue.is_empty());
}

#[test]
fn a_locked_flash_does_not_let_a_host_test_a_guess_at_the_pad() {
    let village = Village::new(Accepts::All, 9);
    let mut flash = village.flash();
    flash.is_locked = true;
    let mut bench = Bench::new(flash);
    for block in 0..u32::from(PAD_BLOCKS) {
        assert!(!bench.request(Action::Erase, block * BLOCK_BYTES, &[]));
    }
    let right = &village.image()[PAD_AT as usize..][..CHUNK_BYTES];
    assert!(!bench.request(Action::Write, PAD_AT, right));
}
