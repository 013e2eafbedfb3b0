//! Writes TOML as people do, and changes a document without losing its comments or its layout.

use toml_edit::{Array, ArrayOfTables, InlineTable, Item, Table, TableLike, Value};

/// The longest line, in letters.
pub const WIDTH: usize = 100;

/// On one line if it is short, and else on as few as it takes.
pub fn list(items: impl IntoIterator<Item = impl Into<Value>>) -> Value {
    let mut list = Array::from_iter(items);
    list.iter_mut().for_each(|item| item.decor_mut().clear());
    let lengths = Vec::from_iter(list.iter().map(|item| item.to_string().len() + 2));
    // The rest of the line is left for keys.
    if lengths.iter().sum::<usize>() >= WIDTH - 24 {
        let mut line = WIDTH;
        for (item, length) in list.iter_mut().zip(lengths) {
            let breaks = line + length > WIDTH;
            line = length + if breaks { 1 } else { line };
            item.decor_mut().set_prefix(if breaks { "\n  " } else { " " });
        }
        list.set_trailing_comma(true);
        list.set_trailing("\n");
    }
    list.into()
}

/// A table in braces.
pub fn inline<'a>(keys: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
    InlineTable::from_iter(keys).into()
}

fn new_value(value: &toml::Value) -> Value {
    match value {
        toml::Value::String(it) => it.into(),
        toml::Value::Integer(it) => (*it).into(),
        toml::Value::Float(it) => (*it).into(),
        toml::Value::Boolean(it) => (*it).into(),
        toml::Value::Datetime(it) => {
            it.to_string().parse().unwrap_or_else(|_| it.to_string().into())
        }
        toml::Value::Array(items) => list(items.iter().map(new_value)),
        toml::Value::Table(keys) => {
            inline(keys.iter().map(|(key, it)| (key.as_str(), new_value(it))))
        }
    }
}

/// Makes a document say `wanted`. What already does so stays as it is written. New tables at the
/// top become `[sections]`, and new lists of tables `[[sections]]`.
pub fn update(document: &mut Table, wanted: &toml::Table) {
    for (key, value) in wanted {
        let empty = match value {
            toml::Value::Table(_) => Table::new().into(),
            toml::Value::Array(items) if items.first().is_some_and(toml::Value::is_table) => {
                ArrayOfTables::new().into()
            }
            _ => continue,
        };
        document.entry(key).or_insert(empty);
    }
    update_table(document, wanted);
}

fn update_table(table: &mut dyn TableLike, wanted: &toml::Table) {
    let unwanted =
        table.iter().map(|(key, _)| key.to_owned()).filter(|key| !wanted.contains_key(key));
    for key in Vec::from_iter(unwanted) {
        table.remove(&key);
    }
    for (key, wanted) in wanted {
        match (table.get_mut(key), wanted) {
            (Some(Item::Value(value)), _) => update_value(value, wanted),
            (Some(Item::Table(table)), toml::Value::Table(wanted)) => update_table(table, wanted),
            (Some(Item::ArrayOfTables(sections)), toml::Value::Array(wanted))
                if !wanted.is_empty() && wanted.iter().all(toml::Value::is_table) =>
            {
                update_sections(sections, wanted)
            }
            _ => drop(table.insert(key, new_value(wanted).into())),
        }
    }
}

/// An item keeps the section that has its name, or else takes the next one that has none.
fn update_sections(sections: &mut ArrayOfTables, wanted: &[toml::Value]) {
    let mut unused = std::collections::VecDeque::from_iter(std::mem::take(sections));
    for wanted in wanted.iter().filter_map(toml::Value::as_table) {
        let name = wanted.get("name").and_then(toml::Value::as_str);
        let fits = |section: &Table| section.get("name").is_none_or(|it| it.as_str() == name);
        let is_named =
            |section: &Table| name.is_some() && section.contains_key("name") && fits(section);
        let index = unused.iter().position(is_named).or_else(|| unused.iter().position(fits));
        let mut section = index.and_then(|index| unused.remove(index)).unwrap_or_default();
        update_table(&mut section, wanted);
        sections.push(section);
    }
}

fn update_value(value: &mut Value, wanted: &toml::Value) {
    match (&mut *value, wanted) {
        (Value::InlineTable(table), toml::Value::Table(wanted)) => update_table(table, wanted),
        (Value::Array(items), toml::Value::Array(wanted)) if items.len() <= wanted.len() => {
            items.iter_mut().zip(wanted).for_each(|(item, wanted)| update_value(item, wanted));
            wanted[items.len()..].iter().for_each(|it| items.push(new_value(it)));
        }
        (Value::String(own), toml::Value::String(wanted)) if own.value() == wanted => {}
        (Value::Integer(own), toml::Value::Integer(wanted)) if own.value() == wanted => {}
        (Value::Float(own), toml::Value::Float(wanted)) if own.value() == wanted => {}
        _ => {
            let around = value.decor().clone();
            *value = new_value(wanted);
            *value.decor_mut() = around;
        }
    }
}
