//! I and Q to level and phase: shift both left until one is full, then look up their top bits.

use crate::kit::*;
use meteorgram_model::parameters::polar_entry;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum PolarState {
    Idle,
    Normalize,
    Done,
}

/// Takes a sample when `start` and `ready`; `done` pulses 2 to 17 cycles later.
#[derive(LogicBlock, Default)]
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
    across: DFF<Bits<16>>,
    up: DFF<Bits<16>>,
    left: DFF<Bit>,
    below: DFF<Bit>,
    octave: DFF<Bits<4>>,
    quadrant: Table<7, 8>,
    flip_i: Signal<Local, Bits<16>>,
    flip_q: Signal<Local, Bits<16>>,
}

impl Polar {
    pub fn new() -> Self {
        let entry = |index| {
            let (phase, level) = polar_entry(index as u8);
            u64::from(level << 3 | phase)
        };
        Self { quadrant: Table::new(entry), ..Self::default() }
    }
}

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
            self.phase.next = self.phase.val() ^ 15;
        }
        if self.below.q.val() {
            self.phase.next = self.phase.val() ^ 31;
        }

        self.flip_i.next = self.sample.val().get_bits::<1>(15).to_signed_bits::<16>().to_bits();
        self.flip_q.next = self.sample.val().get_bits::<1>(31).to_signed_bits::<16>().to_bits();
        match self.state.q.val() {
            PolarState::Idle => {
                if self.start.val() {
                    self.across.d.next = (self.sample.val().get_bits::<16>(0) ^ self.flip_i.val())
                        + self.sample.val().get_bit(15);
                    self.up.d.next = (self.sample.val().get_bits::<16>(16) ^ self.flip_q.val())
                        + self.sample.val().get_bit(31);
                    self.left.d.next = self.sample.val().get_bit(15);
                    self.below.d.next = self.sample.val().get_bit(31);
                    self.octave.d.next = 15.into();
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
            _ => self.state.d.next = PolarState::Idle,
        }
        if self.reset.val() {
            self.state.d.next = PolarState::Idle;
        }
    }
}
