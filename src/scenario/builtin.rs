//! The scenarios that are embedded in the binary.

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../scenarios/", $name, ".toml")))),*]
    };
}

/// Each one's name and text, the quickest to run first.
const ALL: &[(&str, &str)] = embed![
    "room",
    "room-of-60",
    "meeting",
    "piazza",
    "disturbed",
    "counterflow",
    "concert-hall",
    "corridor-fire",
    "two-doors",
    "turnstiles",
    "families",
    "museum",
    "hall",
    "hall-724",
    "open-square",
    "stadium",
    "stadium-fire"
];

pub fn names() -> Vec<&'static str> {
    ALL.iter().map(|(name, _)| *name).collect()
}

pub fn text(name: &str) -> Option<&'static str> {
    ALL.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}
