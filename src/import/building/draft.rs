//! Writes the short scenario that refers to a building's files.

use toml_edit::Value;

use super::{Building, Recipe, Sheet, sections};
use crate::error::Result;
use crate::import::draft::{commented, listing, model_section};
use crate::import::notes::{Kind, Notes};
use crate::import::section::{Section, exact, number, numbers, shapes};
use crate::import::{Place, units};
use crate::toml_text::{WIDTH, inline, list};

/// So many lines of the notes are repeated in the scenario.
const LINES_OF_NOTES: usize = 18;

pub struct Draft<'a> {
    pub building: &'a Building,
    pub recipe: &'a Recipe,
    pub profile: &'a str,
    /// The exits that the user adds on the ground floor.
    pub exits: &'a [Place],
    /// Whether all is written out, so that the files are not needed.
    pub is_standalone: bool,
}

impl Draft<'_> {
    /// The scenario's text, and all notes, with the caller's `more` among them.
    pub fn write(&self, more: &Notes) -> Result<(String, Notes)> {
        let (mut building, mut notes) = (self.building.clone(), Notes::default());
        building.skip(&self.recipe.skip)?;
        building.floors[0].exits.extend(self.exits.iter().cloned());
        building.inventory(&mut notes);
        building.notes.iter().chain(more.iter()).for_each(|(kind, text)| notes.add(kind, text));
        let mut shape = |region: &_| if self.is_standalone { shapes(region) } else { "".into() };
        let all = sections::text(&building, self.recipe, &mut shape, &mut notes)?;
        notes.count(Kind::Assumed, building.lifts.len(), "lift", " to be out of use");

        let first = std::path::Path::new(&self.recipe.sheets[0].file);
        let name =
            first.file_stem().unwrap_or_default().to_string_lossy().replace(char::is_control, " ");
        let top = Section::top().with("version", 1).with("name", name);
        let mut text = format!("{}\n{top}\n{}", heading(&notes), model_section(self.profile));
        if self.is_standalone {
            text += &all;
        } else {
            text += &format!("\n{}", self.section());
            self.exits.iter().for_each(|it| text += &format!("\n{}", Section::place("exits", it)));
        }
        for lift in building.lifts.iter().take(2) {
            let section = Section::item_of("lifts")
                .with("area", shapes(&lift.lobby))
                .with("capacity", 8)
                .with("speed", 1);
            text += &format!(
                "\n# For a lift that people may use, put in its figures and take the # off.\n{}",
                commented(section)
            );
        }
        Ok((text, notes))
    }

    fn section(&self) -> Section {
        let Recipe { sheets, options, .. } = self.recipe;
        let has_one_file = sheets.iter().all(|it| it.file == sheets[0].file);
        let floor = |sheet: &Sheet| {
            let keys = [
                sheet.name.as_ref().map(|it| ("name", it.into())),
                (!has_one_file).then(|| ("file", Value::from(&sheet.file))),
                (!sheet.layers.is_empty()).then(|| ("layers", list(&sheet.layers))),
                sheet.region.map(|[low, high]| ("region", numbers([low.x, low.y, high.x, high.y]))),
            ];
            inline(keys.into_iter().flatten())
        };
        let words = |words: &[String]| (!words.is_empty()).then(|| list(words));
        let has_floors =
            sheets.len() > 1 || sheets[0].region.is_some() || !sheets[0].layers.is_empty();
        let unit = options.scale.and_then(units::name);
        let factors = &self.recipe.load_factors;
        Section::named("building")
            .with_any("file", has_one_file.then_some(&sheets[0].file))
            .with_any("floors", has_floors.then(|| list(sheets.iter().map(floor))))
            .with_any("story_height", self.recipe.story_height.map(number))
            .with_any("unit", unit)
            .with_any("scale", options.scale.filter(|_| unit.is_none()).map(exact))
            .with_any("walls", words(&options.walls))
            .with_any("doors", words(&options.doors))
            .with_any("stairs", words(&options.stairs))
            .with_any("rooms", words(&options.rooms))
            .with_any("exits", words(&options.exits))
            .with_any("people", self.recipe.people.map(i64::from))
            .with_any(
                "load_factors",
                (!factors.is_empty())
                    .then(|| inline(factors.iter().map(|it| (&it.0[..], exact(it.1))))),
            )
            .with_any("skip", words(&self.recipe.skip))
    }
}

/// What is doubtful, as a comment.
fn heading(notes: &Notes) -> String {
    let mut doubts = Notes::default();
    notes
        .iter()
        .filter(|it| it.0 != Kind::Took && it.0 != Kind::Skipped)
        .for_each(|(kind, text)| doubts.add(kind, text));
    let listing = listing(&doubts, WIDTH - 2);
    let mut lines = Vec::from_iter(listing.lines());
    if lines.len() > LINES_OF_NOTES {
        lines.truncate(LINES_OF_NOTES);
        lines.push("  ... A report lists them all.");
    }
    commented(format!(
        "Made by `throng import`. Units are meters and seconds.\n\n{}",
        lines.join("\n")
    ))
}
