//! A 1024-point Fourier transform whose stages are all wired alike (Pease's form).

use super::phasor::PhasorProducts;
use crate::kit::*;
use meteorgram_model::fft::FFT_BITS;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum FftState {
    Idle,
    ReadFirst,
    ReadSecond,
    Subtract,
    WriteSum,
    WriteDifference,
}

/// Samples are written, `start` transforms them, and bins are read once `busy` has fallen, which
/// takes 25,600 cycles.
///
/// Each stage halves, so the result is the spectrum over 1024. Nothing overflows while the parts of
/// the samples lie within ±8191. A stage takes points n and n + 512 of one half of the memory, and
/// writes their sum and their turned difference to points 2n and 2n + 1 of the other.
#[derive(LogicBlock, Documented, Default)]
pub struct Fft {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The number of the sample to write, or of the bin to read.
    pub index: Signal<In, Bits<FFT_BITS>>,
    /// I in the low half.
    pub sample: Signal<In, Bits<32>>,
    pub write: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    /// Follows `index` by one cycle.
    pub bin: Signal<Out, Bits<32>>,
    state: DFF<FftState>,
    points: Memory<32, 11>,
    /// The pair within the stage.
    pair: DFF<Bits<9>>,
    /// The low bits of `pair` that do not count towards the twiddle: one more in each stage.
    ignored: DFF<Bits<9>>,
    /// The half of the memory that the stage reads.
    half: DFF<Bit>,
    /// The pair's first point, and then the sum of both.
    first: [DFF<Bits<16>>; 2],
    difference: [DFF<Bits<16>>; 2],
    products: PhasorProducts,
    second: [Signal<Local, Bits<16>>; 2],
    result: [Signal<Local, Bits<16>>; 2],
    source: Signal<Local, Bits<FFT_BITS>>,
    target: Signal<Local, Bits<FFT_BITS>>,
    other_half: Signal<Local, Bit>,
}

#[documented]
impl Logic for Fft {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, pair, ignored, half);
        clock!(self, clock, products);
        self.busy.next = self.state.q.val() != FftState::Idle;
        self.bin.next = self.points.read_data.val();
        self.second[0].next = self.points.read_data.val().get_bits::<16>(0);
        self.second[1].next = self.points.read_data.val().get_bits::<16>(16);
        for part in 0..2 {
            self.first[part].clock.next = self.clock.val();
            self.difference[part].clock.next = self.clock.val();
            self.first[part].d.next = self.first[part].q.val();
            self.difference[part].d.next = self.difference[part].q.val();
            if self.state.q.val() == FftState::ReadSecond {
                self.first[part].d.next = self.second[part].val();
            } else if self.state.q.val() == FftState::Subtract {
                self.first[part].d.next = self.first[part].q.val() + self.second[part].val();
                self.difference[part].d.next = self.first[part].q.val() - self.second[part].val();
            }
            self.result[part].next =
                self.first[part].q.val().get_bits::<15>(1).to_signed_bits::<16>().to_bits();
        }

        self.products.angle.next = bit_cast::<10, 9>(self.pair.q.val() | self.ignored.q.val())
            ^ bit_cast::<10, 9>(self.ignored.q.val());
        self.products.i.next = self.difference[0].q.val();
        self.products.q.next = self.difference[1].q.val();
        self.target.next = bit_cast::<10, 9>(self.pair.q.val()) << 1;
        if self.state.q.val() == FftState::WriteDifference {
            self.target.next = self.target.val() | 1;
            // The upper half of a product drops the table's fraction, and halves.
            self.result[0].next = self.products.i_cosine.val().get_bits::<16>(16)
                + self.products.q_sine.val().get_bits::<16>(16);
            self.result[1].next = self.products.q_cosine.val().get_bits::<16>(16)
                - self.products.i_sine.val().get_bits::<16>(16);
        }

        self.points.read_clock.next = self.clock.val();
        self.points.write_clock.next = self.clock.val();
        self.other_half.next = !self.half.q.val();
        self.source.next = bit_cast::<10, 9>(self.pair.q.val());
        if self.busy.val() {
            self.source.next =
                self.source.val().replace_bit(9, self.state.q.val() == FftState::ReadSecond);
            self.points.write_address.next =
                bit_cast::<11, 10>(self.target.val()).replace_bit(10, self.other_half.val());
            self.points.write_data.next = (bit_cast::<32, 16>(self.result[1].val()) << 16)
                | bit_cast::<32, 16>(self.result[0].val());
            self.points.write_enable.next = (self.state.q.val() == FftState::WriteSum)
                | (self.state.q.val() == FftState::WriteDifference);
        } else {
            // A bin lies at its number with the bits reversed.
            for place in 0..10 {
                self.source.next = (self.source.val() << 1) + self.index.val().get_bit(place);
            }
            self.points.write_address.next = bit_cast::<11, 10>(self.index.val());
            self.points.write_data.next = self.sample.val();
            self.points.write_enable.next = self.write.val();
        }
        self.points.read_address.next =
            bit_cast::<11, 10>(self.source.val()).replace_bit(10, self.half.q.val());

        match self.state.q.val() {
            FftState::Idle => {
                if self.start.val() {
                    self.state.d.next = FftState::ReadFirst;
                }
            }
            FftState::ReadFirst => self.state.d.next = FftState::ReadSecond,
            FftState::ReadSecond => self.state.d.next = FftState::Subtract,
            FftState::Subtract => self.state.d.next = FftState::WriteSum,
            FftState::WriteSum => self.state.d.next = FftState::WriteDifference,
            // WriteDifference
            _ => {
                self.state.d.next = FftState::ReadFirst;
                self.pair.d.next = self.pair.q.val() + 1;
                if self.pair.q.val().all() {
                    self.half.d.next = self.other_half.val();
                    self.ignored.d.next = (self.ignored.q.val() << 1) | 1;
                    if self.ignored.q.val().all() {
                        self.ignored.d.next = 0.into();
                        self.state.d.next = FftState::Idle;
                    }
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = FftState::Idle;
            self.pair.d.next = 0.into();
            self.ignored.d.next = 0.into();
            self.half.d.next = false;
        }
    }
}
