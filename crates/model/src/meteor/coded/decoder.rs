//! Turns the sums into candidates: one run of the Viterbi decoder for each length class.

use super::parameters::padding;
use crate::dsp::viterbi::{Code, SOFT_LIMIT, Viterbi};
use meteorgram_protocol::coded::{CLASSES, CODED_IN_GROUP, CODED_SYMBOLS, Class};

#[derive(Clone, Debug)]
pub struct Decoder(Viterbi);

impl Default for Decoder {
    fn default() -> Self {
        Self(Viterbi::new(&Code::of_coded_profile()))
    }
}

impl Decoder {
    /// Offers T, INF and CS, shortest first, until `passes` accepts them. Returns whether it did.
    pub fn decode(
        &mut self,
        sums: &[i8; CODED_SYMBOLS],
        mut passes: impl FnMut(&[bool]) -> bool,
    ) -> bool {
        // Fewer symbols than steps cannot tell a message.
        let known = sums.iter().filter(|&&sum| sum != 0).count();
        let mut classes = CLASSES.into_iter().take_while(|class| class.steps() < known).enumerate();
        classes.any(|(number, class)| {
            let bits = self.trellis(sums, class);
            let zeros = bits.iter().take_while(|&&bit| !bit).count();
            zeros.is_multiple_of(8) && zeros / 8 <= padding(number) && passes(&bits[zeros + 1..])
        })
    }

    fn trellis(&mut self, sums: &[i8; CODED_SYMBOLS], class: Class) -> Vec<bool> {
        let (steps, inverse_stride) = (class.steps(), class.inverse_stride());
        let (mut bits, mut first) = (Vec::new(), 0);
        for step in 1..=steps {
            let mut totals = [0i16; CODED_IN_GROUP];
            for number in (first..CODED_SYMBOLS).step_by(steps) {
                totals[number % CODED_IN_GROUP] += i16::from(sums[number]);
            }
            let limit = i16::from(SOFT_LIMIT);
            self.0.push(
                &totals.map(|total| total.clamp(-limit, limit) as i8),
                step == steps,
                &mut bits,
            );
            first += inverse_stride;
            if first >= steps {
                first -= steps;
            }
        }
        bits
    }
}
