//! Walks along a spectrum, keeps a running mean of its logarithm, and stops at each narrow line.

use crate::dsp::arithmetic::{Length, Octave};
use crate::kit::*;
use meteorgram_model::fft::FFT_LEN;
use meteorgram_model::notch::parameters::*;

/// The window needs the bin after a level's own, and a line the valley after it.
const LINE_BEHIND: usize = 1 + VALLEY_REACH;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum ScannerState {
    Idle,
    Read,
    Window,
    Size,
    Measure,
    Scale,
    Smooth,
    Look,
    Found,
}

/// Takes seven cycles a bin, from the lowest frequency to the highest.
#[derive(LogicBlock, Documented, Default)]
pub struct Scanner {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    /// The running sums are taken as zero: this is the first spectrum since reset.
    pub is_first: Signal<In, Bit>,
    pub index: Signal<Out, Bits<10>>,
    /// Follows `index` by one cycle.
    pub bin: Signal<In, Bits<32>>,
    /// `line`, in 2^-16 of the sample rate, holds until `go_on`.
    pub found: Signal<Out, Bit>,
    pub line: Signal<Out, Bits<16>>,
    pub go_on: Signal<In, Bit>,
    state: DFF<ScannerState>,
    position: DFF<Bits<10>>,
    /// I and Q of the bin before, and of the one before that.
    middle: [DFF<Bits<17>>; 2],
    oldest: [DFF<Bits<17>>; 2],
    /// The middle bin under a Hann window, and then its size.
    windowed: [DFF<Bits<17>>; 2],
    sizes: [Magnitude<17>; 2],
    length: Length<17>,
    measured: DFF<Bits<17>>,
    leading: Octave<17>,
    /// In quarters of an octave.
    level: DFF<Bits<9>>,
    /// Each bin's running sum: four times its mean level.
    sums: Memory<9, 10>,
    /// The latest sums, the newest first. A line is looked for in the middle.
    recent: [DFF<Bits<9>>; 2 * VALLEY_REACH + 1],
    /// Whether each of them is loud, and has not gone, in this spectrum.
    sounding: DFF<Bits<{ VALLEY_REACH + 1 }>>,
    lowest_bin: Value<10, { FFT_LEN / 2 }>,
    line_behind: Value<10, LINE_BEHIND>,
    first_look: Value<10, { 2 * LINE_BEHIND }>,
    smoothing_shift: Value<2, SMOOTHING_SHIFT>,
    loud: Value<9, { LOUD_LEVEL as usize }>,
    contrast: Value<9, { CONTRAST as usize }>,
    gone_margin: Value<9, { GONE_MARGIN as usize }>,
    newest: [Signal<Local, Bits<17>>; 2],
    top_bits: Signal<Local, Bits<19>>,
    sum: Signal<Local, Bits<9>>,
    is_sounding: Signal<Local, Bit>,
    valley_top: Signal<Local, Bits<9>>,
    valley_above: Signal<Local, Bit>,
    valley_below: Signal<Local, Bit>,
    is_line: Signal<Local, Bit>,
    line_bin: Signal<Local, Bits<10>>,
}

const _: () = assert!(VALLEY_REACH == 5, "the places in `recent` are written out");

#[documented]
impl Logic for Scanner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, position, measured, level, sounding);
        self.index.next = self.position.q.val() + self.lowest_bin.val();
        self.found.next = self.state.q.val() == ScannerState::Found;
        self.line_bin.next = self.index.val() - self.line_behind.val();
        self.line.next = bit_cast::<16, 10>(self.line_bin.val()) << 6;

        self.newest[0].next = self.bin.val().get_bits::<16>(0).to_signed_bits::<17>().to_bits();
        self.newest[1].next = self.bin.val().get_bits::<16>(16).to_signed_bits::<17>().to_bits();
        for part in 0..2 {
            self.middle[part].clock.next = self.clock.val();
            self.oldest[part].clock.next = self.clock.val();
            self.windowed[part].clock.next = self.clock.val();
            self.middle[part].d.next = self.middle[part].q.val();
            self.oldest[part].d.next = self.oldest[part].q.val();
            self.windowed[part].d.next = self.windowed[part].q.val();
            self.sizes[part].value.next = self.windowed[part].q.val();
            if self.state.q.val() == ScannerState::Window {
                self.middle[part].d.next = self.newest[part].val();
                self.oldest[part].d.next = self.middle[part].q.val();
                self.windowed[part].d.next = (self.middle[part].q.val() << 1)
                    - self.oldest[part].q.val()
                    - self.newest[part].val();
            } else if self.state.q.val() == ScannerState::Size {
                self.windowed[part].d.next = self.sizes[part].size.val();
            }
        }
        self.length.across.next = self.windowed[0].q.val();
        self.length.up.next = self.windowed[1].q.val();
        self.leading.value.next = self.measured.q.val();
        // The level is the octave, and the two bits after the leading one.
        self.top_bits.next = bit_cast::<19, 17>(self.measured.q.val()) << 2;
        self.top_bits.next = self.top_bits.val() >> self.leading.octave.val();

        self.sums.read_clock.next = self.clock.val();
        self.sums.read_address.next = self.position.q.val();
        self.sum.next = self.level.q.val();
        if !self.is_first.val() {
            self.sum.next = self.level.q.val() + self.sums.read_data.val()
                - (self.sums.read_data.val() >> self.smoothing_shift.val());
        }
        self.sums.write_clock.next = self.clock.val();
        self.sums.write_address.next = self.position.q.val();
        self.sums.write_data.next = self.sum.val();
        self.sums.write_enable.next = self.state.q.val() == ScannerState::Smooth;
        self.is_sounding.next = (self.level.q.val() >= self.loud.val())
            & (((self.level.q.val() << self.smoothing_shift.val()) + self.gone_margin.val())
                >= self.sum.val());
        for age in 0..11 {
            self.recent[age].clock.next = self.clock.val();
            self.recent[age].d.next = self.recent[age].q.val();
        }
        if self.state.q.val() == ScannerState::Smooth {
            self.sounding.d.next = (self.sounding.q.val() << 1) + self.is_sounding.val();
            self.recent[0].d.next = self.sum.val();
            for age in 0..10 {
                self.recent[age + 1].d.next = self.recent[age].q.val();
            }
        }

        self.valley_top.next = self.recent[5].q.val() - self.contrast.val();
        self.valley_above.next = false;
        self.valley_below.next = false;
        for age in 0..4 {
            self.valley_above.next =
                self.valley_above.val() | (self.recent[age].q.val() <= self.valley_top.val());
            self.valley_below.next =
                self.valley_below.val() | (self.recent[age + 7].q.val() <= self.valley_top.val());
        }
        // A bin that is sounding is loud, so `valley_top` has not wrapped.
        self.is_line.next = self.sounding.q.val().get_bit(5)
            & (self.position.q.val() >= self.first_look.val())
            & (self.recent[5].q.val() > self.recent[6].q.val())
            & (self.recent[5].q.val() >= self.recent[4].q.val())
            & self.valley_above.val()
            & self.valley_below.val();

        match self.state.q.val() {
            ScannerState::Idle => {
                if self.start.val() {
                    self.state.d.next = ScannerState::Read;
                }
            }
            ScannerState::Read => self.state.d.next = ScannerState::Window,
            ScannerState::Window => self.state.d.next = ScannerState::Size,
            ScannerState::Size => self.state.d.next = ScannerState::Measure,
            ScannerState::Measure => {
                self.measured.d.next = self.length.length.val() | 1;
                self.state.d.next = ScannerState::Scale;
            }
            ScannerState::Scale => {
                self.level.d.next = (bit_cast::<9, 5>(self.leading.octave.val()) << 2)
                    | bit_cast::<9, 2>(self.top_bits.val().get_bits::<2>(0));
                self.state.d.next = ScannerState::Smooth;
            }
            ScannerState::Smooth => self.state.d.next = ScannerState::Look,
            // Look and Found
            _ => {
                if self.is_line.val() & !self.go_on.val() {
                    self.state.d.next = ScannerState::Found;
                } else {
                    self.position.d.next = self.position.q.val() + 1;
                    self.state.d.next = ScannerState::Read;
                    if self.position.q.val().all() {
                        self.state.d.next = ScannerState::Idle;
                    }
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = ScannerState::Idle;
            self.position.d.next = 0.into();
        }
    }
}

const _: () = assert!(LOUD_LEVEL >= CONTRAST);
