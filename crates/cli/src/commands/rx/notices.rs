//! What `rx` says about the signal while it runs.

use meteorgram_recording::{Block, Info};
use meteorgram_sdr::{Mode, Notice};

const MAINS_HZ: [f64; 2] = [50.0, 60.0];
/// Lines within this of the mains' harmonics are hum, if there are several.
const HUM_ERROR_HZ: f64 = 2.0;
/// The values by which a recording's sign is judged.
const SIGN_VALUES: usize = 4096;

pub fn tell(notices: Vec<Notice>, mode: Mode) {
    for notice in notices {
        match notice {
            Notice::Carriers(frequencies) => note!("removing {}", carriers(&frequencies)),
            Notice::Found(center_hz) => {
                let error_hz = center_hz - mode.center_hz;
                let side = if error_hz > 0.0 { "above" } else { "below" };
                note!(
                    "found the signal {:.0} Hz {side} the centre, and listening there too; --center {center_hz} starts there",
                    error_hz.abs()
                );
            }
            _ => {}
        }
    }
}

fn carriers(frequencies: &[f64]) -> String {
    let list: Vec<String> = frequencies.iter().map(|hz| (hz.round() + 0.0).to_string()).collect();
    let is_of = |mains: &f64| {
        let is_harmonic = |hz: &f64| (hz - (hz / mains).round() * mains).abs() < HUM_ERROR_HZ;
        let has_mirror = |hz: &f64| frequencies.iter().any(|it| (it + hz).abs() < HUM_ERROR_HZ);
        // Carriers may lie on round frequencies too, but hum has low harmonics, or on I/Q pairs.
        frequencies.iter().all(is_harmonic)
            && frequencies.iter().any(|hz| hz.abs() < 3.5 * mains || has_mirror(hz))
    };
    let what = match (frequencies.len(), MAINS_HZ.iter().any(is_of)) {
        (1, _) => "a steady carrier",
        (_, true) => "mains hum",
        (_, false) => "steady carriers",
    };
    format!("{what} at {} Hz", list.join(", "))
}

/// Tells signed bytes that are read as unsigned, or the other way round. What was near zero then
/// lies near both ends of the range, and not at the very ends as clipping would put it.
pub struct SignCheck {
    /// The format of the other sign, until enough has been seen.
    other_format: Option<&'static str>,
    sizes: Vec<f32>,
}

impl SignCheck {
    pub fn new(info: &Info) -> Self {
        Self { other_format: info.bytes_of_other_sign(), sizes: Vec::new() }
    }

    pub fn push(&mut self, block: Block<'_>) {
        let Some(format) = self.other_format else { return };
        self.sizes.extend(block.i().iter().take(SIGN_VALUES - self.sizes.len()).map(|it| it.abs()));
        if self.sizes.len() < SIGN_VALUES {
            return;
        }
        self.other_format = None;
        let share_over = |size: f32| {
            self.sizes.iter().filter(|&&it| it > size).count() as f64 / SIGN_VALUES as f64
        };
        if share_over(0.5) > 0.9 && share_over(0.99) < 0.75 {
            warning!(
                "nearly all values lie near the ends of their range, as if their sign were misread; try --format {format}"
            );
        }
    }
}
