//! Breaks the gateware on purpose, and counts how often the proptests' cases notice.
//!
//! `METEORGRAM_MUTANTS=all` tries every mutant, and `METEORGRAM_MUTANTS=tracker` every one in the
//! blocks whose path holds that word.

use crate::blocks::{checksum, deframer, matched_filter, synchronizer, viterbi, voter};
use crate::coded;
use crate::receivers::{self, config, forgetful, sliced};
use crate::subject::{Subject, random};
use meteorgram_model::Architecture;
use meteorgram_protocol::{BitRate, Profile};
use meteorgram_simulator::{Mutation, Simulator};
use rand::seq::SliceRandom;
use std::collections::BTreeMap;

/// Some mutants differ in no output, such as `>` for `>=` at a limit, so not all can be caught.
const LEAST_PERCENT_CAUGHT: usize = 85;

/// Tries `each` mutants of every block but those whose path holds a word of `elsewhere`, and
/// returns how many that was.
fn catches(subject: &Subject, each: usize, elsewhere: &[&str]) -> usize {
    let wanted = std::env::var("METEORGRAM_MUTANTS").ok();
    let mut blocks = BTreeMap::<String, Vec<Mutation>>::new();
    for mutation in subject.design.mutations() {
        let path = &mutation.block;
        let chosen = wanted.as_deref().is_none_or(|word| word == "all" || path.contains(word));
        if chosen && !elsewhere.iter().any(|word| path.contains(word)) {
            blocks.entry(path.clone()).or_default().push(mutation);
        }
    }

    let mut cases = subject.cases();
    let sound = Simulator::new(&subject.design).unwrap();
    cases.iter().for_each(|case| case.run(&mut sound.clone()).unwrap());
    let (mut tried, mut caught) = (0, 0);
    for (block, mut mutations) in blocks {
        mutations.shuffle(&mut random(1));
        let mutants =
            mutations.iter().filter_map(|it| Some((it, subject.design.mutated(it).ok()?)));
        for (mutation, mutant) in mutants.take(if wanted.is_some() { usize::MAX } else { each }) {
            let mutant = Simulator::new(&mutant).unwrap();
            tried += 1;
            match cases.iter().position(|case| case.run(&mut mutant.clone()).is_err()) {
                Some(position) => {
                    caught += 1;
                    // A case that caught one is likely to catch the next.
                    cases[..=position].rotate_right(1);
                }
                None => println!("not caught in {block}: {}", mutation.change),
            }
        }
    }
    println!("{}: caught {caught} of {tried}", subject.design.name());
    assert!(100 * caught >= LEAST_PERCENT_CAUGHT * tried);
    tried
}

#[test]
#[ignore = "needs a minute"]
fn broken_gateware_is_caught() {
    let blocks = [
        matched_filter::subject(),
        synchronizer::subject(5),
        voter::subject(),
        checksum::subject(Profile::Standard),
        deframer::subject(Profile::Standard, BitRate::R1200),
    ];
    let mut tried: Vec<_> = blocks.iter().map(|block| catches(block, usize::MAX, &[])).collect();

    let tested_alone = [".synchronizer", ".matched_filters", ".voter", ".deframer", ".checksum"];
    // Only the CRC reads the flag, so with the XOR the logic that selects it would be dead.
    let paper = forgetful(config(sliced(3), Profile::Standard, BitRate::R3600));
    tried.push(catches(&receivers::subject(paper, 40), 10, &tested_alone));
    let combining = forgetful(config(Architecture::Combining, Profile::Standard, BitRate::R3600));
    tried.push(catches(&receivers::subject(combining, 12), 1, &[".reporter"]));

    tried.push(catches(&viterbi::subject("171,133,165,117"), 10, &[]));
    // A case of the coded receiver takes a second, so its mutants are tried only when asked for.
    if std::env::var_os("METEORGRAM_MUTANTS").is_some() {
        let coded = coded::subject(forgetful(coded::config(BitRate::R3600, 2)), 8);
        tried.push(catches(&coded, 1, &[".reporter", ".viterbi"]));
    }

    assert!(tried.iter().any(|&count| count > 0), "METEORGRAM_MUTANTS names no block");
    assert!(std::env::var_os("METEORGRAM_MUTANTS").is_some() || !tried.contains(&0), "{tried:?}");
}
