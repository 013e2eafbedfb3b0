//! Guesses from their names which layers hold walls, doors, stairs and rooms.

use super::drawing::Drawing;
use crate::error::Result;

/// Each flag, with words that the names of its layers may contain. The first row that fits counts,
/// and the row without a flag is for layers that are never suggested.
const HINTS: [(&str, &str); 5] = [
    ("", "anno text dim note hatch patt schraff tag symb legend title demo"),
    ("--doors", "door tür tuer porte deur puerta"),
    ("--stairs", "stair strs trepp escalier trap escalera"),
    ("--walls", "wall wand wänd mur pared glaz window fenster fenetre col stütz stuetz pilar"),
    ("--rooms", "room area raum räum space local"),
];

fn shown<'a>(drawing: &'a Drawing) -> impl Iterator<Item = (&'a String, &'a str)> {
    drawing.layers.iter().filter(|it| !it.1.is_frozen).map(|(key, layer)| (key, &layer.name[..]))
}

fn flag_of(key: &str) -> Option<&'static str> {
    HINTS.iter().find(|it| it.1.split(' ').any(|word| key.contains(word))).map(|it| it.0)
}

fn layers<'a>(drawing: &'a Drawing, flag: &str) -> Vec<&'a str> {
    shown(drawing).filter(|it| flag_of(it.0) == Some(flag)).map(|it| it.1).collect()
}

/// The names of the layers that are likely to hold walls.
pub fn walls<'a>(drawing: &'a Drawing) -> Result<Vec<&'a str>> {
    let mut walls = layers(drawing, "--walls");
    if walls.is_empty() {
        // Failing that, the walls are where the most is drawn.
        let mut lengths = indexmap::IndexMap::<String, f64>::new();
        drawing.visit(&mut |shown| {
            let length = |it: super::entities::Drawn| {
                it.paths().flat_map(|it| it.windows(2)).map(|it| it[0].distance(it[1])).sum::<f64>()
            };
            *lengths.entry(shown.layer.clone()).or_default() +=
                shown.drawn().map(length).filter(|it| it.is_finite()).unwrap_or(0.0);
            Ok(())
        })?;
        let length = |key: &String| lengths.get(key).copied().unwrap_or(0.0);
        let others = shown(drawing).filter(|it| flag_of(it.0).is_none() && length(it.0) > 0.0);
        walls.extend(others.max_by(|a, b| length(a.0).total_cmp(&length(b.0))).map(|it| it.1));
    }
    Ok(walls)
}

/// Such as `--walls 'A-WALL,A-GLAZ' --doors 'A-DOOR'`.
pub fn flags(drawing: &Drawing) -> Result<Option<String>> {
    let walls = walls(drawing)?;
    let others = ["--doors", "--stairs", "--rooms"].map(|flag| (flag, layers(drawing, flag)));
    let is_found = !walls.is_empty();
    let flags = [("--walls", walls)].into_iter().chain(others).filter(|it| !it.1.is_empty());
    let flags = flags.map(|(flag, layers)| {
        format!(
            "{flag} '{}'",
            layers[..layers.len().min(8)]
                .join(",")
                .replace(|it: char| it.is_control() || it == '\'', "?")
        )
    });
    Ok(is_found.then(|| Vec::from_iter(flags).join(" ")))
}
