//! Finds blocks that can wake each other for ever in Icarus.
//!
//! A default followed by an override is a pulse of no duration, and Icarus wakes every block that
//! reads the signal. If such pulses go round in a circle, time never advances. Hardware is not affected.

use std::collections::{BTreeMap, BTreeSet};

/// One `always @(*)` block.
#[derive(Default)]
pub(crate) struct Process {
    /// The signals from outside that it reads.
    pub wakes_on: BTreeSet<usize>,
    /// The signals that it can assign twice in one pass.
    pub pulses: BTreeSet<usize>,
}

/// The pulsing signals that lie on a circle. `links` maps a signal to the one that it is wired to.
pub(crate) fn circulating(processes: &[Process], links: &BTreeMap<usize, usize>) -> Vec<usize> {
    let origin = |signal| {
        std::iter::successors(Some(signal), |signal| links.get(signal).copied())
            .take(links.len() + 1)
            .last()
    };
    let mut readers = BTreeMap::<_, Vec<_>>::new();
    for (index, process) in processes.iter().enumerate() {
        for signal in process.wakes_on.iter().filter_map(|&signal| origin(signal)) {
            readers.entry(signal).or_default().push(index);
        }
    }
    let comes_back = |signal: usize, writer: usize| {
        let (mut woken, mut pending) = (BTreeSet::new(), vec![signal]);
        while let Some(signal) = pending.pop() {
            for &reader in readers.get(&signal).into_iter().flatten() {
                if woken.insert(reader) {
                    pending.extend(&processes[reader].pulses);
                }
            }
        }
        woken.contains(&writer)
    };
    let pulses = processes
        .iter()
        .enumerate()
        .flat_map(|(writer, process)| process.pulses.iter().map(move |&signal| (signal, writer)));
    pulses
        .filter(|&(signal, writer)| comes_back(signal, writer))
        .map(|(signal, _)| signal)
        .collect()
}
