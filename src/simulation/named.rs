//! Lists of results that JSON holds as objects, by the names of their items.

use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub trait Named {
    fn name(&self) -> &str;

    fn named(self, name: String) -> Self;
}

/// Implements [`Named`] for structs with a field `name`.
macro_rules! named {
    ($($type:ty),*) => {
        $(impl $crate::simulation::named::Named for $type {
            fn name(&self) -> &str {
                &self.name
            }

            fn named(self, name: String) -> Self {
                Self { name, ..self }
            }
        })*
    };
}
pub(super) use named;

pub fn serialize<S: Serializer>(
    items: &[impl Named + Serialize],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(items.iter().map(|item| (item.name(), item)))
}

pub fn deserialize<'de, T: Named + Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    let items = IndexMap::<String, T>::deserialize(deserializer)?;
    Ok(items.into_iter().map(|(name, item)| item.named(name)).collect())
}
