//! Numbers, durations and tables for people to read.

use comfy_table::{CellAlignment, Table, presets};
use indicatif::HumanCount;

pub use crate::geometry::rounded;

/// With separators between thousands.
pub fn count(count: impl Into<u64>) -> String {
    HumanCount(count.into()).to_string()
}

/// In quotes, if a shell would otherwise split or expand it.
pub fn shell_word(word: &str) -> String {
    match word.chars().all(|c| c.is_alphanumeric() || "-_./=".contains(c)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', "'\\''")),
    }
}

/// The flag for an override such as `KEY=VALUE`.
pub fn set_flag(assignment: &str) -> String {
    format!("--set {}", shell_word(assignment))
}

pub fn people(number: u32) -> String {
    format!("{} {}", count(number), if number == 1 { "person" } else { "people" })
}

/// In seconds and, from a minute up, also as a clock shows it.
pub fn duration(seconds: f64) -> String {
    clock(seconds).map_or(format!("{seconds:.1} s"), |clock| format!("{seconds:.1} s ({clock})"))
}

/// From a minute up.
pub fn clock(seconds: f64) -> Option<String> {
    let whole = seconds.round() as u64;
    (whole >= 60).then(|| format!("{} min {:02} s", whole / 60, whole % 60))
}

/// A value with so many decimals, or a dash where there is none.
pub fn optional(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.decimals$}"))
}

/// A table with names in its first column and figures in the others.
pub fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    wide_table(&header, rows.into_iter().map(Vec::from))
}

/// The same, with any number of columns.
pub fn wide_table(header: &[impl ToString], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let (mut table, header) = (Table::new(), header.iter().map(ToString::to_string));
    table.load_preset(presets::NOTHING).set_header(Vec::from_iter(header)).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((2, 1));
        column.set_cell_alignment(if index == 0 {
            CellAlignment::Left
        } else {
            CellAlignment::Right
        });
    }
    table.trim_fmt()
}

/// Lines of a label and a value, with the values aligned.
pub fn facts<'a>(facts: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let lines: Vec<String> =
        facts.into_iter().map(|(label, value)| format!("  {label:<18}{value}")).collect();
    lines.join("\n")
}

/// The first rows of a table that can be long.
pub fn head_of_table<const N: usize>(
    header: [&str; N],
    rows: impl ExactSizeIterator<Item = [String; N]>,
) -> String {
    const SHOWN: usize = 12;
    match rows.len().saturating_sub(SHOWN) {
        0 => table(header, rows),
        more => {
            format!("{}\n  and {more} more, which --json lists", table(header, rows.take(SHOWN)))
        }
    }
}

pub fn position([x, y]: [f64; 2]) -> String {
    format!("({x:.1}, {y:.1})")
}

/// Keeps a spreadsheet from taking a name for a formula. A number such as `-1` is harmless.
pub fn as_text(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@'])
        && !name.parse().is_ok_and(f64::is_finite);
    if is_formula { format!("'{name}") } else { name.to_owned() }
}

pub fn json(value: &impl serde::Serialize) -> crate::error::Result<String> {
    serde_json::to_string_pretty(value)
        .map_err(|error| crate::error::Error::machine(error.to_string()))
}

pub fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
