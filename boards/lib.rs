//! The board files of this folder. They are a crate so that a package can carry them.

macro_rules! built_in {
    ($($name:literal),+ $(,)?) => {
        [$(($name, include_str!(concat!($name, ".toml")))),+]
    };
}

/// The name and the text of each file.
pub const BUILT_IN: [(&str, &str); 9] = built_in![
    "ulx3s-12f",
    "ulx3s-25f",
    "ulx3s-45f",
    "ulx3s-85f",
    "colorlight-i5",
    "orangecrab",
    "icebreaker",
    "hx8k-breakout",
    "icestick",
];
