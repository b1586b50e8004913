//! Sums stored samples against a filter's taps or the marker, one sample a cycle.
//!
//! Samples are polar, so it needs no multiplier: it subtracts a phase and an attenuation, and a
//! table gives I and Q.

use crate::kit::*;
use meteorgram_model::parameters::*;

/// What the samples are weighted with.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Shape {
    Channel,
    Pulse,
    Marker,
}

/// Sums stored samples against a filter's taps or the marker, one sample a cycle.
///
/// Samples are polar, so it needs no multiplier: it subtracts a phase and an attenuation, and a
/// table gives I and Q.
///
/// `start` takes `first` and `phase`; the other inputs must hold until `done`, which pulses three
/// cycles after the last sample is read. `x` and `y` then hold until the next start.
#[derive(LogicBlock, Documented, Default)]
pub struct Correlator {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub shape: Signal<In, Shape>,
    /// The number of the first sample.
    pub first: Signal<In, Bits<13>>,
    pub backward: Signal<In, Bit>,
    pub conjugate: Signal<In, Bit>,
    /// The carrier to remove, in 2048ths of a turn, and its signed step from sample to sample.
    pub phase: Signal<In, Bits<11>>,
    pub frequency: Signal<In, Bits<8>>,
    /// `marker_bit` must give this bit of the marker in the same cycle.
    pub marker_index: Signal<Out, Bits<7>>,
    pub marker_bit: Signal<In, Bit>,
    /// `stored` must give this sample one cycle later.
    pub number: Signal<Out, Bits<13>>,
    pub stored: Signal<In, Bits<8>>,
    pub done: Signal<Out, Bit>,
    /// Signed; 384 samples of at most 31 cannot overflow.
    pub x: Signal<Out, Bits<15>>,
    pub y: Signal<Out, Bits<15>>,
    /// Bit n: stage n of read, look up and add holds a sample.
    stages: DFF<Bits<4>>,
    /// The samples read so far.
    count: DFF<Bits<9>>,
    /// The number of the next one.
    cursor: DFF<Bits<13>>,
    /// The carrier, in 2048ths of a turn.
    oscillator: DFF<Bits<11>>,
    /// The marker's own phase, in 16ths of a turn.
    modulation: DFF<Bits<4>>,
    /// Both together, in 32nds of a turn.
    rotation: DFF<Bits<5>>,
    /// In steps of 3 dB.
    attenuation: DFF<Bits<3>>,
    /// Q over I of a stored sample, six signed bits each.
    cartesian: Table<12, 8>,
    sum_x: DFF<Bits<15>>,
    sum_y: DFF<Bits<15>>,
    /// Four bits a tap, the first lowest.
    channel_taps: Value<32, { packed(CHANNEL_TAPS) }>,
    pulse_taps: Value<32, { packed(PULSE_TAPS) }>,
    turn_back: MinusOne<4>,
    step_back: MinusOne<13>,
    /// The top two stages when the last sample has just been added.
    drained: Value<2, 0b10>,
    last_of_marker: Value<9, { MARKER_SAMPLES - 1 }>,
    /// Where the tap of this sample lies in `taps`.
    tap: Signal<Local, Bits<5>>,
    taps: Signal<Local, Bits<32>>,
    last: Signal<Local, Bit>,
    cursor_step: Signal<Local, Bits<13>>,
    /// MSK turns a quarter in a bit, and so one 16th in a sample: forward for a one.
    turn: Signal<Local, Bits<4>>,
    modulated: Signal<Local, Bits<4>>,
    angle: Signal<Local, Bits<5>>,
    magnitude: Signal<Local, Bits<3>>,
}

const fn packed(taps: [u8; 7]) -> usize {
    let (mut word, mut tap) = (0, 0);
    while tap < taps.len() {
        word |= (taps[tap] as usize) << (4 * tap);
        tap += 1;
    }
    word
}

/// Q over I of a stored sample, six signed bits each.
pub fn cartesian_table() -> Table<12, 8> {
    Table::new(|stored| {
        let (i, q) = cartesian_entry(stored as u8);
        (q as u64 & 63) << 6 | i as u64 & 63
    })
}

impl Correlator {
    /// A sum takes this many cycles from `start` to `done`, and one more for each sample.
    pub const LATENCY: usize = 3;

    pub fn new() -> Self {
        Self { cartesian: cartesian_table(), ..Self::default() }
    }
}

#[documented]
impl Logic for Correlator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            stages,
            count,
            cursor,
            oscillator,
            modulation,
            rotation,
            attenuation,
            sum_x,
            sum_y
        );
        self.number.next = self.cursor.q.val();
        self.marker_index.next = self.count.q.val().get_bits::<7>(2);
        self.done.next = self.stages.q.val().get_bits::<2>(2) == self.drained.val();
        self.x.next = self.sum_x.q.val();
        self.y.next = self.sum_y.q.val();

        self.tap.next = bit_cast::<5, 3>(self.count.q.val().get_bits::<3>(0)) << 2;
        match self.shape.val() {
            Shape::Channel => self.taps.next = self.channel_taps.val() >> self.tap.val(),
            Shape::Pulse => self.taps.next = self.pulse_taps.val() >> self.tap.val(),
            // Shape::Marker
            _ => self.taps.next = 0.into(),
        }
        // A filter has seven taps, and 6 is the first count with both these bits.
        self.last.next = self.count.q.val().get_bits::<2>(1).all();
        self.turn.next = 0.into();
        if self.shape.val() == Shape::Marker {
            self.last.next = self.count.q.val() == self.last_of_marker.val();
            self.turn.next = self.turn_back.val();
            if self.marker_bit.val() {
                self.turn.next = 1.into();
            }
        }
        self.modulated.next = self.modulation.q.val() + self.turn.val();
        self.cursor_step.next = 1.into();
        if self.backward.val() {
            self.cursor_step.next = self.step_back.val();
        }

        self.stages.d.next =
            (self.stages.q.val() << 1) + (self.stages.q.val().get_bit(0) & !self.last.val());
        if self.stages.q.val().get_bit(0) {
            self.count.d.next = self.count.q.val() + 1;
            self.cursor.d.next = self.cursor.q.val() + self.cursor_step.val();
            self.oscillator.d.next = (self.oscillator.q.val().to_signed_bits::<11>()
                + self.frequency.val().to_signed_bits())
            .to_bits();
            self.modulation.d.next = self.modulated.val();
            self.rotation.d.next = self.oscillator.q.val().get_bits::<5>(6)
                + (bit_cast::<5, 4>(self.modulated.val()) << 1);
            self.attenuation.d.next = self.taps.val().get_bits::<3>(0);
        }

        self.angle.next = self.stored.val().get_bits::<5>(0);
        if self.conjugate.val() {
            // Phases stand for the middle of their step, so the ones' complement negates them exactly.
            self.angle.next = !self.stored.val().get_bits::<5>(0);
        }
        self.angle.next = self.angle.val() - self.rotation.q.val();
        self.magnitude.next = 0.into();
        if self.stored.val().get_bits::<3>(5) > self.attenuation.q.val() {
            self.magnitude.next = self.stored.val().get_bits::<3>(5) - self.attenuation.q.val();
        }
        self.cartesian.clock.next = self.clock.val();
        self.cartesian.address.next =
            (bit_cast::<8, 3>(self.magnitude.val()) << 5) | bit_cast::<8, 5>(self.angle.val());

        if self.stages.q.val().get_bit(2) {
            self.sum_x.d.next = (self.sum_x.q.val().to_signed_bits::<15>()
                + self.cartesian.data.val().get_bits::<6>(0).to_signed_bits())
            .to_bits();
            self.sum_y.d.next = (self.sum_y.q.val().to_signed_bits::<15>()
                + self.cartesian.data.val().get_bits::<6>(6).to_signed_bits())
            .to_bits();
        }

        if self.start.val() {
            self.stages.d.next = 1.into();
            self.count.d.next = 0.into();
            self.cursor.d.next = self.first.val();
            self.oscillator.d.next = self.phase.val();
            self.modulation.d.next = 0.into();
            self.sum_x.d.next = 0.into();
            self.sum_y.d.next = 0.into();
        }
        if self.reset.val() {
            self.stages.d.next = 0.into();
        }
    }
}
