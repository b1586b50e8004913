//! Flags and deliveries, kept in bounded memory for a picture or for annotations.

use crate::{Mode, Reception};
use meteorgram_protocol::Frame;
use meteorgram_recording::{Annotation, Mark, MarkKind};

/// Several times the columns of a picture.
const MAX_FLAGS: usize = 8192;
const MAX_DELIVERIES: usize = 10_000;
/// SigMF recommends a label of 20 characters at most.
const LABEL_CHARACTERS: usize = 20;
/// Ends a label that is cut short. A PNG's font has only ASCII.
const CUT: &str = "...";

/// What to point out in a recording.
#[derive(Clone, Debug)]
pub struct Marks {
    mode: Mode,
    flags_s: Vec<f64>,
    /// Flags are thinned to this spacing once there are too many.
    spacing_s: f64,
    deliveries: Vec<Annotation>,
    left_out: u64,
}

impl Marks {
    /// No marks yet.
    pub fn new(mode: Mode) -> Self {
        Self { mode, flags_s: Vec::new(), spacing_s: 0.0, deliveries: Vec::new(), left_out: 0 }
    }

    /// Marks a flag.
    pub fn flag(&mut self, time_s: f64) {
        if self.flags_s.last().is_none_or(|last| time_s - last >= self.spacing_s) {
            self.flags_s.push(time_s);
        }
        if self.flags_s.len() == MAX_FLAGS {
            self.spacing_s = 2.0 * time_s / MAX_FLAGS as f64;
            self.flags_s.dedup_by(|later, earlier| *later - *earlier < self.spacing_s);
        }
    }

    /// Marks a message, over one frame's length before its delivery.
    pub fn delivery(&mut self, reception: &Reception, text: &str) {
        if self.deliveries.len() == MAX_DELIVERIES {
            self.left_out += 1;
            return;
        }
        let Mode { bit_rate, center_hz, .. } = self.mode;
        let frame =
            Frame::in_mode(self.mode.air_mode(), bit_rate, reception.flag, reception.body.clone());
        let length_s = frame.map_or(0.0, |frame| frame.air_time().as_secs_f64());
        let label: String = if text.chars().count() > LABEL_CHARACTERS {
            text.chars().take(LABEL_CHARACTERS - CUT.len()).chain(CUT.chars()).collect()
        } else {
            text.into()
        };
        let mut annotation =
            Annotation::new((reception.time_s - length_s).max(0.0), reception.time_s, label);
        annotation.comment = Some(format!("to {}: {text}", reception.flag));
        let half_lobe_hz = 0.75 * f64::from(bit_rate.bits_per_second());
        annotation.band_hz = Some([center_hz - half_lobe_hz, center_hz + half_lobe_hz]);
        self.deliveries.push(annotation);
    }

    /// The deliveries after the first 10,000, which have no mark.
    pub fn left_out(&self) -> u64 {
        self.left_out
    }

    /// The deliveries, for SigMF.
    pub fn annotations(&self) -> &[Annotation] {
        &self.deliveries
    }

    /// Flags and deliveries, for a picture.
    pub fn for_picture(&self) -> Vec<Mark> {
        let flags = self.flags_s.iter().map(|&time_s| Mark::new(MarkKind::Flag, time_s, ""));
        let delivery = |it: &Annotation| Mark::new(MarkKind::Delivery, it.end_s, &it.label);
        flags.chain(self.deliveries.iter().map(delivery)).collect()
    }
}
