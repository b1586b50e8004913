//! Each construct that must be refused.

use crate::pipeline::{SignExtend, Sink};
use meteorgram_simulator::{Design, Hazard};
use rust_hdl::prelude::*;

#[track_caller]
fn assert_refused(block: impl Block, expected: &[(&str, Hazard)]) {
    let error = Design::new("top", block).unwrap_err();
    let name = |block: &str, signal: &str| format!("{block}.{signal}").replacen("top.", "", 1);
    let found: Vec<_> = error
        .refusals()
        .iter()
        .map(|refusal| (name(&refusal.block, &refusal.signal), refusal.hazard))
        .collect();
    let expected: Vec<_> =
        expected.iter().map(|&(signal, hazard)| (signal.to_owned(), hazard)).collect();
    assert_eq!(found, expected, "{error}");
}

const LIMIT: u64 = 7;

#[derive(LogicBlock)]
struct Fixed {
    s: Signal<In, Signed<16>>,
    less: Signal<Out, Bit>,
    product: Signal<Out, Signed<32>>,
    sum: Signal<Out, Signed<16>>,
    k: Constant<Signed<16>>,
}

impl Logic for Fixed {
    #[hdl_gen]
    fn update(&mut self) {
        self.less.next = self.s.val() < self.k.val();
        self.product.next = self.s.val() * self.k.val();
        self.sum.next = self.s.val() + self.k.val();
    }
}

#[test]
fn signed_constants() {
    for value in [-5, 5] {
        let k = Constant::new(value.into());
        let block = Fixed {
            s: Signal::default(),
            less: Signal::default(),
            product: Signal::default(),
            sum: Signal::default(),
            k,
        };
        assert_refused(
            block,
            &[("less", Hazard::SignedConstant), ("product", Hazard::SignedConstant)],
        );
    }
}

#[derive(LogicBlock, Default)]
struct Unsigned {
    a: Signal<In, Bits<8>>,
    b: Signal<In, Bits<8>>,
    p: Signal<In, Bit>,
    n: Signal<In, Bits<4>>,
    flag: [Signal<Out, Bit>; 8],
    byte: [Signal<Out, Bits<8>>; 5],
    wide: [Signal<Out, Bits<9>>; 2],
}

impl Logic for Unsigned {
    #[hdl_gen]
    fn update(&mut self) {
        self.flag[0].next = self.a.val() & 3 == self.b.val() & 3;
        self.flag[1].next = self.a.val() + 1 == self.b.val();
        self.flag[2].next = (self.a.val() - self.b.val()) < 200;
        self.flag[3].next = !self.a.val() == 3;
        self.flag[4].next = self.a.val().get_bit(self.n.val().index());
        self.flag[5].next = (self.a.val() + self.b.val()).get_bit(0);
        self.flag[6].next = (self.a.val() | 1).all();
        self.flag[7].next = self.a.val() == LIMIT;
        self.byte[0].next = (self.a.val() + 200) >> 1;
        self.byte[1].next = self.a.val() + !self.p.val();
        self.byte[2].next = self.a.val().replace_bit(2, !self.p.val());
        self.byte[3].next = self.a.val().get_bits::<8>(1);
        self.byte[4].next = self.a.val() << (self.n.val() + 1);
        self.wide[0].next = bit_cast::<9, 8>(self.a.val() + self.b.val());
        self.wide[1].next = bit_cast::<9, 8>(!self.a.val());
    }
}

#[test]
fn unsigned_expressions() {
    assert_refused(
        Unsigned::default(),
        &[
            ("flag.0", Hazard::Precedence),
            ("flag.1", Hazard::Carry),
            ("flag.2", Hazard::Carry),
            ("flag.3", Hazard::WidenedNot),
            ("flag.4", Hazard::OutOfRange),
            ("flag.5", Hazard::SliceOfExpression),
            ("flag.6", Hazard::Carry),
            ("flag.7", Hazard::Undeclared),
            ("byte.0", Hazard::Carry),
            ("byte.1", Hazard::WidenedNot),
            ("byte.2", Hazard::WidenedNot),
            ("byte.3", Hazard::OutOfRange),
            ("byte.4", Hazard::Carry),
            ("wide.0", Hazard::Carry),
            ("wide.1", Hazard::WidenedNot),
        ],
    );
}

#[derive(LogicBlock, Default)]
struct Signs {
    a: Signal<In, Bits<8>>,
    s: Signal<In, Signed<8>>,
    t: Signal<In, Signed<16>>,
    u: Signal<In, Signed<32>>,
    flag: [Signal<Out, Bit>; 5],
    word: [Signal<Out, Signed<16>>; 3],
    long: Signal<Out, Signed<32>>,
    raw: Signal<Out, Bits<32>>,
    padded: Signal<Out, Bits<16>>,
}

impl Logic for Signs {
    #[hdl_gen]
    fn update(&mut self) {
        self.flag[0].next = self.s.val() < 0.into();
        self.flag[1].next = self.s.val() < signed_cast(bits::<8>(0xfb));
        self.flag[2].next = signed_bit_cast::<8, 16>(self.t.val()) < self.s.val();
        self.flag[3].next = self.t.val().get_bits::<8>(0) < self.s.val();
        self.flag[4].next = self.a.val().to_signed_bits::<16>()
            + self.a.val().to_signed_bits::<16>()
            < self.a.val().to_signed_bits::<16>();
        self.word[0].next = signed_bit_cast::<16, 8>(self.s.val());
        self.word[1].next = self.a.val().to_signed_bits::<16>() + 1.into();
        self.word[2].next = (self.a.val() + 1).to_signed_bits::<16>();
        self.long.next = self.u.val().get_bits::<16>(0) * self.t.val();
        self.raw.next = unsigned_cast(self.t.val() * self.t.val());
        self.padded.next = unsigned_cast(self.a.val().to_signed_bits::<16>());
    }
}

#[test]
fn signed_expressions() {
    assert_refused(
        Signs::default(),
        &[
            ("flag.0", Hazard::LostSign),
            ("flag.1", Hazard::LostSign),
            ("flag.2", Hazard::SignedBitCast),
            ("flag.3", Hazard::LostSign),
            ("flag.4", Hazard::CutResult),
            ("word.0", Hazard::SignedBitCast),
            ("word.1", Hazard::LostSign),
            ("word.2", Hazard::Carry),
            ("long", Hazard::LostSign),
            ("raw", Hazard::CutResult),
            ("padded", Hazard::CutResult),
        ],
    );
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
#[allow(dead_code, reason = "the block is refused, so it never runs")]
enum Light {
    Red,
    Amber,
    Green,
}

#[derive(LogicBlock, Default)]
struct Statements {
    a: Signal<In, Bits<8>>,
    light: Signal<In, Light>,
    parity: Signal<Out, Bit>,
    hex: Signal<Out, Bit>,
    early: Signal<Out, Bit>,
    held: Signal<Out, Bit>,
    go: Signal<Out, Bit>,
    idle: Signal<Out, Bit>,
    late: Signal<Local, Bit>,
}

impl Logic for Statements {
    #[hdl_gen]
    fn update(&mut self) {
        self.parity.next = false;
        for i in 0..=7 {
            self.parity.next = self.parity.val() ^ self.a.val().get_bit(i);
        }
        match self.a.val().get_bits::<5>(0).index() {
            0x10 => self.hex.next = true,
            _ => self.hex.next = false,
        }
        self.early.next = self.late.val();
        self.late.next = true;
        if self.hex.val() {
            self.held.next = true;
        }
        match self.light.val() {
            Light::Red => self.go.next = false,
            Light::Amber => self.go.next = false,
            Light::Green => self.go.next = true,
        }
    }
}

#[test]
fn statements() {
    assert_refused(
        Statements::default(),
        &[
            ("(a.get_bits::<5>(0))", Hazard::Pattern),
            ("early", Hazard::ReadBeforeAssign),
            ("go", Hazard::Latch),
            ("held", Hazard::Latch),
            ("idle", Hazard::Undriven),
            ("a", Hazard::InclusiveRange),
        ],
    );
}

#[derive(LogicBlock, Default)]
struct Names {
    table: Signal<In, Bit>,
    bit: Signal<In, Bit>,
    myself: Signal<Out, Bit>,
    huge: Signal<In, Bits<65>>,
    pin: Signal<In, Bit>,
}

impl Logic for Names {
    #[hdl_gen]
    fn update(&mut self) {
        self.myself.next = self.table.val();
        self.pin.next = self.bit.val();
    }
}

#[test]
fn names_and_limits() {
    assert_refused(
        Names::default(),
        &[
            ("table", Hazard::Name),
            ("bit", Hazard::Name),
            ("huge", Hazard::Limit),
            ("mynext", Hazard::Undeclared),
            ("pin", Hazard::SecondDriver),
            ("myself", Hazard::Undriven),
        ],
    );
    for name in ["", "module", "a b", "top; $finish"] {
        assert_eq!(
            Design::new(name, Inverter::default()).unwrap_err().refusals()[0].hazard,
            Hazard::Name
        );
    }
}

#[derive(LogicBlock, Default)]
struct Inverter {
    a: Signal<In, Bit>,
    y: Signal<Out, Bit>,
}

impl Logic for Inverter {
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = !self.a.val();
    }
}

#[derive(LogicBlock, Default)]
struct Ground {
    y: Signal<Out, Bit>,
}

impl Logic for Ground {
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = false;
    }
}

#[derive(LogicBlock, Default)]
struct ClockBuffer {
    clock: Signal<In, Clock>,
    copy: Signal<Out, Clock>,
}

impl Logic for ClockBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        self.copy.next = self.clock.val();
    }
}

#[derive(LogicBlock, Default)]
struct Handwritten {
    y: Signal<Out, Bit>,
}

impl Logic for Handwritten {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Verilog::Custom("always @(posedge clock) y <= 1;".into())
    }
}

#[derive(LogicBlock, Default)]
struct Structure {
    clock: Signal<In, Clock>,
    second: Signal<In, Clock>,
    seen: Signal<Out, Bit>,
    ring: Inverter,
    ground: Ground,
    buffer: ClockBuffer,
    custom: Handwritten,
    ram: RAM<Bit, 1>,
    falling: DFF<Bit>,
}

impl Logic for Structure {
    #[hdl_gen]
    fn update(&mut self) {
        self.ring.a.next = self.ring.y.val();
        self.buffer.clock.next = self.clock.val();
        self.falling.clock.next = !self.clock.val();
        self.falling.d.next = false;
        self.seen.next = self.falling.d.val();
        self.falling.d.next = true;
        self.ram.read_clock.next = self.clock.val();
        self.ram.write_clock.next = self.clock.val();
        self.ram.read_address.next = 0.into();
        self.ram.write_address.next = 0.into();
        self.ram.write_data.next = false;
        self.ram.write_enable.next = false;
    }
}

#[test]
fn structure() {
    assert_refused(
        Structure::default(),
        &[
            ("ground.y", Hazard::ConstantBlock),
            ("buffer.copy", Hazard::DerivedClock),
            ("custom.y", Hazard::CustomVerilog),
            ("ram.read_data", Hazard::UninitializedMemory),
            ("falling.d", Hazard::ReadBeforeAssign),
            ("ring.a", Hazard::CombinationalLoop),
            ("second", Hazard::DerivedClock),
            ("falling.clock", Hazard::DerivedClock),
        ],
    );
}

#[test]
fn a_refusal_names_the_construct_and_the_safe_form() {
    let error = Design::new("modem", Unsigned::default()).unwrap_err();
    assert_eq!(
        error.refusals()[1].to_string(),
        "block modem, signal flag.1: `a + 1`: Rust wraps this arithmetic, but Verilog computes it in more bits \
         (literals have 32); assign it to a Local first, or widen the operands"
    );
}

#[derive(LogicBlock, Default)]
struct Responder {
    request: Signal<In, Bit>,
    grant: Signal<Out, Bit>,
}

impl Logic for Responder {
    #[hdl_gen]
    fn update(&mut self) {
        self.grant.next = false;
        if self.request.val() {
            self.grant.next = true;
        }
    }
}

#[derive(LogicBlock, Default)]
struct Requester {
    start: Signal<In, Bit>,
    granted: Signal<Out, Bit>,
    pulsed: Responder,
    steady: Responder,
}

impl Logic for Requester {
    #[hdl_gen]
    fn update(&mut self) {
        self.pulsed.request.next = false;
        if self.start.val() {
            self.pulsed.request.next = true;
        }
        self.steady.request.next = self.start.val();
        self.granted.next = self.pulsed.grant.val() & self.steady.grant.val();
    }
}

#[test]
fn pulses_that_go_round_in_a_circle_are_named_but_not_refused() {
    let design = Design::new("top", Requester::default()).unwrap();
    assert_eq!(design.glitch_loops(), ["pulsed.grant", "pulsed.request"]);
    assert!(crate::pipeline_design().glitch_loops().is_empty());
}

#[derive(LogicBlock, Default)]
struct Bypass {
    skip: Signal<In, Bit>,
    outer: Sink,
    inner: Swallow,
}

#[derive(LogicBlock, Default)]
struct Swallow {
    sink: Sink,
}

impl Logic for Swallow {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = self.sink.valid.val();
    }
}

impl Logic for Bypass {
    #[hdl_gen]
    fn update(&mut self) {
        Sink::link(&mut self.outer, &mut self.inner.sink);
        if self.skip.val() {
            self.inner.sink.valid.next = false;
        }
    }
}

#[test]
fn a_linked_signal_cannot_be_overridden() {
    assert_refused(Bypass::default(), &[("inner.sink.valid", Hazard::Link)]);
}
