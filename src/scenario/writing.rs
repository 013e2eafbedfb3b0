//! Writes a parsed scenario back as text, laid out as people write them.

use std::fmt::{self, Write};

use toml::{Table, Value};

use crate::import::draft::toml_string;

/// A list that would make a line longer than this gets a line per item.
const WIDTH: usize = 100;

/// Plain values, then a `[section]` for each table and a `[[section]]` for each item of a list.
pub fn text(root: &Table) -> Result<String, fmt::Error> {
    let mut text = String::new();
    let (sections, plain): (Vec<_>, Vec<_>) =
        root.iter().partition(|(_, it)| it.is_table() || it.is_array());
    write_keys(&mut text, plain)?;
    for (name, section) in sections {
        let (header, items) = match section {
            Value::Array(items) => (format!("[[{name}]]"), items.as_slice()),
            table => (format!("[{name}]"), std::slice::from_ref(table)),
        };
        for table in items.iter().filter_map(Value::as_table) {
            writeln!(text, "\n{header}")?;
            write_keys(&mut text, table)?;
        }
    }
    Ok(text)
}

fn write_keys<'a>(
    text: &mut String,
    keys: impl IntoIterator<Item = (&'a String, &'a Value)>,
) -> fmt::Result {
    for (key, value) in keys {
        let is_bare =
            !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        let key = if is_bare { key.clone() } else { toml_string(key) };
        match (format!("{key} = {value}"), value) {
            (line, Value::Array(items)) if line.len() > WIDTH => {
                writeln!(text, "{key} = [")?;
                items.iter().try_for_each(|item| writeln!(text, "  {item},"))?;
                writeln!(text, "]")?;
            }
            (line, _) => writeln!(text, "{line}")?,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_with_a_combining_accent_reads_back() {
        let root: Table = "[shapes]\n\"cafe\u{301}\" = { rect = [0, 0, 1, 1] }".parse().unwrap();
        assert_eq!(text(&root).unwrap().parse::<Table>().unwrap(), root);
    }
}
