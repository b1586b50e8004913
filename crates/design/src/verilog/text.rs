//! Lays out lines: indentation, comments, statements, and breaks in long expressions.

use super::statement::{Arm, Statement};
use super::symbols::Id;

const COLUMNS: usize = 100;
const INDENT: &str = "    ";
/// Where a long line may break, the best place first.
const BREAKS: [&str; 11] =
    [" : ", " ? ", " || ", " && ", ", ", " | ", " ^ ", " & ", " + ", " - ", " == "];

#[derive(Default)]
pub struct Text {
    pub lines: String,
    pub depth: usize,
}

/// `[7:0] `, or nothing for one bit.
pub fn range(width: u32) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

impl Text {
    fn put(&mut self, depth: usize, line: &str) {
        self.lines.extend([&INDENT.repeat(depth), line.trim_end(), "\n"]);
    }

    pub fn line(&mut self, mut line: &str) {
        let mut depth = self.depth;
        while let Some(place) = break_place(line, COLUMNS.saturating_sub(depth * INDENT.len())) {
            self.put(depth, &line[..place]);
            (line, depth) = (line[place..].trim_start(), self.depth + 2);
        }
        self.put(depth, line);
    }

    pub fn comments(&mut self, lines: &[String]) {
        lines.iter().for_each(|line| self.put(self.depth, &format!("// {line}")));
    }

    /// One empty line, unless there is one already.
    pub fn gap(&mut self) {
        if !self.lines.is_empty() && !self.lines.ends_with("\n\n") {
            self.lines.push('\n');
        }
    }

    pub fn nested(&mut self, opening: &str, closing: &str, inside: impl FnOnce(&mut Self)) {
        self.line(opening);
        self.indented(inside);
        self.line(closing);
    }

    fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        self.depth += 1;
        inside(self);
        self.depth -= 1;
    }

    fn fits(&self, line: &str) -> bool {
        self.depth * INDENT.len() + line.len() <= COLUMNS
    }

    /// `assign` gives a whole assignment from its target, range and value.
    pub fn statements(&mut self, block: &[Statement], assign: &dyn Fn(Id, &str, &str) -> String) {
        for statement in block {
            match statement {
                Statement::Assign { target, range, value } => {
                    self.line(&assign(*target, range, &value.text));
                }
                Statement::If { .. } => self.conditional("", statement, assign),
                Statement::Case { on, arms } => {
                    let opening = format!("case ({})", on.text);
                    self.nested(&opening, "endcase", |text| text.arms(arms, assign));
                }
                Statement::Comment { text, .. } => self.comments(std::slice::from_ref(text)),
            }
        }
    }

    /// `head` and the one assignment of `body`, if they fit on a line.
    fn short(
        &self,
        head: &str,
        body: &[Statement],
        assign: &dyn Fn(Id, &str, &str) -> String,
    ) -> Option<String> {
        let [Statement::Assign { target, range, value }] = body else { return None };
        Some(format!("{head} {}", assign(*target, range, &value.text))).filter(|it| self.fits(it))
    }

    fn conditional(
        &mut self,
        before: &str,
        statement: &Statement,
        assign: &dyn Fn(Id, &str, &str) -> String,
    ) {
        let Statement::If { condition, then, otherwise } = statement else { return };
        let head = format!("{before}if ({})", condition.text);
        if before.is_empty()
            && otherwise.is_empty()
            && let Some(line) = self.short(&head, then, assign)
        {
            return self.line(&line);
        }
        self.line(&format!("{head} begin"));
        self.indented(|text| text.statements(then, assign));
        match &otherwise[..] {
            [] => self.line("end"),
            [next @ Statement::If { .. }] => self.conditional("end else ", next, assign),
            _ => self.nested("end else begin", "end", |text| text.statements(otherwise, assign)),
        }
    }

    fn arms(&mut self, arms: &[Arm], assign: &dyn Fn(Id, &str, &str) -> String) {
        let idle: Vec<_> = arms.iter().filter(|arm| arm.body.is_empty()).collect();
        let default_acts = arms.iter().any(|arm| arm.label.is_none() && !arm.body.is_empty());
        if default_acts && !idle.is_empty() {
            let labels: Vec<_> = idle.iter().filter_map(|arm| arm.label.as_deref()).collect();
            self.line(&format!("{}: ;", labels.join(", ")));
        }
        for arm in arms.iter().filter(|arm| !arm.body.is_empty()) {
            let head = format!("{}:", arm.label.as_deref().unwrap_or("default"));
            self.comments(Some(arm.remark.clone()).filter(|it| !it.is_empty()).as_slice());
            match self.short(&head, &arm.body, assign) {
                Some(line) => self.line(&line),
                None => self.nested(&format!("{head} begin"), "end", |text| {
                    text.statements(&arm.body, assign);
                }),
            }
        }
        if !default_acts && !idle.is_empty() {
            self.line("default: ;");
        }
    }
}

/// The last of the loosest operators that lies within `room`, if the line is longer than that.
fn break_place(line: &str, room: usize) -> Option<usize> {
    if line.len() <= room {
        return None;
    }
    let mut nesting = 0;
    let places = line.char_indices().take(room).filter_map(|(place, letter)| {
        nesting += i32::from("({[".contains(letter)) - i32::from(")}]".contains(letter));
        let rank = BREAKS.iter().position(|operator| line[place..].starts_with(operator))?;
        (place > room / 4).then_some((nesting, rank, std::cmp::Reverse(place + 1)))
    });
    places.min().map(|(_, _, place)| place.0)
}
