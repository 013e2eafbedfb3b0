//! Changes a scenario's text in place, by keys. It keeps the layout, and loses no comment.

use std::collections::HashMap;

use toml_edit::{
    Array, ArrayOfTables, DocumentMut, InlineTable, Item, RawString, TableLike, Value,
};
use toml_parser::lexer::TokenKind;

use crate::scenario::mistake::{Key, Segment};

pub struct Text<'a> {
    original: &'a str,
    document: DocumentMut,
    /// The keys that were set, and the lists that have grown.
    pub touched: Vec<Key>,
}

impl<'a> Text<'a> {
    /// `original` is known to be TOML.
    pub fn new(original: &'a str) -> Self {
        Self { original, document: original.parse().unwrap_or_default(), touched: Vec::new() }
    }

    /// The item at `key`. A lone table stands for a list of one.
    fn item(&mut self, key: &[Segment]) -> Option<&mut Item> {
        key.iter().try_fold(self.document.as_item_mut(), |item, segment| match segment {
            Segment::Field(field) => item.as_table_like_mut()?.get_mut(field),
            Segment::Item(_) if item.is_table_like() => Some(item),
            Segment::Item(index) => item.get_mut(index),
        })
    }

    fn table(&mut self, key: &[Segment]) -> Option<&mut dyn TableLike> {
        self.item(key)?.as_table_like_mut()
    }

    /// Sets one field of the table at `key`.
    pub fn set(&mut self, key: &Key, field: &str, mut value: Value) {
        self.touched.push(key.field(field));
        let Some(table) = self.table(&key.0) else { return };
        if let Some(Item::Value(old)) = table.get_mut(field) {
            *value.decor_mut() = old.decor().clone();
            *old = value;
            return;
        }
        table.insert(field, value.into());
        self.item(&key.0)
            .and_then(Item::as_inline_table_mut)
            .into_iter()
            .for_each(InlineTable::fmt);
    }

    /// Takes a field out of its table, or an item out of its list.
    pub fn remove(&mut self, key: &Key) {
        let Some((last, within)) = key.0.split_last() else { return };
        let Some(parent) = self.item(within) else { return };
        match (last, parent) {
            (Segment::Item(index), Item::ArrayOfTables(list)) if list.len() > 1 => {
                drop(list.remove(*index))
            }
            (Segment::Item(index), Item::Value(Value::Array(list))) if list.len() > 1 => {
                let gone = list.remove(*index);
                list.get_mut(*index).into_iter().for_each(|next| {
                    next.decor_mut().set_prefix(text_of(gone.decor().prefix()));
                });
            }
            (Segment::Item(_), _) => self.remove(&Key(within.to_vec())),
            (Segment::Field(field), parent) => {
                drop(parent.as_table_like_mut().map(|it| it.remove(field)))
            }
        }
    }

    /// Adds an item to the list `field` of the table at `key`, and returns where it is. A new list
    /// at the top is written as sections.
    pub fn push(&mut self, key: &Key, field: &str, new: Value) -> Key {
        self.touched.push(key.field(field));
        let Some(table) = self.table(&key.0) else { return key.clone() };
        let empty =
            if key.0.is_empty() { ArrayOfTables::new().into() } else { Array::new().into() };
        let list = table.entry(field).or_insert(empty);
        *list = match std::mem::take(list) {
            Item::Table(lone) if !lone.is_dotted() => ArrayOfTables::from_iter([lone]).into(),
            lone if lone.is_table_like() => {
                let mut lone = lone.into_value().unwrap_or_else(|_| InlineTable::new().into());
                lone.as_inline_table_mut().into_iter().for_each(|it| {
                    it.set_dotted(false);
                    it.fmt();
                });
                Array::from_iter([lone.decorated("", "")]).into()
            }
            Item::Value(lone) if !lone.is_array() => {
                Array::from_iter([lone.decorated("", "")]).into()
            }
            list => list,
        };
        let length = match (list, new) {
            (Item::ArrayOfTables(sections), Value::InlineTable(new)) => {
                sections.push(new.into_table());
                sections.len()
            }
            (list, new) => list.as_array_mut().map_or(1, |items| append(items, new)),
        };
        key.field(field).item(length - 1)
    }

    /// The new text. Comments of removed or rewritten parts are kept, just before the first change.
    pub fn finish(self) -> String {
        let mut text = self.document.to_string();
        let mut kept = HashMap::<&str, usize>::new();
        comments(&text).for_each(|it| *kept.entry(it).or_default() += 1);
        let mut lost = String::new();
        for comment in comments(self.original) {
            match kept.get_mut(comment) {
                Some(count @ 1..) => *count -= 1,
                _ => lost.extend([comment, "\n"]),
            }
        }
        let lines = text.split_inclusive('\n').zip(self.original.split_inclusive('\n'));
        let unchanged = lines.take_while(|(new, old)| new == old).map(|(line, _)| line.len()).sum();
        text.insert_str(unchanged, &lost);
        text
    }
}

fn text_of(decor: Option<&RawString>) -> &str {
    decor.and_then(RawString::as_str).unwrap_or_default()
}

/// In a list with a line for each item, the new one gets its own. Returns the new length.
fn append(items: &mut Array, new: Value) -> usize {
    let last = items.len().checked_sub(1).and_then(|it| items.get_mut(it));
    let line = last.and_then(|last| {
        let indent = text_of(last.decor().prefix()).rsplit_once('\n')?.1.to_owned();
        let after = text_of(last.decor().suffix()).to_owned();
        last.decor_mut().set_suffix("");
        Some((after, indent))
    });
    match line {
        // What follows the last item on its line stays there.
        Some((after, indent)) => {
            let after = after + text_of(Some(items.trailing()));
            items.push_formatted(new.decorated(format!("{}\n{indent}", after.trim_end()), ""));
            items.set_trailing("\n");
            items.set_trailing_comma(true);
        }
        None => items.push(new),
    }
    items.len()
}

pub fn comments(text: &str) -> impl Iterator<Item = &str> {
    let tokens = toml_parser::Source::new(text).lex().filter(|it| it.kind() == TokenKind::Comment);
    tokens.map(|it| &text[it.span().start()..it.span().end()])
}
