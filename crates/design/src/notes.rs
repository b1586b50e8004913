//! A block's name and comments, on their way from its source into its Verilog.
//!
//! rust-hdl's syntax tree has no place for them but its comments, so they travel as those.

use rust_hdl::core::ast::{
    Verilog, VerilogBlock, VerilogBlockOrConditional as Otherwise, VerilogStatement as Statement,
};

const TAG: char = '@';

/// The line by which a RAM's Verilog says that it is meant to have no contents at power-up. Its
/// block must then use no word before it has written it.
pub const UNDEFINED_MEMORY: &str = "// Undefined at power-up.";

/// What `#[derive(Documented)]` keeps of a struct.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    /// The struct's name, and then the values of its const parameters.
    pub name: Vec<String>,
    /// The path of its source file.
    pub file: String,
    /// The lines of its doc comment.
    pub doc: Vec<String>,
    /// Each line of a field's doc comment, with the field's name.
    pub fields: Vec<(String, String)>,
}

/// A struct whose doc comments are known at run time.
pub trait Documented {
    /// Its name and doc comments.
    fn notes() -> Notes;
}

impl Notes {
    /// Puts the notes at the head of `code`, and `comments[n]` in the place of each `comment!(n)`.
    pub fn attach(self, code: Verilog, comments: &[&str]) -> Verilog {
        let Verilog::Combinatorial(mut body) = code else { return code };
        fill_in(&mut body, comments);
        let tagged = |tag: &str, text: String| Statement::Comment(format!("{TAG}{tag} {text}"));
        let head = (self.name.into_iter().map(|part| tagged("", part)))
            .chain([tagged("/", self.file)])
            .chain(self.doc.into_iter().map(|line| tagged("!", line)))
            .chain(self.fields.into_iter().map(|(field, line)| tagged(&field, line)));
        Verilog::Combinatorial(head.chain(body).collect())
    }

    /// Takes what [`Notes::attach`] put into `code` out of it.
    pub(crate) fn detach(code: &mut Verilog) -> Self {
        let mut notes = Self::default();
        let Verilog::Combinatorial(body) = code else { return notes };
        body.retain(|statement| {
            let Statement::Comment(comment) = statement else { return true };
            match comment.strip_prefix(TAG).and_then(|rest| rest.split_once(' ')) {
                Some(("", part)) => notes.name.push(part.to_owned()),
                Some(("/", file)) => notes.file = file.to_owned(),
                Some(("!", line)) => notes.doc.push(line.to_owned()),
                Some((field, line)) => notes.fields.push((field.to_owned(), line.to_owned())),
                None => return true,
            }
            false
        });
        notes
    }

    pub(crate) fn of_field(&self, field: &str) -> Vec<String> {
        self.fields.iter().filter(|(name, _)| name == field).map(|(_, line)| line.clone()).collect()
    }
}

fn fill_in(block: &mut [Statement], comments: &[&str]) {
    for statement in block {
        let inner: Vec<&mut VerilogBlock> = match statement {
            Statement::Comment(call) => {
                let digits: String = call.chars().filter(char::is_ascii_digit).collect();
                let number = digits.parse::<usize>().ok().filter(|_| call.starts_with("comment"));
                if let Some(&text) = number.and_then(|number| comments.get(number)) {
                    text.clone_into(call);
                }
                continue;
            }
            Statement::If(conditional) => match &mut conditional.otherwise {
                Otherwise::Block(otherwise) => vec![&mut conditional.then, otherwise],
                Otherwise::Conditional(next) => {
                    fill_in(std::slice::from_mut(next), comments);
                    vec![&mut conditional.then]
                }
                Otherwise::None => vec![&mut conditional.then],
            },
            Statement::Match(choice) => {
                choice.cases.iter_mut().map(|case| &mut case.block).collect()
            }
            Statement::Loop(repeat) => vec![&mut repeat.block],
            _ => continue,
        };
        inner.into_iter().for_each(|block| fill_in(block, comments));
    }
}
