//! Where the items of a building are written, and what was guessed in reading it.

use super::mistake::{Key, Mistake, Segment};

/// What a scenario owes to its building.
#[derive(Clone, Debug, Default)]
pub struct Import {
    /// For each list, where each of its items is written.
    pub(super) origins: Vec<(&'static str, Vec<Key>)>,
    /// What was taken for granted or left out, each as a sentence.
    pub guesses: Vec<String>,
}

impl Import {
    /// With the key under which the user knows its item.
    pub fn place(&self, mistake: &Mistake) -> Mistake {
        let [Segment::Field(list), Segment::Item(index), rest @ ..] = &mistake.key.0[..] else {
            return mistake.clone();
        };
        let origin = self.origins.iter().find(|it| it.0 == list).and_then(|it| it.1.get(*index));
        Mistake {
            key: origin.map_or(mistake.key.clone(), |it| Key([&it.0, rest].concat())),
            ..mistake.clone()
        }
    }
}
