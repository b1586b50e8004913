//! Plans, trials and studies through the crate's public interface, and the model held to its
//! figures with the benchmark's own trials at a small size.

#[path = "../../benches/figures/trials/mod.rs"]
mod trials;

mod awkward_signals;
mod coded;
mod delivery;
mod figures;
mod log;
mod plan;
mod site;
mod studies;
mod trial;

use meteorgram_protocol::{BitRate, Flag, Profile};
use meteorgram_study::trial::{Setup, UtcTime};

fn setup(period_s: u32) -> Setup {
    let mut setup = Setup::new(Profile::Standard, BitRate::R2400, Flag::DEFAULT);
    setup.period_s = period_s;
    setup
}

/// 1,803,880,800 s since 1970.
fn dawn() -> UtcTime {
    "2027-03-01T06:00:00Z".parse().unwrap()
}
