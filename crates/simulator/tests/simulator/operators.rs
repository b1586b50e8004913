//! Everyday safe code is accepted, and means what it means in rust-hdl's own simulation.

use crate::pipeline::SignExtend;
use crate::{SmallPipeline, pipeline_design, pipeline_vectors, random_vectors};
use meteorgram_simulator::{Design, drive};
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Operators {
    a: Signal<In, Bits<8>>,
    b: Signal<In, Bits<8>>,
    n: Signal<In, Bits<3>>,
    wide: Signal<In, Bits<64>>,
    p: Signal<In, Bit>,
    q: Signal<In, Bit>,
    s: Signal<In, Signed<16>>,
    t: Signal<In, Signed<16>>,
    bytes: [Signal<Out, Bits<8>>; 14],
    flags: [Signal<Out, Bit>; 15],
    words: [Signal<Out, Bits<16>>; 3],
    numbers: [Signal<Out, Signed<32>>; 5],
    longs: [Signal<Out, Bits<64>>; 3],
    carry: Signal<Out, Bits<9>>,
    product: Signal<Out, Bits<32>>,
}

impl Logic for Operators {
    #[hdl_gen]
    fn update(&mut self) {
        self.bytes[0].next = self.a.val() + 1;
        self.bytes[1].next = self.a.val() - self.b.val() - 200;
        self.bytes[2].next = self.a.val() + self.p.val();
        self.bytes[3].next = !self.a.val() & self.b.val() | self.a.val() ^ 0x55;
        self.bytes[4].next = self.a.val() << self.b.val();
        self.bytes[5].next = self.a.val() >> self.n.val();
        self.bytes[6].next =
            self.a.val().replace_bit(self.n.val().index(), self.p.val() ^ self.q.val());
        self.bytes[7].next = self.wide.val().get_bits::<8>(self.n.val().index() * 8);
        self.bytes[8].next = bit_cast::<8, 64>(self.wide.val() >> self.b.val());
        self.bytes[9].next = (self.a.val() - self.b.val()) >> self.n.val();
        self.bytes[10].next = bit_cast::<8, 9>((bit_cast::<9, 8>(self.a.val()) + 200) >> 1);
        self.bytes[11].next = 255 - self.a.val();
        self.bytes[12].next = 0.into();
        for i in 0..8 {
            self.bytes[12].next = self.bytes[12].val() + self.a.val().get_bit(i);
        }
        match self.n.val().index() {
            0 => self.bytes[13].next = self.a.val(),
            5 => self.bytes[13].next = self.b.val(),
            _ => self.bytes[13].next = 17.into(),
        }
        self.flags[0].next = self.a.val() == 3;
        self.flags[1].next = (self.a.val() & 3) == 0;
        self.flags[2].next = !self.p.val() & self.q.val();
        self.flags[3].next = (self.a.val() ^ self.b.val()).any();
        self.flags[4].next = !self.a.val().all() && self.b.val().xor() || !self.q.val();
        self.flags[5].next = self.a.val() + self.b.val() <= self.b.val();
        self.flags[6].next = ((self.a.val() + 1) & 15) != 0;
        self.flags[7].next = self.s.val() < self.t.val();
        self.flags[8].next = self.s.val() - self.t.val() >= -self.t.val();
        self.flags[9].next = self.a.val().to_signed_bits::<16>() > self.s.val();
        self.flags[10].next = self.s.val() == 0.into();
        self.flags[11].next = self.wide.val() > 0x7fff_ffff_ffff_ffff_u64;
        self.flags[12].next = self.wide.val().xor() & !self.b.val().any();
        self.flags[13].next = signed_cast(self.a.val()) < signed_cast(self.b.val());
        self.flags[14].next = false;
        if !self.p.val() {
            self.flags[14].next = self.s.val().get_bit(15);
        }
        self.words[0].next =
            (bit_cast::<16, 8>(self.a.val()) << 8) | bit_cast::<16, 8>(self.b.val());
        self.words[1].next = (bit_cast::<16, 8>(self.a.val()) ^ 0x80) - 0x80;
        self.words[2].next = unsigned_cast(self.s.val() + self.t.val());
        self.numbers[0].next = self.s.val() * self.t.val();
        self.numbers[1].next =
            self.a.val().to_signed_bits::<32>() - self.b.val().to_signed_bits::<32>();
        self.numbers[2].next =
            self.numbers[0].val() + self.a.val().to_signed_bits::<16>() * self.t.val();
        self.numbers[3].next = -self.words[0].val().get_bits::<12>(2).to_signed_bits::<32>();
        self.numbers[4].next = (-7).into();
        self.longs[0].next = self.wide.val() + bit_cast::<64, 8>(self.a.val());
        self.longs[1].next = !self.wide.val() << self.a.val();
        self.longs[2].next = self.wide.val().replace_bit(self.n.val().index() + 56, self.p.val());
        self.carry.next = bit_cast::<9, 8>(self.a.val()) + bit_cast::<9, 8>(self.b.val());
        self.product.next = self.words[0].val() * self.words[1].val();
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Pair {
    low: Bits<3>,
    high: Bits<5>,
}

#[derive(LogicBlock)]
pub struct Storage {
    clock: Signal<In, Clock>,
    address: [Signal<In, Bits<3>>; 2],
    data: Signal<In, Bits<40>>,
    write: Signal<In, Bit>,
    stored: Signal<Out, Bits<40>>,
    looked_up: Signal<Out, Bits<20>>,
    fields: Signal<Out, Pair>,
    toggled: Signal<Out, Bit>,
    ram: RAM<Bits<40>, 3>,
    sparse: ROM<Bits<20>, 3>,
    pair: DFF<Pair>,
    toggle: DFFWithInit<Bit>,
    none: Vec<DFF<Bit>>,
}

impl Default for Storage {
    fn default() -> Self {
        Storage {
            clock: Signal::default(),
            address: Default::default(),
            data: Signal::default(),
            write: Signal::default(),
            stored: Signal::default(),
            looked_up: Signal::default(),
            fields: Signal::default(),
            toggled: Signal::default(),
            ram: (0..8).map(|word| bits(word << 36)).into(),
            sparse: (1..6).map(|word| bits(word * 100_003)).into(),
            pair: DFF::default(),
            toggle: DFFWithInit::new(true),
            none: Vec::new(),
        }
    }
}

impl Logic for Storage {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pair, toggle);
        self.ram.read_clock.next = self.clock.val();
        self.ram.write_clock.next = self.clock.val();
        self.ram.read_address.next = self.address[0].val();
        self.ram.write_address.next = self.address[1].val();
        self.ram.write_data.next = self.data.val();
        self.ram.write_enable.next = self.write.val();
        self.stored.next = self.ram.read_data.val();
        self.sparse.address.next = self.address[1].val();
        self.looked_up.next = self.sparse.data.val();
        if self.write.val() {
            self.pair.d.next.high = self.pair.q.val().high + 3;
            self.toggle.d.next = !self.toggle.q.val();
        } else {
            self.pair.d.next.low = self.address[0].val();
        }
        self.fields.next = self.pair.q.val();
        self.toggled.next = self.toggle.q.val();
    }
}

#[test]
fn operators_equal_rust_hdl() {
    let design = Design::new("operators", Operators::default()).unwrap();
    random_vectors(&design, 2000)
        .replay_in_rust_hdl(Operators::default(), drive!(a, b, n, wide, p, q, s, t))
        .unwrap();
}

#[test]
fn memories_and_structs_equal_rust_hdl() {
    let design = Design::new("storage", Storage::default()).unwrap();
    let vectors = random_vectors(&design, 1000);
    vectors
        .replay_in_rust_hdl(Storage::default(), drive!(clock, address[0], address[1], data, write))
        .unwrap();
    let error =
        vectors.replay_in_rust_hdl(Storage::default(), drive!(clock, address[0], address[1], data));
    assert_eq!(error.unwrap_err().to_string(), "drive! must list the input write");
}

#[test]
fn the_pipeline_equals_rust_hdl() {
    let vectors = pipeline_vectors(&pipeline_design());
    vectors
        .replay_in_rust_hdl(
            SmallPipeline::default(),
            drive!(clock, reset, sink.data, sink.valid, source.ready),
        )
        .unwrap();
}
