//! The scenarios that are embedded in the binary.

macro_rules! embed {
    ($($folder:literal: $($name:literal),*;)*) => {
        &[$($(($name, include_str!(concat!("../../", $folder, "/", $name, ".toml")))),*),*]
    };
}

/// Each one's name and text.
const ALL: &[(&str, &str)] = embed![
    "scenarios": "room", "room-of-60", "meeting", "piazza", "disturbed", "counterflow",
        "concert-hall", "corridor-fire", "two-doors", "turnstiles", "families", "museum", "station",
        "tower", "school", "doorway", "standoff", "station-up-close", "field", "hall", "hall-724", "open-square", "stadium", "stadium-fire",
        "million", "hotel", "festival", "festival-50000", "green-guide", "nfpa-130", "imo-congestion",
        "office-fire", "tower-lifts", "metro", "ward", "gate";
    "scenarios/validation": "rimea-1", "rimea-2", "rimea-3", "rimea-4", "rimea-5", "rimea-6",
        "rimea-7", "rimea-8", "rimea-9", "rimea-10", "rimea-11", "rimea-12", "rimea-13", "rimea-14",
        "rimea-15", "rimea-16", "imo-4", "bottleneck", "two-way";
];

pub fn names() -> Vec<&'static str> {
    ALL.iter().map(|(name, _)| *name).collect()
}

pub fn text(name: &str) -> Option<&'static str> {
    ALL.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}
