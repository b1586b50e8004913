//! Carries the comments of a rust-hdl block into the Verilog that `meteorgram-design` prints.
//!
//! A block derives `Documented`, and its `impl Logic` has the attribute `#[documented]`.

mod docs;
mod logic;

use proc_macro::TokenStream;
use syn::parse_macro_input;

/// Keeps a struct's name and doc comments. A field marked `#[flat]` lends those of its own fields.
#[proc_macro_derive(Documented, attributes(flat))]
pub fn derive_documented(item: TokenStream) -> TokenStream {
    docs::expand(&parse_macro_input!(item))
}

/// Adds the struct's doc comments, and the `//` comments of `update`, to a block's syntax tree.
///
/// The macro `comment!`, which expands to nothing, must be in scope.
#[proc_macro_attribute]
pub fn documented(_: TokenStream, item: TokenStream) -> TokenStream {
    logic::expand(parse_macro_input!(item))
}
