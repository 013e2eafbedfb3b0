//! Turns parsed TOML into the types of [`super::format`], and serde's complaints into plain words.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, IntoDeserializer, MapAccess, SeqAccess, Visitor};

use super::mistake::{Checked, Key, Mistake, Segment};

pub fn read<T: de::DeserializeOwned>(value: toml::Value) -> Checked<T> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        let key = error.path().iter().fold(Key::default(), |key, segment| match segment {
            serde_path_to_error::Segment::Seq { index } => key.item(*index),
            serde_path_to_error::Segment::Map { key: field } => key.field(field),
            _ => key,
        });
        in_plain_words(&key, error.inner().message())
    })
}

fn in_plain_words(key: &Key, message: &str) -> Mistake {
    let (found, expected) = message.rsplit_once(", expected ").unwrap_or((message, ""));
    let name = found.split('`').nth(1).unwrap_or_default();
    let known: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
    let expected = match expected {
        "f64" => "a number",
        "u64" => "a whole number from 0",
        "a boolean" => "true or false",
        "a string" | "string only" | "string or table" => "text in quotes",
        "a sequence" => "a list in [ ]",
        other => other,
    }
    .replace("an array of length", "a list of")
    .replace("fewer elements in array", "fewer");

    if found.starts_with("unknown field") {
        let mistake = key.unknown("key", name, &known);
        match name {
            "version" | "extends" | "seed" | "time_limit" => {
                mistake.help("it belongs at the top of the file, above every [table]")
            }
            "profile" | "congestion" | "cell_size" => {
                mistake.help(format!("it belongs in [model], as `model.{name}`"))
            }
            "radius" if known.contains(&"inner_radius") => {
                mistake.help("did you mean `inner_radius`?")
            }
            _ => mistake,
        }
    } else if found.starts_with("unknown variant") {
        key.unknown("value", name, &known)
    } else if found.starts_with("missing field") {
        key.mistake(format!("the key `{name}` is missing"))
    } else if let Some(length) = found.strip_prefix("invalid length ") {
        key.mistake(format!("has {length} values, but expected {expected}"))
    } else if let Some((_, found)) = found.split_once(": ") {
        let found = match found {
            "sequence" => "a list".to_owned(),
            "map" => "a table".to_owned(),
            "unit variant" => "something else".to_owned(),
            _ => found.replacen("string", "the text", 1).replacen("floating point", "number", 1),
        };
        let mistake = key.mistake(format!("expected {expected}, but found {found}"));
        match key.0.last() {
            Some(Segment::Field(field)) if field == "positions" => {
                mistake.help("write [[x, y], ...], or { file = \"people.csv\" }")
            }
            _ if found.contains('$') && expected == "a number" => {
                mistake.help("a formula needs its names declared under [parameters]")
            }
            _ if found == "a list" && expected == "a number" => {
                mistake.help("a range is written as { uniform = [0, 30] }")
            }
            _ => mistake,
        }
    } else {
        key.mistake(message)
    }
}

/// Declares a struct that is read from a table alone, and says so in the given words.
///
/// A derived struct would also take a list, field by field, so that `area = [0, 0, 5, 5]` would
/// get a baffling complaint about its first number.
macro_rules! table {
    ($expecting:literal, $(#[$attribute:meta])* pub struct $name:ident $fields:tt) => {
        #[derive(Clone, Debug, Deserialize, JsonSchema)]
        #[serde(remote = "Self", deny_unknown_fields)]
        #[schemars(!remote)]
        $(#[$attribute])*
        pub struct $name $fields

        impl $crate::scenario::reading::Table for $name {
            const EXPECTING: &str = $expecting;

            fn from_fields<'de, D: serde::Deserializer<'de>>(fields: D) -> Result<Self, D::Error> {
                Self::deserialize(fields)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
                value.deserialize_map($crate::scenario::reading::TableVisitor(std::marker::PhantomData))
            }
        }
    };
}
pub(super) use table;

pub trait Table: Sized {
    const EXPECTING: &str;

    fn from_fields<'de, D: Deserializer<'de>>(fields: D) -> Result<Self, D::Error>;
}

pub struct TableVisitor<T>(pub PhantomData<T>);

impl<'de, T: Table> Visitor<'de> for TableVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(T::EXPECTING)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        T::from_fields(MapAccessDeserializer::new(map))
    }
}

/// A list of tables. A lone table stands for a list of one.
#[derive(Clone, Debug)]
pub struct List<T>(Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<'de, T: Table + Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
        struct OneOrMany<T>(PhantomData<T>);

        impl<'de, T: Table + Deserialize<'de>> Visitor<'de> for OneOrMany<T> {
            type Value = Vec<T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(T::EXPECTING)
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Vec<T>, A::Error> {
                Ok(vec![T::from_fields(MapAccessDeserializer::new(map))?])
            }

            fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Vec<T>, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(items))
            }
        }

        value.deserialize_any(OneOrMany(PhantomData)).map(Self)
    }
}

impl<T: JsonSchema> JsonSchema for List<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> std::borrow::Cow<'static, str> {
        format!("List of {}", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        Plain::<Vec<T>, T>::json_schema(generator)
    }
}

/// A list of texts. A lone text stands for a list of one.
pub type Words = List<String>;

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(value)? {
            toml::Value::String(lone) => Ok(Self(vec![lone])),
            list => list
                .try_into()
                .map(Self)
                .map_err(|it: toml::de::Error| de::Error::custom(it.message())),
        }
    }
}

// A plain value, or a table that says more. A doc comment would end up in the JSON Schema.
#[derive(Clone, Debug, JsonSchema)]
#[schemars(untagged, inline)]
pub enum Plain<V, T> {
    Value(V),
    Table(T),
}

impl<'de, V: Deserialize<'de>, T: Deserialize<'de>> Deserialize<'de> for Plain<V, T> {
    fn deserialize<D: Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
        struct Either<V, T>(PhantomData<(V, T)>);

        impl<'de, V: Deserialize<'de>, T: Deserialize<'de>> Visitor<'de> for Either<V, T> {
            type Value = Plain<V, T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("one value, or a table such as { uniform = [0, 30] } or { east = 0.7, west = 0.3 }")
            }

            fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self::Value, E> {
                V::deserialize(number.into_deserializer()).map(Plain::Value)
            }

            fn visit_f64<E: de::Error>(self, number: f64) -> Result<Self::Value, E> {
                V::deserialize(number.into_deserializer()).map(Plain::Value)
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
                V::deserialize(text.into_deserializer()).map(Plain::Value)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
                V::deserialize(SeqAccessDeserializer::new(items)).map(Plain::Value)
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map)).map(Plain::Table)
            }
        }

        value.deserialize_any(Either(PhantomData))
    }
}
