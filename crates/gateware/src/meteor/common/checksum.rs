//! Both checksums, a bit a cycle. The XOR of bytes is a CRC too, with the polynomial x^8 + 1.

use crate::kit::*;
use meteorgram_protocol::Profile;

/// CRC-32/BZIP2: its polynomial, its seed, and the remainder that a right CS leaves.
pub const CRC_32: (usize, usize, usize) = (0x04C1_1DB7, 0xFFFF_FFFF, 0xC704_DD7B);
/// The same for x^8 + 1, in the register's top byte.
const XOR_OF_BYTES: (usize, usize, usize) = (0x0100_0000, 0, 0);

/// Makes or checks a profile's CS, a bit a cycle, most significant bit first.
#[derive(LogicBlock, Documented, Default)]
pub struct Checksum {
    pub clock: Signal<In, Clock>,
    /// Starts a new sum.
    pub clear: Signal<In, Bit>,
    /// Adds `data` to the sum.
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// With `valid`: `data` is ignored, and the next bit of CS moves up to `next_bit`.
    pub sending: Signal<In, Bit>,
    pub next_bit: Signal<Out, Bit>,
    /// The bits so far end with their right CS.
    pub good: Signal<Out, Bit>,
    remainder: DFF<Bits<32>>,
    polynomial: Value<32>,
    /// Also what CS is inverted with.
    seed: Value<32>,
    residue: Value<32>,
}

impl Checksum {
    pub fn new(profile: Profile) -> Self {
        let (polynomial, seed, residue) = match profile {
            Profile::Standard => CRC_32,
            Profile::Paper => XOR_OF_BYTES,
        };
        Self {
            polynomial: Value::new(polynomial),
            seed: Value::new(seed),
            residue: Value::new(residue),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Checksum {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remainder);
        self.next_bit.next = self.remainder.q.val().get_bit(31) ^ self.seed.val().any();
        self.good.next = self.remainder.q.val() == self.residue.val();
        if self.clear.val() {
            self.remainder.d.next = self.seed.val();
        } else if self.valid.val() {
            self.remainder.d.next = self.remainder.q.val() << 1;
            if (self.remainder.q.val().get_bit(31) ^ self.data.val()) & !self.sending.val() {
                self.remainder.d.next = (self.remainder.q.val() << 1) ^ self.polynomial.val();
            }
        }
    }
}
