//! Which message the sums of each address belong to.

use crate::kit::*;
use meteorgram_model::Config;
use meteorgram_model::coded::MAX_TRUST;
use meteorgram_model::parameters::MAX_FRAGMENTS;

const _: () = assert!(MAX_TRUST == 3 && MAX_FRAGMENTS == 15);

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
