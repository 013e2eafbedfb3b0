//! Guesses from their names which layers hold walls, doors, stairs and rooms.

use super::drawing::Drawing;
use crate::error::Result;

/// Each flag, with parts of the names of its layers. The first that fits counts, and one without a flag rules out.
const HINTS: [(&str, &str); 5] = [
    ("", "anno text dim note hatch patt schraff tag symb legend title demo"),
    ("--doors", "door tür tuer porte deur puerta"),
    ("--stairs", "stair strs trepp escalier trap escalera"),
    ("--walls", "wall wand wänd mur pared glaz window fenster fenetre col stütz stuetz pilar"),
    ("--rooms", "room area raum räum space local"),
];

/// Such as `--walls 'A-WALL,A-GLAZ' --doors 'A-DOOR'`.
pub fn flags(drawing: &Drawing) -> Result<Option<String>> {
    let shown = || drawing.layers.iter().filter(|it| !it.1.is_frozen);
    let flag_of = |key: &str| {
        HINTS.iter().find(|it| it.1.split(' ').any(|word| key.contains(word))).map(|it| it.0)
    };
    let layers = |flag| {
        Vec::from_iter(
            shown().filter(|it| flag_of(it.0) == Some(flag)).take(8).map(|it| &it.1.name[..]),
        )
    };
    let mut walls = layers("--walls");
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
        let others = shown().filter(|it| flag_of(it.0).is_none() && length(it.0) > 0.0);
        walls.extend(
            others.max_by(|a, b| length(a.0).total_cmp(&length(b.0))).map(|it| &it.1.name[..]),
        );
    }
    let others = ["--doors", "--stairs", "--rooms"].map(|flag| (flag, layers(flag)));
    let is_found = !walls.is_empty();
    let flags = [("--walls", walls)].into_iter().chain(others).filter(|it| !it.1.is_empty());
    let flags = flags.map(|(flag, layers)| {
        format!(
            "{flag} '{}'",
            layers.join(",").replace(|it: char| it.is_control() || it == '\'', "?")
        )
    });
    Ok(is_found.then(|| Vec::from_iter(flags).join(" ")))
}
