//! Counts of what followed each context, and the weights that they give.

/// The weight that the contexts share out.
const WHOLE: u64 = 1 << 22;

/// Counts are taken in sixteenths, so that a part of one can go to the shorter context.
const SIXTEENTHS: u64 = 16;

/// What each count gives up to the shorter context, in sixteenths.
const DISCOUNT: u64 = 13;

/// What goes there besides, in sixteenths of a count.
const RESERVE: u64 = 8;

/// A context, with the longer ones that go one key further back.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Tree {
    /// Symbols, in order, and their counts.
    pub counts: Vec<(u32, u32)>,
    /// In the order of their keys.
    pub longer: Vec<(u32, Tree)>,
}

impl Tree {
    /// The weight of each of `symbols` symbols after the context `keys`. None is 0.
    pub fn weights(&self, keys: &[u32], symbols: usize) -> Vec<u32> {
        let mut weights = vec![1; symbols];
        let left = self.share(keys, &mut weights) / symbols as u64;
        weights.iter_mut().for_each(|weight| *weight += left as u32);
        weights
    }

    /// The longest known context takes its share first. Returns what is left.
    fn share(&self, keys: &[u32], weights: &mut [u32]) -> u64 {
        let longer = keys.split_first().and_then(|(key, earlier)| {
            let place = self.longer.binary_search_by_key(key, |(key, _)| *key).ok()?;
            Some(self.longer[place].1.share(earlier, weights))
        });
        let available = longer.unwrap_or(WHOLE);
        let seen: u64 = self.counts.iter().map(|&(_, count)| u64::from(count)).sum();
        self.counts.iter().fold(available, |left, &(symbol, count)| {
            let part = SIXTEENTHS * u64::from(count) - DISCOUNT;
            let share = available * part / (SIXTEENTHS * seen + RESERVE);
            weights[symbol as usize] += share as u32;
            left - share
        })
    }

    pub fn write(&self, numbers: &mut Vec<u32>) {
        numbers.push(self.counts.len() as u32);
        numbers.extend(self.counts.iter().flat_map(|&(symbol, count)| [symbol, count]));
        numbers.push(self.longer.len() as u32);
        for (key, tree) in &self.longer {
            numbers.push(*key);
            tree.write(numbers);
        }
    }

    pub fn read(numbers: &mut impl Iterator<Item = u32>) -> Option<Self> {
        let counts = (0..numbers.next()?).map(|_| numbers.next().zip(numbers.next()));
        let counts = counts.collect::<Option<_>>()?;
        let longer = (0..numbers.next()?).map(|_| numbers.next().zip(Self::read(numbers)));
        Some(Self { counts, longer: longer.collect::<Option<_>>()? })
    }
}
