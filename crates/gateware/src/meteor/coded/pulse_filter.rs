//! The filter matched to MSK's pulse, which also scales its output to the noise.

use super::excess::Excess;
use crate::kit::*;
use crate::meteor::demodulator::correlator::cartesian_table;
use meteorgram_model::coded::*;

const _: () = assert!(FILTER_SHIFT == 5 && EXCESS_FRACTION_BITS == 13 && FAST_FRACTION_BITS == 6);

/// The sum of the last few signed terms, a cycle after `valid`.
#[derive(LogicBlock, Documented, Default)]
pub struct SlidingSum<const IN: usize, const OUT: usize> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub term: Signal<In, Bits<IN>>,
    pub sum: Signal<Out, Bits<OUT>>,
    /// The sums of the last one, two and more terms.
    sums: Vec<DFF<Bits<OUT>>>,
    wide_term: Signal<Local, Bits<OUT>>,
    shorter: Signal<Local, Bits<OUT>>,
}

impl<const IN: usize, const OUT: usize> SlidingSum<IN, OUT> {
    fn new(terms: usize) -> Self {
        Self { sums: (0..terms).map(|_| DFF::default()).collect(), ..Self::default() }
    }
}

#[documented]
impl<const IN: usize, const OUT: usize> Logic for SlidingSum<IN, OUT> {
    #[hdl_gen]
    fn update(&mut self) {
        self.wide_term.next = self.term.val().to_signed_bits::<OUT>().to_bits();
        self.shorter.next = 0.into();
        for i in 0..self.sums.len() {
            self.sums[i].clock.next = self.clock.val();
            self.sums[i].d.next = self.sums[i].q.val();
            if self.reset.val() {
                self.sums[i].d.next = 0.into();
            } else if self.valid.val() {
                self.sums[i].d.next = self.shorter.val() + self.wide_term.val();
            }
            self.shorter.next = self.sums[i].q.val();
        }
        self.sum.next = self.shorter.val();
    }
}

/// The filter matched to MSK's pulse. Samples go in and come out as three bits of magnitude over
/// five of phase. The magnitude is scaled to the filtered noise, whatever the radio's bandwidth.
///
/// `ready` rises four cycles after `valid`, and stays with `filtered` until `taken`.
#[derive(LogicBlock, Documented, Default)]
pub struct PulseFilter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub stored: Signal<In, Bits<8>>,
    pub ready: Signal<Out, Bit>,
    pub filtered: Signal<Out, Bits<8>>,
    pub taken: Signal<In, Bit>,
    /// Until then the scale follows the fast median.
    pub settled: Signal<In, Bit>,
    /// Bit n: `valid` was n + 1 cycles ago.
    steps: DFF<Bits<3>>,
    holding: DFF<Bit>,
    /// Q over I of a stored sample, six signed bits each.
    cartesian: Table<12, 8>,
    /// A sum of three and a sum of five in a row are close to the half cosine. One each for I and Q.
    short_sums: [SlidingSum<6, 8>; 2],
    long_sums: [SlidingSum<8, 10>; 2],
    /// The level over the phase, for the top five bits of both sums.
    polar: Table<10, 10>,
    /// The slow one scales the output. It takes the fast one's value if it is well above it.
    slow: Excess<17>,
    fast: Excess<10>,
    stale: AtLeast<4>,
    /// Signed.
    surplus: Signal<Local, Bits<5>>,
}

impl PulseFilter {
    pub fn new() -> Self {
        let entry = |index| {
            let (level, phase) = filtered_entry(index);
            u64::from(level) << 5 | u64::from(phase)
        };
        Self {
            cartesian: cartesian_table(),
            short_sums: [FILTER_SUMS[0]; 2].map(SlidingSum::new),
            long_sums: [FILTER_SUMS[1]; 2].map(SlidingSum::new),
            polar: Table::new(entry),
            stale: AtLeast::new(STALE_SURPLUS as usize),
            slow: Excess::new(),
            fast: Excess::new(),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for PulseFilter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, steps, holding);
        clock!(self, clock, slow, fast);
        self.steps.d.next = (self.steps.q.val() << 1) + self.valid.val();
        self.holding.d.next =
            self.steps.q.val().get_bit(2) | (self.holding.q.val() & !self.taken.val());
        self.ready.next = self.holding.q.val();
        self.cartesian.clock.next = self.clock.val();
        self.cartesian.address.next = self.stored.val();
        self.short_sums[0].term.next = self.cartesian.data.val().get_bits::<6>(0);
        self.short_sums[1].term.next = self.cartesian.data.val().get_bits::<6>(6);
        for i in 0..2 {
            self.short_sums[i].clock.next = self.clock.val();
            self.short_sums[i].reset.next = self.reset.val();
            self.short_sums[i].valid.next = self.steps.q.val().get_bit(0);
            self.long_sums[i].clock.next = self.clock.val();
            self.long_sums[i].reset.next = self.reset.val();
            self.long_sums[i].valid.next = self.steps.q.val().get_bit(1);
            self.long_sums[i].term.next = self.short_sums[i].sum.val();
        }
        self.polar.clock.next = self.clock.val();
        self.polar.address.next = (bit_cast::<10, 5>(self.long_sums[1].sum.val().get_bits::<5>(5))
            << 5)
            | bit_cast::<10, 5>(self.long_sums[0].sum.val().get_bits::<5>(5));

        self.slow.level.next = self.polar.data.val().get_bits::<5>(5);
        self.fast.level.next = self.slow.level.val();
        // Four levels make one step of 3 dB.
        self.filtered.next = (bit_cast::<8, 3>(self.slow.scaled.val().get_bits::<3>(2)) << 5)
            | bit_cast::<8, 5>(self.polar.data.val().get_bits::<5>(0));
        self.surplus.next = bit_cast::<5, 4>(self.slow.value.val().get_bits::<4>(13))
            - bit_cast::<5, 4>(self.fast.value.val().get_bits::<4>(6));
        self.stale.value.next = self.surplus.val().get_bits::<4>(0);
        self.slow.reset.next = self.reset.val();
        self.slow.follow.next = self.taken.val();
        self.slow.jump.next =
            !self.settled.val() | (!self.surplus.val().get_bit(4) & self.stale.reached.val());
        self.slow.target.next = bit_cast::<17, 10>(self.fast.value.val()) << 7;
        self.fast.reset.next = self.reset.val();
        self.fast.follow.next = self.taken.val();
        self.fast.jump.next = false;
        self.fast.target.next = 0.into();
        if self.reset.val() {
            self.steps.d.next = 0.into();
            self.holding.d.next = false;
        }
    }
}
