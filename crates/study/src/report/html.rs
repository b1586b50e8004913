//! A report as one HTML file.

use super::{Table, block::Block, plot};
use crate::StudyError;
use meteorgram_protocol::terminal_safe;

/// The policy is a second guard: the page needs no script and nothing from outside.
const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff; max-width: 880px; margin: 2rem auto; padding: 0 1rem }
h1, p { overflow-wrap: anywhere }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #d0d7de; break-after: avoid }
figure { margin: 1rem 0; overflow-x: auto; break-inside: avoid }
svg { display: block; width: 100%; min-width: 600px; height: auto }
table { border-collapse: collapse; font-size: 15px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .8rem; text-align: left; vertical-align: top }
th { border-bottom: 2px solid #d0d7de }
tbody tr:nth-child(even) { background: #f3f5f7 }
.number { text-align: right }
</style>
"#;

pub(super) fn page(title: &str, blocks: &[Block]) -> Result<String, StudyError> {
    let title = escape(title);
    let mut page = format!("{HEAD}<title>{title}</title>\n</head>\n<body>\n<h1>{title}</h1>\n");
    for block in blocks {
        page += &match block {
            Block::Heading(text) => format!("<h2>{}</h2>\n", escape(text)),
            Block::Paragraph(text) => format!("<p>{}</p>\n", escape(text)),
            Block::Table(table) => format!("<figure>{}</figure>\n", element(table)),
            Block::Plot(plot) => {
                let (label, picture) = (escape(&plot.title), plot::svg(&[plot])?);
                format!("<figure role=\"img\" aria-label=\"{label}\">{picture}</figure>\n")
            }
        };
    }
    Ok(page + "</body>\n</html>\n")
}

fn element(table: &Table) -> String {
    let row = |cells: &[String], tag: &str| {
        let cell = |(column, text): (usize, &String)| {
            let class = if table.is_numeric(column) { " class=\"number\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", escape(text))
        };
        format!("<tr>{}</tr>\n", cells.iter().enumerate().map(cell).collect::<String>())
    };
    let body: String = table.rows.iter().map(|cells| row(cells, "td")).collect();
    let (name, head) = (table.name, row(&table.header, "th"));
    format!("<table id=\"{name}\">\n<thead>{head}</thead>\n<tbody>\n{body}</tbody>\n</table>")
}

fn escape(text: &str) -> String {
    let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;")];
    entities.iter().fold(terminal_safe(text), |text, (plain, entity)| text.replace(plain, entity))
}
