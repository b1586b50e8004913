//! Products with a point of the unit circle.

use crate::kit::*;
use meteorgram_model::phasor::*;

/// The four products of I and Q with a cosine and a sine, which have 15 fraction bits.
///
/// `i` and `q` come one cycle after `angle`, and the products one cycle after them.
#[derive(LogicBlock, Documented)]
pub struct PhasorProducts {
    pub clock: Signal<In, Clock>,
    /// In 1024ths of a turn.
    pub angle: Signal<In, Bits<PHASOR_BITS>>,
    pub i: Signal<In, Bits<16>>,
    pub q: Signal<In, Bits<16>>,
    pub i_cosine: Signal<Out, Bits<32>>,
    pub i_sine: Signal<Out, Bits<32>>,
    pub q_cosine: Signal<Out, Bits<32>>,
    pub q_sine: Signal<Out, Bits<32>>,
    /// The cosines, and the sines.
    tables: [Table<16, PHASOR_BITS>; 2],
    times_i: [Multiplier<16, 16>; 2],
    times_q: [Multiplier<16, 16>; 2],
}

impl Default for PhasorProducts {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            angle: Signal::default(),
            i: Signal::default(),
            q: Signal::default(),
            i_cosine: Signal::default(),
            i_sine: Signal::default(),
            q_cosine: Signal::default(),
            q_sine: Signal::default(),
            tables: [0, 1].map(|part| Table::new(|step| u64::from(PHASORS[step][part] as u16))),
            times_i: Default::default(),
            times_q: Default::default(),
        }
    }
}

#[documented]
impl Logic for PhasorProducts {
    #[hdl_gen]
    fn update(&mut self) {
        for part in 0..2 {
            self.tables[part].clock.next = self.clock.val();
            self.tables[part].address.next = self.angle.val();
            self.times_i[part].clock.next = self.clock.val();
            self.times_i[part].a.next = self.i.val();
            self.times_i[part].b.next = self.tables[part].data.val();
            self.times_q[part].clock.next = self.clock.val();
            self.times_q[part].a.next = self.q.val();
            self.times_q[part].b.next = self.tables[part].data.val();
        }
        self.i_cosine.next = self.times_i[0].product.val();
        self.i_sine.next = self.times_i[1].product.val();
        self.q_cosine.next = self.times_q[0].product.val();
        self.q_sine.next = self.times_q[1].product.val();
    }
}
