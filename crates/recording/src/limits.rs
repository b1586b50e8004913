//! What a recording may claim. Anything past these is refused before memory is set aside for it.

/// The lowest sample rate that is read, in Hz. Tuning needs more.
pub const MIN_RATE_HZ: f64 = 1000.0;
/// The lowest rate of audio that is tuned, in Hz.
pub const MIN_AUDIO_RATE_HZ: f64 = 7000.0;
/// The lowest rate of I/Q that is tuned, in Hz.
pub const MIN_IQ_RATE_HZ: f64 = 4800.0;
/// The highest sample rate, in Hz.
pub const MAX_RATE_HZ: f64 = 64e6;
/// The most channels in a recording.
pub const MAX_CHANNELS: usize = 256;
/// The largest SigMF metadata file, in bytes.
pub const MAX_METADATA_BYTES: u64 = 16 << 20;
/// The deepest nesting of SigMF metadata.
pub const MAX_METADATA_DEPTH: usize = 64;
/// The most entries in a SigMF archive.
pub const MAX_ARCHIVE_ENTRIES: usize = 4096;
/// The longest name of an archive entry, in bytes.
pub const MAX_ENTRY_NAME_BYTES: usize = 2048;
