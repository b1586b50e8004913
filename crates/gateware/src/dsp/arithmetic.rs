//! Small operations on numbers, each within one cycle.

use crate::kit::*;

/// `clipped` is the signed `value`, held between `-limit` and `limit`, and `size` its magnitude.
#[derive(LogicBlock, Documented, Default)]
pub struct Clip<const W: usize> {
    pub value: Signal<In, Bits<W>>,
    pub limit: Signal<In, Bits<W>>,
    pub clipped: Signal<Out, Bits<W>>,
    pub size: Signal<Out, Bits<W>>,
    magnitude: Magnitude<W>,
    least: Signal<Local, Bits<W>>,
    zero: Value<W>,
    sign_bit: SignBit<W>,
}

#[documented]
impl<const W: usize> Logic for Clip<W> {
    #[hdl_gen]
    fn update(&mut self) {
        self.magnitude.value.next = self.value.val();
        self.least.next = self.zero.val() - self.limit.val();
        self.size.next = self.magnitude.size.val();
        self.clipped.next = self.value.val();
        if self.magnitude.size.val() > self.limit.val() {
            self.size.next = self.limit.val();
            if self.value.val().get_bit(self.sign_bit.val().index()) {
                self.clipped.next = self.least.val();
            } else {
                self.clipped.next = self.limit.val();
            }
        }
    }
}

/// The length of a vector from the sizes of its parts: the larger and half the smaller.
#[derive(LogicBlock, Documented, Default)]
pub struct Length<const W: usize> {
    pub across: Signal<In, Bits<W>>,
    pub up: Signal<In, Bits<W>>,
    pub length: Signal<Out, Bits<W>>,
}

#[documented]
impl<const W: usize> Logic for Length<W> {
    #[hdl_gen]
    fn update(&mut self) {
        if self.across.val() > self.up.val() {
            self.length.next = self.across.val() + (self.up.val() >> 1);
        } else {
            self.length.next = self.up.val() + (self.across.val() >> 1);
        }
    }
}

/// `octave` is the place of the leading one of `value`, or zero if it has none.
#[derive(LogicBlock, Documented)]
pub struct Octave<const W: usize> {
    pub value: Signal<In, Bits<W>>,
    pub octave: Signal<Out, Bits<5>>,
    places: Vec<Value<5>>,
}

impl<const W: usize> Default for Octave<W> {
    fn default() -> Self {
        let places = (0..W).map(Value::new).collect();
        Self { value: Signal::default(), octave: Signal::default(), places }
    }
}

#[documented]
impl<const W: usize> Logic for Octave<W> {
    #[hdl_gen]
    fn update(&mut self) {
        self.octave.next = 0.into();
        for i in 0..self.places.len() {
            if self.value.val().get_bit(i) {
                self.octave.next = self.places[i].val();
            }
        }
    }
}

/// `narrowed` is the signed `value`, held within the whole range of a 16-bit sample.
#[derive(LogicBlock, Documented, Default)]
pub struct ToSample<const W: usize> {
    pub value: Signal<In, Bits<W>>,
    pub narrowed: Signal<Out, Bits<16>>,
    highest: Value<16, { i16::MAX as usize }>,
    lowest: Value<16, { i16::MIN as usize }>,
    all_ones: MinusOne<W>,
    sign_place: Value<4, 15>,
    /// In a value that fits, these bits are all its sign.
    upper: Signal<Local, Bits<W>>,
    negative_upper: Signal<Local, Bits<W>>,
    sign_bit: SignBit<W>,
}

#[documented]
impl<const W: usize> Logic for ToSample<W> {
    #[hdl_gen]
    fn update(&mut self) {
        self.upper.next = self.value.val() >> self.sign_place.val();
        self.negative_upper.next = self.all_ones.val() >> self.sign_place.val();
        if !self.upper.val().any() | (self.upper.val() == self.negative_upper.val()) {
            self.narrowed.next = self.value.val().get_bits::<16>(0);
        } else if self.value.val().get_bit(self.sign_bit.val().index()) {
            self.narrowed.next = self.lowest.val();
        } else {
            self.narrowed.next = self.highest.val();
        }
    }
}
