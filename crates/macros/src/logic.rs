//! `#[documented]`. Macros are not given plain comments, so it reads them from the source file.

use proc_macro::TokenStream;
use quote::{ToTokens, quote};
use syn::{Block, Expr, ImplItem, Index, ItemImpl, Stmt, parse_quote};

struct Comments<'a> {
    source: Vec<&'a str>,
    found: Vec<&'a str>,
}

impl Comments<'_> {
    /// A `comment!` for each line of comment just above `code`.
    fn above(&mut self, code: &impl ToTokens) -> Vec<Stmt> {
        let Some(first) = code.to_token_stream().into_iter().next() else { return Vec::new() };
        let earlier = self.source.iter().take(first.span().unwrap().line().saturating_sub(1));
        let lines: Vec<_> =
            earlier.rev().map_while(|line| line.trim().strip_prefix("//")).collect();
        let mut calls = Vec::new();
        for line in lines.into_iter().rev() {
            let number = Index::from(self.found.len());
            self.found.push(line.trim());
            calls.push(parse_quote!(comment!(#number);));
        }
        calls
    }

    fn block(&mut self, block: &mut Block) {
        for mut statement in std::mem::take(&mut block.stmts) {
            block.stmts.extend(self.above(&statement));
            if let Stmt::Expr(expr, _) = &mut statement {
                self.expression(expr);
            }
            block.stmts.push(statement);
        }
    }

    fn expression(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Block(inner) => self.block(&mut inner.block),
            Expr::ForLoop(repeat) => self.block(&mut repeat.body),
            Expr::If(conditional) => {
                self.block(&mut conditional.then_branch);
                conditional.else_branch.iter_mut().for_each(|(_, next)| self.expression(next));
            }
            Expr::Match(choice) => {
                choice.arms.iter_mut().for_each(|arm| self.expression(&mut arm.body))
            }
            _ => {}
        }
    }
}

/// `hdl_gen` makes its three functions in an `impl` of their own, and the trait's call them.
pub fn expand(mut item: ItemImpl) -> TokenStream {
    let file = item.impl_token.span.unwrap().local_file();
    let source = file.and_then(|file| std::fs::read_to_string(file).ok()).unwrap_or_default();
    let mut comments = Comments { source: source.lines().collect(), found: Vec::new() };
    for function in &mut item.items {
        if let ImplItem::Fn(function) = function {
            comments.block(&mut function.block);
        }
    }
    let (ItemImpl { generics, self_ty, items, .. }, comments) = (&item, comments.found);
    let both = quote! {
        impl #generics #self_ty {
            #(#items)*
        }

        impl #generics Logic for #self_ty {
            fn update(&mut self) {
                Self::update(self);
            }

            fn connect(&mut self) {
                Self::connect(self);
            }

            fn hdl(&self) -> Verilog {
                let notes = <Self as meteorgram_design::notes::Documented>::notes();
                notes.attach(Self::hdl(self), &[#(#comments),*])
            }
        }
    };
    both.into()
}
