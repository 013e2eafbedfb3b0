//! `[parameters]`: named numbers, and formulas such as `"4 + $door / 2"` that stand wherever a number can.
//!
//! A formula has only operations that give the same bits on every machine.

use indexmap::IndexMap;
use toml::Value;

use super::mistake::{Checked, Key, Mistake};
use crate::limits;

pub const TABLE: &str = "parameters";
const FUNCTIONS: [&str; 4] = ["min", "max", "round", "sqrt"];

/// The value of each, and whether a formula uses it.
type Parameters = IndexMap<String, (f64, bool)>;

/// Replaces every formula by its value. Returns what to warn of.
pub fn substitute(root: &mut Value) -> Checked<Vec<Mistake>> {
    let (key, mut parameters) = (Key::top(TABLE), Parameters::new());
    let declared = match root.as_table_mut().and_then(|it| it.remove(TABLE)) {
        None => return Ok(Vec::new()),
        Some(Value::Table(declared)) => declared,
        Some(_) => return Err(key.mistake("expected a table of names and numbers")),
    };
    for (name, mut value) in declared {
        let key = key.field(&name);
        if name.is_empty() || !name.chars().all(is_of_a_name) {
            return Err(key.mistake("needs a name of letters, digits and `_`"));
        }
        replace(&mut value, &key, &mut parameters)?;
        let number = value.as_float().or(value.as_integer().map(|it| it as f64));
        let number = number.filter(|it| !it.is_nan());
        let mistake = || key.mistake("expected a number, or a formula of the parameters above it");
        parameters.insert(name, (number.ok_or_else(mistake)?, false));
    }
    replace(root, &Key::default(), &mut parameters)?;
    let unused = parameters.iter().filter(|(_, (_, is_used))| !is_used);
    let warning = |name| key.field(name).mistake(format!("is not used: no formula has ${name}"));
    Ok(unused.map(|it| warning(it.0)).collect())
}

fn is_of_a_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// A `$` within a word is that of a layer in a drawing.
fn is_formula(text: &str) -> bool {
    text.split_once('$').is_some_and(|(before, _)| !before.ends_with(char::is_alphanumeric))
}

fn replace(value: &mut Value, key: &Key, parameters: &mut Parameters) -> Checked<()> {
    match value {
        Value::Array(items) => (items.iter_mut().enumerate())
            .try_for_each(|(index, it)| replace(it, &key.item(index), parameters)),
        Value::Table(table) => (table.iter_mut())
            .filter(|(field, it)| {
                !(it.is_str() && ["name", "file", "floor"].contains(&field.as_str()))
            })
            .try_for_each(|(field, it)| replace(it, &key.field(field), parameters)),
        Value::String(text) if is_formula(text) => {
            let number = Formula { rest: text, key, parameters }.whole()?;
            // So that 0.1 × 30 people are a whole number of them.
            let is_whole = (number - number.round()).abs() < 1e-9 && number.abs() < 1e15;
            *value = if is_whole { (number.round() as i64).into() } else { number.into() };
            Ok(())
        }
        _ => Ok(()),
    }
}

struct Formula<'a> {
    /// What has not been read yet.
    rest: &'a str,
    key: &'a Key,
    parameters: &'a mut Parameters,
}

impl<'a> Formula<'a> {
    fn whole(mut self) -> Checked<f64> {
        let value = self.sum(0)?;
        match self.rest.trim() {
            "" if value.is_nan() => Err(self.key.mistake("its formula has no value")),
            "" => Ok(value),
            _ => Err(self.expected("one of + - * /")),
        }
    }

    fn sum(&mut self, depth: usize) -> Checked<f64> {
        let mut value = self.product(depth)?;
        while let Some(sign) = self.take("+-") {
            value += if sign == '+' { 1.0 } else { -1.0 } * self.product(depth)?;
        }
        Ok(value)
    }

    fn product(&mut self, depth: usize) -> Checked<f64> {
        let mut value = self.factor(depth)?;
        while let Some(sign) = self.take("*/") {
            value = match (sign, self.factor(depth)?) {
                ('*', other) => value * other,
                (_, 0.0) => return Err(self.key.mistake("its formula divides by zero")),
                (_, other) => value / other,
            };
        }
        Ok(value)
    }

    fn factor(&mut self, depth: usize) -> Checked<f64> {
        if depth > limits::NESTING {
            return Err(self
                .key
                .mistake(format!("its formula is nested over {} deep", limits::NESTING)));
        }
        match self.take("-($") {
            Some('-') => Ok(-self.factor(depth + 1)?),
            Some('(') => self.sum(depth + 1).and_then(|value| self.need(")").map(|()| value)),
            Some(_) => {
                let name = self.word(is_of_a_name);
                let Some((value, is_used)) = self.parameters.get_mut(name) else {
                    return Err(self.key.unknown(
                        "parameter",
                        name,
                        &Vec::from_iter(self.parameters.keys()),
                    ));
                };
                *is_used = true;
                Ok(*value)
            }
            None if self.rest.starts_with(char::is_alphabetic) => self.call(depth + 1),
            None => {
                let mistake = self.expected("a number or a $name");
                self.word(|it| it.is_ascii_digit() || it == '.').parse().map_err(|_| mistake)
            }
        }
    }

    fn call(&mut self, depth: usize) -> Checked<f64> {
        let name = self.word(is_of_a_name);
        if self.parameters.contains_key(name) && !FUNCTIONS.contains(&name) {
            return Err(self.key.mistake(format!("its formula lacks the $ of ${name}")));
        } else if !FUNCTIONS.contains(&name) {
            return Err(self.key.unknown("function", name, &FUNCTIONS));
        }
        self.need("(")?;
        let first = self.sum(depth)?;
        let value = match name {
            "round" => first.round(),
            "sqrt" if first < 0.0 => return Err(self.key.mistake("its formula has no value")),
            "sqrt" => first.sqrt(),
            _ => {
                self.need(",")?;
                let second = self.sum(depth)?;
                if name == "min" { first.min(second) } else { first.max(second) }
            }
        };
        self.need(")").map(|()| value)
    }

    /// The next sign, if it is one of these.
    fn take(&mut self, signs: &str) -> Option<char> {
        self.rest = self.rest.trim_start();
        let sign = self.rest.chars().next().filter(|&it| signs.contains(it))?;
        self.rest = &self.rest[1..];
        Some(sign)
    }

    fn need(&mut self, sign: &str) -> Checked<()> {
        self.take(sign).map(drop).ok_or_else(|| self.expected(&format!("`{sign}`")))
    }

    fn word(&mut self, belongs: fn(char) -> bool) -> &'a str {
        let (word, rest) =
            self.rest.split_at(self.rest.find(|it| !belongs(it)).unwrap_or(self.rest.len()));
        self.rest = rest;
        word
    }

    fn expected(&self, what: &str) -> Mistake {
        let place = match String::from_iter(self.rest.trim().chars().take(20)) {
            rest if rest.is_empty() => "at its end".to_owned(),
            rest => format!("before `{}`", rest.escape_debug()),
        };
        self.key.mistake(format!("its formula needs {what} {place}"))
    }
}
