//! What has been gathered for each address: a sum of votes for each coded symbol of the period.

use crate::kit::*;
use meteorgram_model::Config;
use meteorgram_model::coded::{MAX_TRUST, VOTE_SHIFT};
use meteorgram_model::parameters::MAX_FRAGMENTS;
use meteorgram_protocol::coded::whitening;

const _: () = assert!(MAX_TRUST == 3 && MAX_FRAGMENTS == 15);

/// A saturating sum of votes for each address and each coded symbol of the period.
#[derive(LogicBlock, Documented, Default)]
pub struct Sums {
    pub clock: Signal<In, Clock>,
    /// `sum`, which is signed, follows these by one cycle.
    pub address: Signal<In, Bits<2>>,
    pub number: Signal<In, Bits<12>>,
    pub sum: Signal<Out, Bits<6>>,
    /// Adds a symbol times its carrier. `number` must not have changed since the last cycle.
    pub add: Signal<In, Bit>,
    pub product: Signal<In, Bits<28>>,
    /// Makes the sum zero.
    pub wipe: Signal<In, Bit>,
    sums: LargeMemory<6, 14>,
    whitening: Table<1, 12>,
    total: Saturate<10, 6>,
    half_shift: Value<4, { VOTE_SHIFT - 1 }>,
    /// The vote in halves. The lowest bit rounds it.
    halves: Signal<Local, Bits<10>>,
    vote: Signal<Local, Bits<10>>,
    wide_sum: Signal<Local, Bits<10>>,
}

impl Sums {
    pub fn new() -> Self {
        let whitening = whitening();
        Self { whitening: Table::new(|number| whitening[number].into()), ..Self::default() }
    }
}

#[documented]
impl Logic for Sums {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sums);
        self.sums.address.next =
            (bit_cast::<14, 2>(self.address.val()) << 12) | bit_cast::<14, 12>(self.number.val());
        self.sum.next = self.sums.read_data.val();
        self.whitening.clock.next = self.clock.val();
        self.whitening.address.next = self.number.val();
        self.halves.next = self.product.val().get_bits::<10>(self.half_shift.val().index());
        if self.whitening.data.val().any() {
            self.halves.next = !self.halves.val();
        }
        self.wide_sum.next = self.sum.val().to_signed_bits::<10>().to_bits();
        self.vote.next = self.halves.val().get_bits::<9>(1).to_signed_bits::<10>().to_bits();
        self.total.value.next =
            self.wide_sum.val() + self.vote.val() + self.halves.val().get_bit(0);
        self.sums.write.next = self.add.val() | self.wipe.val();
        self.sums.write_data.next = self.total.limited.val();
        if self.wipe.val() {
            self.sums.write_data.next = 0.into();
        }
    }
}

/// For each address, the tag of the message that its sums belong to, and the trails that they come
/// from. With no trails the sums count as empty, and must be wiped before they are used.
#[derive(LogicBlock, Documented, Default)]
pub struct Ledger {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The other ports are about this address.
    pub address: Signal<In, Bits<2>>,
    pub fragments: Signal<Out, Bits<4>>,
    /// A signal of `tag` has been found. If it is `admitted` and new, the sums start afresh.
    pub admit: Signal<In, Bit>,
    pub tag: Signal<In, Bits<2>>,
    pub sure: Signal<In, Bit>,
    pub admitted: Signal<Out, Bit>,
    /// Counts a trail.
    pub count: Signal<In, Bit>,
    pub clear: Signal<In, Bit>,
    pub clear_all: Signal<In, Bit>,
    tags: Vec<DFF<Bits<2>>>,
    /// How often that tag has been found lately, less the finds of others.
    trusts: Vec<DFF<Bits<2>>>,
    trails: Vec<DFF<Bits<4>>>,
    addresses: Vec<Value<2>>,
    held_tag: Signal<Local, Bits<2>>,
    trust: Signal<Local, Bits<2>>,
    takes_over: Signal<Local, Bit>,
    next_trust: Signal<Local, Bits<2>>,
    more_trails: Signal<Local, Bits<4>>,
}

impl Ledger {
    pub fn new(config: &Config) -> Self {
        let addresses = || 0..config.addresses();
        Self {
            tags: addresses().map(|_| DFF::default()).collect(),
            trusts: addresses().map(|_| DFF::default()).collect(),
            trails: addresses().map(|_| DFF::default()).collect(),
            addresses: addresses().map(Value::new).collect(),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Ledger {
    #[hdl_gen]
    fn update(&mut self) {
        self.held_tag.next = self.tags[0].q.val();
        self.trust.next = self.trusts[0].q.val();
        self.fragments.next = self.trails[0].q.val();
        for i in 1..self.addresses.len() {
            if self.address.val() == self.addresses[i].val() {
                self.held_tag.next = self.tags[i].q.val();
                self.trust.next = self.trusts[i].q.val();
                self.fragments.next = self.trails[i].q.val();
            }
        }
        self.more_trails.next = self.fragments.val() + 1;
        self.takes_over.next =
            (self.tag.val() != self.held_tag.val()) & (self.sure.val() | !self.trust.val().any());
        self.admitted.next = (self.tag.val() == self.held_tag.val()) | self.takes_over.val();
        self.next_trust.next = self.trust.val();
        if self.takes_over.val() {
            self.next_trust.next = 0.into();
        } else if !self.admitted.val() {
            self.next_trust.next = self.trust.val() - 1;
        } else if !self.trust.val().all() {
            self.next_trust.next = self.trust.val() + 1;
        }

        for i in 0..self.addresses.len() {
            self.tags[i].clock.next = self.clock.val();
            self.trusts[i].clock.next = self.clock.val();
            self.trails[i].clock.next = self.clock.val();
            self.tags[i].d.next = self.tags[i].q.val();
            self.trusts[i].d.next = self.trusts[i].q.val();
            self.trails[i].d.next = self.trails[i].q.val();
            if self.address.val() == self.addresses[i].val() {
                if self.count.val() & !self.fragments.val().all() {
                    self.trails[i].d.next = self.more_trails.val();
                }
                if self.admit.val() {
                    self.trusts[i].d.next = self.next_trust.val();
                }
                if self.admit.val() & self.takes_over.val() {
                    self.tags[i].d.next = self.tag.val();
                }
                if self.clear.val() | (self.admit.val() & self.takes_over.val()) {
                    self.trails[i].d.next = 0.into();
                }
            }
            if self.clear_all.val() | self.reset.val() {
                self.trails[i].d.next = 0.into();
            }
            if self.reset.val() {
                self.tags[i].d.next = 0.into();
                self.trusts[i].d.next = 0.into();
            }
        }
    }
}
