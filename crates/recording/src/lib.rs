//! Reads and writes SDR recordings, and tunes them to baseband.
