//! `#[derive(Documented)]`.

use proc_macro::TokenStream;
use quote::quote;
use syn::{Attribute, Expr, ExprLit, ItemStruct, Lit};

fn doc_lines(attributes: &[Attribute]) -> Vec<String> {
    let line = |attribute: &Attribute| match &attribute.meta.require_name_value().ok()?.value {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) if attribute.path().is_ident("doc") => {
            let text = text.value();
            Some(text.strip_prefix(' ').unwrap_or(&text).to_owned())
        }
        _ => None,
    };
    attributes.iter().filter_map(line).collect()
}

/// The file's path in the project, wherever its package has been unpacked.
fn project_path(file: &str) -> String {
    let package = std::env::var("CARGO_PKG_NAME").unwrap_or_default();
    let file = file.replace('\\', "/");
    match (package.strip_prefix("meteorgram-"), file.rsplit_once("src/")) {
        (Some(folder), Some((_, path))) => format!("crates/{folder}/src/{path}"),
        _ => file,
    }
}

pub fn expand(item: &ItemStruct) -> TokenStream {
    let (ident, doc) = (&item.ident, doc_lines(&item.attrs));
    let (name, file) = (ident.to_string(), project_path(&ident.span().unwrap().file()));
    let (generics, arguments, bounds) = item.generics.split_for_impl();
    let parameters = item.generics.const_params().map(|parameter| &parameter.ident);
    let fields = item.fields.iter().map(|field| {
        let name = field.ident.as_ref().map(ToString::to_string).unwrap_or_default();
        let (lines, of) = (doc_lines(&field.attrs), &field.ty);
        if field.attrs.iter().any(|attribute| attribute.path().is_ident("flat")) {
            quote!(fields.extend(<#of as meteorgram_design::notes::Documented>::notes().fields);)
        } else {
            quote!(#(fields.push((#name.into(), #lines.into()));)*)
        }
    });
    let notes = quote! {
        #[automatically_derived]
        impl #generics meteorgram_design::notes::Documented for #ident #arguments #bounds {
            #[allow(unused_mut, clippy::vec_init_then_push)]
            fn notes() -> meteorgram_design::notes::Notes {
                let mut fields = Vec::new();
                #(#fields)*
                meteorgram_design::notes::Notes {
                    name: vec![#name.into(), #(#parameters.to_string()),*],
                    file: #file.into(),
                    doc: vec![#(#doc.into()),*],
                    fields,
                }
            }
        }
    };
    notes.into()
}
