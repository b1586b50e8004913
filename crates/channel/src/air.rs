//! A transmission as the receiver samples it.

use crate::{
    Channel, ChannelError, Offsets, Path, Trail, Transmission,
    math::ROUNDER,
    mixer::{BLOCK, Mixer},
    msk::Msk,
    propagation,
    trail::LONGEST_TIME_S,
};

/// An endless stream of 16-bit I/Q samples, centred on 0 Hz.
///
/// The samples depend on the arguments of [`Air::new`] alone: not on the machine, nor on how
/// many are taken at a time. The trails depend only on the path and the seed.
pub struct Air {
    mixer: Mixer,
    waveform: Msk,
    path: Path,
    seed: u64,
    sample_rate_hz: f64,
    block: [[i16; 2]; BLOCK],
    /// How much of `block` has been handed out.
    taken: usize,
}

impl Air {
    /// Sends `transmission` over `channel`. The sample rate is from the bit rate to 200 MHz.
    pub fn new(
        channel: &Channel,
        transmission: &Transmission,
        sample_rate_hz: f64,
        seed: u64,
    ) -> Result<Self, ChannelError> {
        transmission.validate()?;
        let bit_rate = transmission.bit_rate();
        let mixer = Mixer::new(channel, bit_rate, sample_rate_hz, i16::MAX.into(), seed)?;
        Ok(Self {
            waveform: Msk::new(transmission, mixer.offsets.start_position),
            mixer,
            path: channel.path.clone(),
            seed,
            sample_rate_hz,
            block: [[0; 2]; BLOCK],
            taken: BLOCK,
        })
    }

    /// Writes the next samples as `[I, Q]`, rounded, and clipped at full scale.
    pub fn fill(&mut self, mut samples: &mut [[i16; 2]]) {
        while !samples.is_empty() {
            if self.taken == BLOCK {
                let heard = self.mixer.next_block(&self.waveform);
                for (sample, heard) in self.block.iter_mut().zip(heard) {
                    *sample = [quantize(heard.re), quantize(heard.im)];
                }
                self.taken = 0;
            }
            let (now, later) = samples.split_at_mut(samples.len().min(BLOCK - self.taken));
            now.copy_from_slice(&self.block[self.taken..][..now.len()]);
            self.taken += now.len();
            samples = later;
        }
    }

    /// Goes on from at most 256 samples before `time_s`, unless it is there already, without making
    /// the samples between. Trails and signal are as they would have been; the noise is not.
    pub fn skip_to(&mut self, time_s: f64) {
        if self.mixer.skip_to(time_s.min(LONGEST_TIME_S)) {
            self.taken = BLOCK;
        }
    }

    /// The time that the samples handed out so far cover.
    pub fn time_s(&self) -> f64 {
        (self.mixer.position() - (BLOCK - self.taken) as f64) / self.sample_rate_hz
    }

    /// The trails that have appeared so far, in order. They are drawn again, not stored.
    pub fn trails(&self) -> impl Iterator<Item = Trail> + use<> {
        let now_s = self.time_s();
        self.all_trails().take_while(move |trail| trail.start_s < now_s)
    }

    /// The same with those still to come.
    pub fn all_trails(&self) -> impl Iterator<Item = Trail> + use<> {
        propagation::trails(&self.path, self.seed)
    }

    /// The carrier offset, clock error and start position of this link.
    pub fn offsets(&self) -> Offsets {
        self.mixer.offsets
    }
}

#[inline]
fn quantize(value: f32) -> i16 {
    (value.clamp(i16::MIN.into(), i16::MAX.into()) + ROUNDER).to_bits() as i16
}
