//! Walks through the sums: all in a row, or in the order of one length class's trellis.

use crate::kit::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum GathererState {
    Begin,
    Read,
    Swept,
    Store,
    Wrap,
    Offer,
}

/// Walks through the sums of one address.
///
/// While `sweep` it reads all in a row, and counts those that are not zero. While `gather` it offers
/// one trellis step after another: for each generator, the total of the sums that belong to it.
/// Those lie four times `steps` apart, and those of the next generator `steps` further on.
#[derive(LogicBlock, Documented, Default)]
pub struct Gatherer {
    pub clock: Signal<In, Clock>,
    pub sweep: Signal<In, Bit>,
    pub swept: Signal<Out, Bit>,
    /// With `swept`. It stops at 1024.
    pub known: Signal<Out, Bits<11>>,
    pub gather: Signal<In, Bit>,
    /// The length of the trellis, and the coded symbols from one step to the next.
    pub steps: Signal<In, Bits<10>>,
    pub inverse_stride: Signal<In, Bits<10>>,
    /// `sum` must follow `number` by one cycle.
    pub reading: Signal<Out, Bit>,
    pub number: Signal<Out, Bits<12>>,
    pub sum: Signal<In, Bits<6>>,
    /// Six signed bits for each generator, the first lowest.
    pub step_values: Signal<Out, Bits<24>>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    state: DFF<GathererState>,
    /// The first coded symbol of this step and generator. Its two low bits are the generator.
    first: DFF<Bits<13>>,
    /// The one that is read. The top bit is set past the period's end.
    cursor: DFF<Bits<13>>,
    generators_done: DFF<Bits<2>>,
    adding: DFF<Bit>,
    total: DFF<Bits<11>>,
    limited: Saturate<11, 6>,
    values: [DFF<Bits<6>>; 4],
    generators: [Value<2>; 4],
    span: Signal<Local, Bits<13>>,
    cursor_step: Signal<Local, Bits<13>>,
    first_step: Signal<Local, Bits<13>>,
    next_first: Signal<Local, Bits<13>>,
    wrapping: Signal<Local, Bit>,
    term: Signal<Local, Bits<6>>,
}

impl Gatherer {
    pub fn new() -> Self {
        Self { generators: std::array::from_fn(Value::new), ..Self::default() }
    }
}

#[documented]
impl Logic for Gatherer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, first, cursor, generators_done, adding, total);
        self.swept.next = self.state.q.val() == GathererState::Swept;
        self.known.next = self.total.q.val();
        self.reading.next =
            (self.state.q.val() == GathererState::Read) & !self.cursor.q.val().get_bit(12);
        self.number.next = self.cursor.q.val().get_bits::<12>(0);
        self.valid.next = self.state.q.val() == GathererState::Offer;
        self.step_values.next = (bit_cast::<24, 6>(self.values[3].q.val()) << 18)
            | (bit_cast::<24, 6>(self.values[2].q.val()) << 12)
            | (bit_cast::<24, 6>(self.values[1].q.val()) << 6)
            | bit_cast::<24, 6>(self.values[0].q.val());

        self.span.next = bit_cast::<13, 10>(self.steps.val()) << 2;
        self.cursor_step.next = self.span.val();
        self.term.next = self.sum.val();
        if self.sweep.val() {
            self.cursor_step.next = 1.into();
            self.term.next = 0.into();
            if self.sum.val().any() & !self.total.q.val().get_bit(10) {
                self.term.next = 1.into();
            }
        }
        self.adding.d.next = self.reading.val();
        if self.adding.q.val() {
            self.total.d.next = (self.total.q.val().to_signed_bits::<11>()
                + self.term.val().to_signed_bits())
            .to_bits();
        }
        self.limited.value.next = self.total.q.val();
        for i in 0..4 {
            self.values[i].clock.next = self.clock.val();
            self.values[i].d.next = self.values[i].q.val();
            if (self.state.q.val() == GathererState::Store)
                & (self.first.q.val().get_bits::<2>(0) == self.generators[i].val())
            {
                self.values[i].d.next = self.limited.limited.val();
            }
        }

        self.wrapping.next = self.state.q.val() == GathererState::Wrap;
        self.first_step.next = bit_cast::<13, 10>(self.steps.val());
        if self.wrapping.val() {
            // With the carry below, that subtracts.
            self.first_step.next = !self.span.val();
        } else if self.generators_done.q.val().all() {
            self.first_step.next = bit_cast::<13, 10>(self.inverse_stride.val());
        }
        self.next_first.next = self.first.q.val() + self.first_step.val() + self.wrapping.val();
        match self.state.q.val() {
            GathererState::Begin => {
                self.cursor.d.next = self.first.q.val();
                if self.sweep.val() | self.gather.val() {
                    self.total.d.next = 0.into();
                }
                self.state.d.next = GathererState::Read;
            }
            GathererState::Read => {
                self.cursor.d.next = self.cursor.q.val() + self.cursor_step.val();
                if !self.reading.val() {
                    self.state.d.next = GathererState::Store;
                    if self.sweep.val() {
                        self.state.d.next = GathererState::Swept;
                    }
                }
            }
            GathererState::Swept => {}
            GathererState::Store => {
                self.first.d.next = self.next_first.val();
                self.generators_done.d.next = self.generators_done.q.val() + 1;
                self.state.d.next = GathererState::Wrap;
            }
            GathererState::Wrap => {
                if !self.next_first.val().get_bit(12) {
                    self.first.d.next = self.next_first.val();
                }
                self.state.d.next = GathererState::Begin;
                if !self.generators_done.q.val().any() {
                    self.state.d.next = GathererState::Offer;
                }
            }
            // Offer.
            _ => {
                if self.ready.val() {
                    self.state.d.next = GathererState::Begin;
                }
            }
        }
        if !self.sweep.val() & !self.gather.val() {
            self.state.d.next = GathererState::Begin;
            self.first.d.next = 0.into();
            self.generators_done.d.next = 0.into();
        }
    }
}
