//! Speech in four bits a sample. It adapts as IMA's ADPCM does, with steps that need no table.

/// Set in a code that goes down. The other bits are its size.
pub const DOWN: u8 = 8;

/// The scales run from 0 to this, eight to an octave.
pub const TOP_SCALE: u8 = 63;

/// The decoder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Adpcm {
    sample: i16,
    scale: u8,
}

impl Adpcm {
    /// The next sample. It wraps at full scale, which an encoder keeps clear of.
    pub fn push(&mut self, code: u8) -> i16 {
        let size = code % DOWN;
        let step = i16::from(8 + self.scale % 8) << (self.scale / 8);
        let change = i16::from(2 * size + 1) * step;
        self.sample = self.sample.wrapping_add(if code & DOWN == 0 { change } else { -change });
        self.scale = match size {
            0..4 => self.scale.saturating_sub(1),
            _ => (self.scale + 2 * (size - 3)).min(TOP_SCALE),
        };
        self.sample
    }

    /// The samples of `bytes`, each of which has its high code first.
    pub fn decode(bytes: &[u8]) -> Vec<i16> {
        let mut decoder = Self::default();
        bytes
            .iter()
            .flat_map(|byte| [byte >> 4, byte & 0x0F])
            .map(|code| decoder.push(code))
            .collect()
    }

    /// Chooses each code with the next sample in view, since it also sets the next step.
    pub fn encode(samples: &[i16]) -> Vec<u8> {
        let tried = |mut decoder: Self, code: u8, wanted: i16| {
            ((i64::from(decoder.push(code)) - i64::from(wanted)).pow(2), decoder)
        };
        let (mut decoder, mut codes) = (Self::default(), Vec::new());
        for (&wanted, &next) in samples.iter().zip(samples.iter().skip(1).chain([&0])) {
            let cost = |&code: &u8| {
                let (error, after) = tried(decoder, code, wanted);
                error + (0..16).map(|code| tried(after, code, next).0).min().unwrap_or(0)
            };
            let code = (0..16).min_by_key(cost).unwrap_or(0);
            decoder.push(code);
            codes.push(code);
        }
        codes.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)).collect()
    }
}
