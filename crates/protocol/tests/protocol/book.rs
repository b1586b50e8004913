use crate::hazard::{frames_heard, paper_frame};
use meteorgram_protocol::*;

fn report(book: &[Flag]) -> BookReport {
    BookReport::new(book, Thresholds::default())
}

#[test]
fn generated_books_keep_their_distances_and_sidelobes() {
    for (method, count, distance, cross) in [
        (BookMethod::MSequence, 31, 16, 20),
        (BookMethod::Bch, 200, 12, 22),
        (BookMethod::Bch, 512, 8, 22),
    ] {
        for seed in [0, 1, u64::MAX] {
            let report = report(&method.generate(seed, count).unwrap());
            assert_eq!((report.flags, &report.problems[..]), (count, &[][..]));
            assert_eq!(report.nearest.unwrap().bits, distance);
            assert_eq!(report.nearest_complement.unwrap().bits, distance);
            assert!(report.own_sidelobe.unwrap().sum.abs() <= 16);
            assert!(report.highest_cross.unwrap().sum <= cross);
            assert!(report.lowest_cross.unwrap().sum >= -cross);
        }
    }
}

/// Networks in the field depend on these values: a change here is a change of the air interface.
#[test]
fn a_seed_always_gives_the_same_book_and_a_longer_one_extends_it() {
    for (method, first, digest) in [
        (BookMethod::MSequence, 0x8FC7_5344, 0x956C_A970),
        (BookMethod::Bch, 0x19E8_1DA7, 0x4951_4444),
    ] {
        let book = method.generate(1, method.max_flags()).unwrap();
        let folded = book.iter().fold(0_u32, |sum, flag| sum.wrapping_mul(31) ^ flag.word());
        assert_eq!((book[0].word(), folded), (first, digest));
        assert_eq!(method.generate(1, 20).unwrap(), book[..20]);
        assert_ne!(method.generate(2, 20).unwrap(), book[..20]);
    }
}

#[test]
fn a_count_out_of_range_is_refused() {
    let refusal = BookMethod::MSequence.generate(1, 32).unwrap_err();
    assert_eq!(refusal.to_string(), "the m-sequence method makes 1 to 31 flags, not 32");
    assert!(BookMethod::Bch.generate(1, 0).is_err());
    assert_eq!("M-Sequence".parse(), Ok(BookMethod::MSequence));
}

#[test]
fn no_checked_frame_is_heard_at_a_wrong_address() {
    let book = BookMethod::Bch.generate(7, 200).unwrap();
    let mut sent = 0;
    for (number, &flag) in book.iter().enumerate() {
        let frame = paper_frame(flag, &[0, number as u8]);
        if frame.check(&book, Thresholds::default()).is_ok() {
            sent += 1;
            for &listener in &book {
                let heard = frames_heard(&frame, &[listener]).len();
                assert_eq!(heard, if listener == flag { 2 } else { 0 });
            }
        }
    }
    assert!(sent >= 190, "only {sent} frames passed the check");
}

#[test]
fn the_report_finds_the_faults_of_a_written_list() {
    let with = |word| report(&[Flag::DEFAULT, Flag::new(word).unwrap()]).problems;
    assert!(report(&[Flag::DEFAULT]).to_string().ends_with(" sound"));
    assert_eq!(report(&[Flag::DEFAULT]).problems, []);
    let word = Flag::DEFAULT.word();
    assert!(matches!(with(word)[0], BookProblem::Near(FlagDistance { bits: 0, .. })));
    assert!(matches!(with(word ^ 0x1B)[0], BookProblem::Near(FlagDistance { bits: 4, .. })));
    assert!(matches!(with(!word)[0], BookProblem::NearComplement(FlagDistance { bits: 0, .. })));
    let straddling = with(0xAAAA_46B3);
    assert!(matches!(straddling[0], BookProblem::FalseStart(Sidelobe { shift: 48, sum: 30, .. })));
}
