//! I and Q to level and phase: shift both left until one is full, then look up their top bits.

use crate::kit::*;
use meteorgram_model::parameters::polar_entry;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum PolarState {
    Idle,
    Normalize,
    Done,
}

/// I and Q to level and phase: it shifts both left until one is full, and looks up their top bits.
///
/// It takes a sample when `start` and `ready`; `done` pulses 2 to 17 cycles later.
#[derive(LogicBlock, Documented, Default)]
pub struct Polar {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    /// I in the low half, Q in the high.
    pub sample: Signal<In, Bits<32>>,
    pub ready: Signal<Out, Bit>,
    pub done: Signal<Out, Bit>,
    /// With `done`: the sample is zero, and has neither level nor phase.
    pub zero: Signal<Out, Bit>,
    /// With `done`: eighths of an octave above one least significant bit.
    pub level: Signal<Out, Bits<7>>,
    /// With `done`: 32nds of a turn.
    pub phase: Signal<Out, Bits<5>>,
    state: DFF<PolarState>,
    /// The sizes of I and Q, as far as they have been shifted.
    across: DFF<Bits<16>>,
    up: DFF<Bits<16>>,
    /// The signs of I and Q.
    left: DFF<Bit>,
    below: DFF<Bit>,
    /// The place at which the highest one was before the shifts.
    octave: DFF<Bits<4>>,
    /// For the top four bits of both sizes: the level within the octave, over the phase within the quadrant.
    quadrant: Table<7, 8>,
    in_phase: Magnitude<16>,
    quadrature: Magnitude<16>,
    /// A phase XOR one of these is its mirror image in the Q axis, or in the I axis.
    mirror_left: Value<5, 0b0_1111>,
    mirror_below: Value<5, 0b1_1111>,
    top_octave: Value<4, 15>,
}

impl Polar {
    /// The cycles from `start` to `done`, for the largest samples and for the smallest.
    pub const LATENCY: RangeInclusive<usize> = 2..=17;

    pub fn new() -> Self {
        let entry = |index| {
            let (phase, level) = polar_entry(index as u8);
            u64::from(level << 3 | phase)
        };
        Self { quadrant: Table::new(entry), ..Self::default() }
    }
}

#[documented]
impl Logic for Polar {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, across, up, left, below, octave);
        self.quadrant.clock.next = self.clock.val();
        self.quadrant.address.next = (bit_cast::<8, 4>(self.across.q.val().get_bits::<4>(12)) << 4)
            | bit_cast::<8, 4>(self.up.q.val().get_bits::<4>(12));
        self.ready.next = self.state.q.val() == PolarState::Idle;
        self.done.next = self.state.q.val() == PolarState::Done;
        self.zero.next = !(self.across.q.val().get_bit(15) | self.up.q.val().get_bit(15));
        self.level.next = (bit_cast::<7, 4>(self.octave.q.val()) << 3)
            + bit_cast::<7, 4>(self.quadrant.data.val().get_bits::<4>(3));
        self.phase.next = bit_cast::<5, 3>(self.quadrant.data.val().get_bits::<3>(0));
        if self.left.q.val() {
            self.phase.next = self.phase.val() ^ self.mirror_left.val();
        }
        if self.below.q.val() {
            self.phase.next = self.phase.val() ^ self.mirror_below.val();
        }

        self.in_phase.value.next = self.sample.val().get_bits::<16>(0);
        self.quadrature.value.next = self.sample.val().get_bits::<16>(16);
        match self.state.q.val() {
            PolarState::Idle => {
                if self.start.val() {
                    self.across.d.next = self.in_phase.size.val();
                    self.up.d.next = self.quadrature.size.val();
                    self.left.d.next = self.sample.val().get_bit(15);
                    self.below.d.next = self.sample.val().get_bit(31);
                    self.octave.d.next = self.top_octave.val();
                    self.state.d.next = PolarState::Normalize;
                }
            }
            PolarState::Normalize => {
                if self.zero.val() & self.octave.q.val().any() {
                    self.across.d.next = self.across.q.val() << 1;
                    self.up.d.next = self.up.q.val() << 1;
                    self.octave.d.next = self.octave.q.val() - 1;
                } else {
                    self.state.d.next = PolarState::Done;
                }
            }
            // PolarState::Done
            _ => self.state.d.next = PolarState::Idle,
        }
        if self.reset.val() {
            self.state.d.next = PolarState::Idle;
        }
    }
}
