//! The text that a scenario came from, and how to point at a place in it.

use std::cell::LazyCell;
use std::fmt::Write;

use toml::de::{DeTable, DeValue};

use super::mistake::{Key, Mistake, Segment};
use crate::error::{Error, Location, Result};

/// A scenario's text and the overrides that were laid over it.
#[derive(Clone, Debug)]
pub struct Source {
    /// What the user calls it: a path, or the name of a built-in scenario.
    pub label: String,
    pub text: String,
    /// Whether the text was made from a plan, so that the user has no lines to look at.
    pub is_drafted: bool,
    /// Each key and value, after the keys that it turned out to set.
    pub overrides: Vec<(Vec<Key>, (String, String))>,
    /// If it inherits floors, the position among all floors of each one that the text has.
    pub floors: Option<Vec<usize>>,
}

impl Source {
    pub fn new(label: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            text: text.into(),
            is_drafted: false,
            overrides: Vec::new(),
            floors: None,
        }
    }

    pub fn parse(&self) -> Result<toml::Table> {
        self.text.parse().map_err(|error: toml::de::Error| {
            let offset = error.span().map_or(0, |span| span.start);
            let (place, excerpt, at) = self.place(offset);
            let location =
                Location { file: self.label.clone(), line_and_column: at, key: String::new() };
            let error = Error::input(format!("{place}: {}{excerpt}", error.message()))
                .located(location, error.message());
            match excerpt.chars().find(|c| "“”„‘’−–\u{a0}\u{200b}".contains(*c)) {
                Some(c) => error.help(format!(
                    "this line has the typographic character {c:?}; \
                     TOML needs plain quotes, hyphens and spaces"
                )),
                None if is_odd_number(&self.text, offset) => {
                    error.help("numbers are written like 0.4, with a point and a digit before it")
                }
                None => error,
            }
        })
    }

    pub fn error(&self, mistake: Mistake) -> Error {
        let (summary, excerpt, location) = self.describe(&mistake, self.tree().as_ref());
        let mut error = Error::input(summary + &excerpt).located(location, &mistake.cause);
        for segment in &mistake.key.0 {
            if let Segment::Field(field) = segment {
                error.key.push(field.clone());
            }
        }
        mistake.help.iter().fold(error, Error::help)
    }

    /// Each mistake on one line.
    pub fn warnings<'a>(&self, mistakes: impl Iterator<Item = &'a Mistake>) -> Vec<String> {
        let tree = LazyCell::new(|| self.tree());
        let one_line = |mistake: &Mistake| {
            let (summary, ..) = self.describe(mistake, tree.as_ref());
            mistake.help.iter().fold(summary, |summary, help| format!("{summary}; {help}"))
        };
        mistakes.map(one_line).collect()
    }

    /// The parsed text, in which every value knows its offset.
    fn tree(&self) -> Option<DeValue<'_>> {
        DeTable::parse(&self.text).map(|table| DeValue::Table(table.into_inner())).ok()
    }

    /// `place: key: cause`, the line of the file that it is about, and where that is.
    fn describe(
        &self,
        Mistake { key, cause, .. }: &Mistake,
        tree: Option<&DeValue>,
    ) -> (String, String, Location) {
        let (offset, is_written, name) = find(&self.as_written(key), tree);
        // An override is to blame for its own value, and for a table that only it brought in.
        let set_here = |(keys, _): &&(Vec<Key>, _)| {
            keys.iter()
                .any(|set| key.0.starts_with(&set.0) || (!is_written && set.0.starts_with(&key.0)))
        };
        let (place, excerpt, at) = match self.overrides.iter().rev().find(set_here) {
            Some((_, (key, value))) => {
                (format!("{}: --set {key}={value}", self.label), String::new(), None)
            }
            None if self.is_drafted => (self.label.clone(), String::new(), None),
            None => self.place(offset),
        };
        let location =
            Location { file: self.label.clone(), line_and_column: at, key: name.clone() };
        let name = if name.is_empty() { name } else { name + ": " };
        (format!("{place}: {name}{cause}"), excerpt, location)
    }

    /// Floors keep their inherited order, so a floor may have another position in the text.
    fn as_written(&self, key: &Key) -> Key {
        let mut key = key.clone();
        if let (Some(written), [Segment::Field(list), Segment::Item(index), ..]) =
            (&self.floors, &mut key.0[..])
            && *list == "floors"
        {
            *index = written.iter().position(|it| it == index).unwrap_or(written.len().max(*index));
        }
        key
    }

    /// `file:line:column` for an offset, an excerpt of that line, and the two numbers.
    fn place(&self, offset: usize) -> (String, String, Option<[usize; 2]>) {
        const WIDTH: usize = 120;
        let before = self.text.get(..offset).unwrap_or(&self.text);
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let (line, column) =
            (before.matches('\n').count() + 1, before[start..].chars().count() + 1);
        let whole = self.text[start..].lines().next().unwrap_or_default();
        let skipped = if column > WIDTH { column - WIDTH / 2 } else { 0 };
        let shown: String = (whole.chars().skip(skipped).take(WIDTH))
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        let excerpt = if shown.is_empty() { shown } else { format!("\n{line:>5} | {shown}") };
        (format!("{}:{line}:{column}", self.label), excerpt, Some([line, column]))
    }
}

/// The offset of `key` in the text, or of the nearest thing around it that is written there,
/// whether the key itself is, and the key as a user would spell it.
fn find(key: &Key, tree: Option<&DeValue>) -> (usize, bool, String) {
    let (mut node, mut offset, mut name) = (tree, 0, String::new());
    for segment in &key.0 {
        let child = match segment {
            Segment::Field(field) => {
                let dot = if name.is_empty() { "" } else { "." };
                let _ = write!(name, "{dot}{field}");
                node.and_then(|node| node.get(field.as_str()))
            }
            // A lone table stands for a list of one.
            Segment::Item(_) if !node.is_some_and(DeValue::is_array) => continue,
            Segment::Item(index) => {
                let item = node.and_then(|node| node.get(*index));
                let _ = match item.and_then(|item| item.get_ref().get("name")?.get_ref().as_str()) {
                    Some(own_name) => write!(name, ".{}", own_name.escape_debug()),
                    None => write!(name, "[{index}]"),
                };
                item
            }
        };
        offset = child.map_or(offset, |child| child.span().start);
        node = child.map(toml::Spanned::get_ref);
    }
    (offset, node.is_some(), name)
}

/// Whether there is a number like `.4` or `1,5` at an offset.
fn is_odd_number(text: &str, offset: usize) -> bool {
    let around = text
        .as_bytes()
        .get(offset.saturating_sub(2)..text.len().min(offset + 3))
        .unwrap_or_default();
    around.windows(3).any(|bytes| {
        matches!(bytes, [b' ' | b'=' | b'[', b'.', b'0'..=b'9'] | [b'0'..=b'9', b',', b'0'..=b'9'])
    })
}
