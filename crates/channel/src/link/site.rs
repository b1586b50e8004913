//! Kinds of receiving site.

use serde::{Deserialize, Serialize};

/// How much galactic noise the receiving site has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Site {
    /// K = 127.2, the noisy end of the paper's range.
    Noisy,
    /// K = 132, the middle of that range.
    Average,
    /// K = 136.8, the quiet end.
    Quiet,
}
