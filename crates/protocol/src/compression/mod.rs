//! Text compression: a static model and an arithmetic coder, all in integers.

mod arithmetic;
mod context;
mod script;
mod table;
mod text;
mod train;
mod tree;

pub(crate) use arithmetic::{Decoder, Encoder};
pub use table::TextTable;
pub use text::MAX_CHARACTERS;
pub(crate) use text::Quote;
