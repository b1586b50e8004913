//! Pins of a top-level block.

use super::*;
use rust_hdl::core::direction::Direction;

/// A one-bit port that a board may lack. An absent input reads as zero; an absent output goes nowhere.
pub struct Pin<D: Direction> {
    signal: Signal<D, Bit>,
    stand_in: Option<Box<dyn Block>>,
}

impl<D: Direction> Default for Pin<D> {
    fn default() -> Self {
        Self { signal: Signal::default(), stand_in: None }
    }
}

impl Pin<In> {
    pub fn input(present: bool) -> Self {
        Self::unless(present, Constant::new(false))
    }
}

impl Pin<Out> {
    pub fn output(present: bool) -> Self {
        let mut unused = Signal::<Local, Bit>::default();
        unused.connect();
        Self::unless(present, unused)
    }
}

impl<D: Direction> Pin<D> {
    fn unless(present: bool, stand_in: impl Block + 'static) -> Self {
        Self { signal: Signal::default(), stand_in: (!present).then(|| Box::new(stand_in) as _) }
    }
}

impl<D: Direction> std::ops::Deref for Pin<D> {
    type Target = Signal<D, Bit>;

    fn deref(&self) -> &Self::Target {
        &self.signal
    }
}

impl<D: Direction> std::ops::DerefMut for Pin<D> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.signal
    }
}

impl<D: Direction> Logic for Pin<D> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.signal.connect();
    }
}

impl<D: Direction> Block for Pin<D> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.signal.update_all();
    }

    fn has_changed(&self) -> bool {
        self.signal.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.stand_in.as_deref().unwrap_or(&self.signal).accept(name, probe);
    }
}

/// Two flip-flops that bring an asynchronous input into the clock's domain, two cycles late.
#[derive(LogicBlock, Documented, Default)]
pub struct InputSynchronizer {
    pub clock: Signal<In, Clock>,
    pub pin: Signal<In, Bit>,
    pub value: Signal<Out, Bit>,
    first: DFF<Bit>,
    second: DFF<Bit>,
}

#[documented]
impl Logic for InputSynchronizer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, first, second);
        self.first.d.next = self.pin.val();
        self.second.d.next = self.first.q.val();
        self.value.next = self.second.q.val();
    }
}
