//! A memory with one address and no contents at power-up, which is what the UP5K's SPRAM can be.

use super::*;
use meteorgram_design::notes::UNDEFINED_MEMORY;

/// `2^A` words of `W` bits, undefined at power-up. `read_data` follows `address` by one cycle, and
/// is undefined after a cycle with `write`.
#[derive(LogicBlock, Documented, Default)]
pub struct LargeMemory<const W: usize, const A: usize> {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<A>>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, Bits<W>>,
    pub read_data: Signal<Out, Bits<W>>,
    words: Undefined<W, A>,
}

#[documented]
impl<const W: usize, const A: usize> Logic for LargeMemory<W, A> {
    #[hdl_gen]
    fn update(&mut self) {
        self.words.read_clock.next = self.clock.val();
        self.words.write_clock.next = self.clock.val();
        self.words.read_address.next = self.address.val();
        self.words.write_address.next = self.address.val();
        self.words.write_enable.next = self.write.val();
        self.words.write_data.next = self.write_data.val();
        self.read_data.next = self.words.read_data.val();
    }
}

/// rust-hdl's RAM with no contents, and with the line in its Verilog that says that this is meant.
#[derive(Default)]
struct Undefined<const W: usize, const A: usize>(RAM<Bits<W>, A>);

impl<const W: usize, const A: usize> std::ops::Deref for Undefined<W, A> {
    type Target = RAM<Bits<W>, A>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<const W: usize, const A: usize> std::ops::DerefMut for Undefined<W, A> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<const W: usize, const A: usize> Logic for Undefined<W, A> {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        match self.0.hdl() {
            Verilog::Custom(code) => Verilog::Custom(format!("{UNDEFINED_MEMORY}\n{code}")),
            other => other,
        }
    }

    fn timing(&self) -> Vec<TimingInfo> {
        self.0.timing()
    }
}

impl<const W: usize, const A: usize> Block for Undefined<W, A> {
    fn connect_all(&mut self) {
        self.0.connect_all();
    }

    fn update_all(&mut self) {
        self.0.update_all();
    }

    fn has_changed(&self) -> bool {
        self.0.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        self.read_address.accept("read_address", probe);
        self.read_clock.accept("read_clock", probe);
        self.read_data.accept("read_data", probe);
        self.write_address.accept("write_address", probe);
        self.write_clock.accept("write_clock", probe);
        self.write_data.accept("write_data", probe);
        self.write_enable.accept("write_enable", probe);
        probe.visit_end_scope(name, self);
    }
}
