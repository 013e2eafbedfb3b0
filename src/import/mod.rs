//! Other tools' files, read as a [`Plan`] in meters. It knows nothing of scenarios but their text.

mod archive;
pub mod arrivals;
pub mod building;
mod doubt;
pub mod draft;
mod dwg;
mod dxf;
pub mod fds;
mod footprint;
#[cfg(feature = "ifc")]
mod ifc;
mod jupedsim;
mod mask;
mod mend;
mod movingai;
pub mod notes;
mod picture;
mod plan;
pub mod positions;
mod project;
pub mod section;
pub mod sites;
mod steersuite;
mod table;
pub mod text;
pub mod units;
mod vadere;
mod walls;
pub mod wkt;

use std::path::Path;

use building::{Building, Recipe};
use draft::Draft;
#[cfg(feature = "ifc")]
use ifc::read as read_model;
use notes::Kind;
pub use plan::{Place, Plan, Symbols};
pub use project::CONFIG as PROJECT_CONFIG;

use crate::error::{Error, Result};
use crate::{geometry, limits};

/// The profile of a draft, unless another is asked for.
pub const PROFILE: &str = "measured";
/// The help for a file that ends too early.
const CUT_SHORT: &str = "was the file cut short?";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Wkt,
    Dxf,
    Png,
    Vadere,
    MovingAi,
    SteerSuite,
    Ifc,
    GeoJson,
    Osm,
    /// Of JuPedSim's web app.
    Project,
}

impl Format {
    const ENDINGS: [(&str, Self); 12] = [
        ("wkt", Self::Wkt),
        ("dxf", Self::Dxf),
        ("png", Self::Png),
        ("scenario", Self::Vadere),
        ("map", Self::MovingAi),
        ("xml", Self::SteerSuite),
        ("dwg", Self::Dxf),
        ("ifc", Self::Ifc),
        ("ifczip", Self::Ifc),
        ("geojson", Self::GeoJson),
        ("osm", Self::Osm),
        ("zip", Self::Project),
    ];

    pub fn of(path: &Path) -> Result<Self> {
        if path.ends_with(project::CONFIG) || path.join(project::CONFIG).is_file() {
            return Ok(Self::Project);
        }
        if path.to_string_lossy().to_lowercase().ends_with(".ifc.zip") {
            return Ok(Self::Ifc);
        }
        let found = Self::ENDINGS.iter().find(|(known, _)| *known == ending(path));
        found.map(|(_, format)| *format).ok_or_else(|| {
            let known = "the name of a plan ends in .ifc, .ifczip, .dxf, .dwg, .wkt, .png, .geojson, .osm, .zip (JuPedSim), .scenario (Vadere), .map (Moving AI) or .xml (SteerSuite)";
            Error::input(format!("{}: is not a kind of plan that can be read", path.display())).help(advice(path).unwrap_or(known))
        })
    }

    pub fn is_a_map(self) -> bool {
        matches!(self, Self::GeoJson | Self::Osm)
    }
}

/// What the user says about a file. Where a drawing has layers, a picture has colors and a map has
/// tags.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// Meters per unit, pixel or map cell.
    pub scale: Option<f64>,
    /// The meters per cell of a Moving AI map, unless `scale` is given.
    pub cell_size: f64,
    /// The layers or colors of the walls.
    pub walls: Vec<String>,
    /// The layers of the exits.
    pub exits: Vec<String>,
    /// The layers of doors, of stairs and of rooms.
    pub doors: Vec<String>,
    pub stairs: Vec<String>,
    pub rooms: Vec<String>,
    /// If a drawing shows several floors: the layers of this one, and its corners in meters.
    pub within: Vec<String>,
    pub region: Option<[glam::DVec2; 2]>,
    pub is_one_of_several: bool,
    /// The name of a model's floor.
    pub floor: Option<String>,
    /// The longitude and the latitude of (0, 0).
    pub origin: Option<[f64; 2]>,
    /// If there are any, the plan's floor is just what is drawn on these layers or in these colors.
    pub only: Vec<String>,
    /// By how much a color's red, green or blue may differ.
    pub tolerance: Option<u8>,
    /// Whether the gaps in the outer wall are looked for. A plan read as a shape needs none.
    pub finds_openings: bool,
}

impl Options {
    /// Whether it names layers that only a drawing has.
    fn names_symbols(&self) -> bool {
        [&self.doors, &self.stairs, &self.rooms, &self.within].iter().any(|it| !it.is_empty())
            || self.region.is_some()
    }

    fn names_parts(&self) -> bool {
        self.names_symbols()
            || [&self.walls, &self.exits, &self.only].iter().any(|it| !it.is_empty())
    }
}

pub fn read(path: &Path, options: &Options) -> Result<Plan> {
    let format = Format::of(path)?;
    let in_file = |error: Error| error.within(path.display());
    let has_parts = format == Format::Dxf
        || (format == Format::Png || format.is_a_map()) && !options.names_symbols();
    if options.names_parts() && !has_parts {
        return Err(in_file(Error::input(
            "only DXF files have layers, and only pictures have colors",
        )));
    }
    if options.floor.is_some() && format != Format::Ifc {
        return Err(in_file(Error::input("only IFC models have floors")));
    }
    if options.scale.is_some() && [Format::Ifc, Format::Project].contains(&format) {
        return Err(in_file(Error::input("has a unit of its own, and takes no other")));
    }
    let content = || text::read(path).map(|text| text.content);
    let plan = match format {
        Format::Wkt => wkt::read(&content()?, options),
        Format::Dxf => dxf::read(&drawing_text(path)?, options),
        Format::Png => picture::read(&text::bytes(path)?, options),
        Format::Vadere => vadere::read(&content()?, options),
        Format::MovingAi => movingai::read(&content()?, options),
        Format::SteerSuite => steersuite::read(&content()?, options),
        Format::Ifc => read_model(path, true)?.into_plan(options.floor.as_deref()),
        Format::GeoJson | Format::Osm => sites::read(&content()?, format, options),
        Format::Project => return project::read(path, options),
    };
    plan.and_then(Plan::finish).map_err(in_file)
}

/// A DWG or a binary DXF file is turned into text first.
fn drawing_text(path: &Path) -> Result<String> {
    let mut bytes = text::bytes(path)?;
    if dwg::is_binary(&bytes) {
        bytes = dwg::as_dxf(bytes).map_err(|error| error.within(path.display()))?;
    }
    Ok(text::decode(&bytes, path.display(), dxf::encoding(&bytes))?.content)
}

/// The layers of a drawing that are likely to hold its walls, unless it says what is walkable.
#[cfg(feature = "window")]
pub fn guess_walls(path: &Path) -> Result<Vec<String>> {
    dxf::guess_walls(&drawing_text(path)?).map_err(|error| error.within(path.display()))
}

/// The files of the recipe are relative to `folder`.
pub fn read_building(recipe: &Recipe, folder: &Path) -> Result<Building> {
    let paths = Vec::from_iter(recipe.sheets.iter().map(|it| folder.join(&it.file)));
    if paths.is_empty() || paths.len() > limits::FLOORS {
        return Err(Error::input(format!(
            "needs a `file`, or from 1 to {} `floors`",
            limits::FLOORS
        )));
    }
    match paths.iter().find(|it| Format::of(it).is_ok_and(|it| it == Format::Ifc)) {
        None => building::drawings::read(recipe, &paths),
        Some(path) => {
            let (sheet, options) = (&recipe.sheets[0], &recipe.options);
            if paths.len() > 1
                || options.names_parts()
                || options.scale.or(recipe.story_height).is_some()
                || sheet.region.is_some()
                || !sheet.layers.is_empty()
            {
                let cause = "is a model, which has its own floors and unit, and no layers";
                return Err(Error::input(cause)
                    .within(path.display())
                    .help("give just that one file"));
            }
            read_model(path, !recipe.clears_furniture)
        }
    }
}

#[cfg(not(feature = "ifc"))]
fn read_model(path: &Path, _: bool) -> Result<Building> {
    Err(Error::input(format!("{}: this build lacks the feature `ifc`", path.display())))
}

/// Like [`read`], for a file that is meant as a whole floor, and so has to be of a likely size.
pub fn read_whole(path: &Path, options: &Options) -> Result<Plan> {
    let options = &Options { finds_openings: true, ..options.clone() };
    let (mut plan, format) = (read(path, options)?, Format::of(path)?);
    if options.scale.is_none() && format != Format::MovingAi {
        let size = geometry::size(&plan.walkable);
        units::check_size(size, plan.scale).map_err(|error| error.within(path.display()))?;
        let has_units = [Format::Dxf, Format::Wkt].contains(&format);
        let by_doors = has_units.then(|| doubt::by_doors(&plan, path, options)).flatten();
        plan.unit_doubt = by_doors.or_else(|| units::doubt(size));
    }
    Ok(plan)
}

/// The text of the scenario that a plan is by itself, and what to warn of. Unless it is for a
/// draft, the plan needs exits and people.
pub fn as_scenario(
    path: &Path,
    options: &Options,
    is_draft: bool,
) -> Result<(String, Vec<String>)> {
    let name = path.display();
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    if Format::of(path)? == Format::Ifc {
        let sheets = vec![building::Sheet { file: file.into(), ..Default::default() }];
        let (recipe, building) =
            (&Recipe { sheets, ..Default::default() }, &read_model(path, true)?);
        let draft = building::draft::Draft {
            building,
            recipe,
            profile: PROFILE,
            exits: &[],
            is_standalone: false,
        };
        return Ok((draft.write(&Default::default())?.0, Vec::new()));
    }
    let plan = read_whole(path, options)?;
    if !is_draft && (plan.lacks_exits() || plan.crowds.is_empty()) {
        let lack = if plan.lacks_exits() { "exits" } else { "people" };
        return Err(Error::input(format!("{name}: has no {lack}")).help(format!(
            "`throng import {name} -o plan.toml` makes a scenario that you can add them to"
        )));
    }
    let draft = Draft {
        plan: &plan,
        format: Format::of(path)?,
        options,
        file: &file,
        is_standalone: false,
        people: None,
        profile: PROFILE,
    };
    // The scenario warns of the floor itself, and of what it lacks.
    let notes = draft.notes();
    let doubts = notes.iter().filter(|(kind, text)| {
        *kind == Kind::Skipped
            || *kind == Kind::Assumed && !plan.steers()
            || *kind == Kind::ToDo && !text.starts_with("add ")
    });
    Ok((
        draft.to_string(),
        doubts.map(|(kind, text)| format!("{name}: {}", kind.label(text))).collect(),
    ))
}

/// A file that is no text may be a drawing in a format that is not read.
pub fn explain_ending(path: &Path, error: Error) -> Error {
    advice(path).filter(|_| path.is_file()).into_iter().fold(error, Error::help)
}

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn advice(path: &Path) -> Option<&'static str> {
    Some(match ending(path).as_str() {
        "dwf" | "dgn" => "export the floor as DXF",
        "rvt" | "pln" | "skp" | "nwd" | "ifcxml" => "export the model as IFC",
        "pbf" | "shp" | "kml" | "kmz" | "gpkg" => "export the site as GeoJSON",
        "json" => {
            "the name of a GeoJSON file ends in .geojson, and that of a JuPedSim project is config.json"
        }
        "jpg" | "jpeg" | "pdf" | "svg" | "bmp" | "tif" | "tiff" => "export it as PNG",
        "scen" => "it holds queries; the plan is the .map file that it names",
        "csv" => "start positions go into a crowd, as positions = { file = \"people.csv\" }",
        "xls" | "xlsx" | "ods" => "save it as CSV",
        _ => return None,
    })
}

/// A mistake on a line of the file, counted from 1.
fn at_line(line: usize, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("line {line}: {cause}"))
}

/// The start of something that a file holds, fit to be shown in a message.
fn quoted(text: &str) -> String {
    const LONGEST: usize = 80;
    let shown = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c });
    let more = if text.chars().nth(LONGEST).is_some() { "..." } else { "" };
    format!("`{}{more}`", String::from_iter(shown))
}
