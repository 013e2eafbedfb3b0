//! `throng import`: from another tool's file to a scenario.

use std::path::{Component, Path, PathBuf};

use glam::DVec2;

use super::arguments::corners;
use super::{Outcome, console};
use crate::error::{Error, Result};
use crate::import::building::{self, Recipe, Sheet};
use crate::import::draft::{self, Draft};
use crate::import::notes::{Kind, Notes};
use crate::import::{self, Format, Options, Place, Plan, units};
use crate::output::file::{PendingFile, protect};
use crate::scenario::{Scenario, profile};
use crate::world::World;
use crate::{geometry, limits};

#[derive(clap::Args)]
pub struct Arguments {
    /// An IFC model; a .dxf or .dwg drawing, or one for each floor from the lowest up; a .geojson or .osm map; a JuPedSim
    /// project; or a .wkt, .png, .scenario (Vadere), .map (Moving AI) or .xml (SteerSuite) file
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The scenario to write
    #[arg(short, long, value_name = "SCENARIO", alias = "out")]
    output: PathBuf,
    /// A DXF layer that holds walls (* matches anything), their color in a picture [default: black], or their tag in a map
    #[arg(long, value_name = "LAYER|COLOR")]
    walls: Vec<String>,
    /// A DXF layer that holds exits, their color in a picture, such as red or #ff0000, or their tag in a map
    #[arg(long, value_name = "LAYER|COLOR")]
    exits: Vec<String>,
    /// A layer that holds doors
    #[arg(long, value_name = "LAYER")]
    doors: Vec<String>,
    /// A layer that holds stairs
    #[arg(long, value_name = "LAYER")]
    stairs: Vec<String>,
    /// A layer that holds the outlines or the names of rooms
    #[arg(long, value_name = "LAYER")]
    rooms: Vec<String>,
    /// One floor of a drawing that shows several, from the lowest up: its layers, such as 'L1-*', or its corners in meters
    #[arg(long, value_name = "LAYER|X0,Y0,X1,Y1", allow_hyphen_values = true)]
    floor: Vec<String>,
    /// The meters from one drawn floor to the next [default: 3.5]
    #[arg(long, value_name = "METERS")]
    story_height: Option<f64>,
    /// The m² for each person in rooms of a use or a name, such as office=10
    #[arg(long, value_name = "USE=M2", value_parser = load_factor)]
    load_factor: Vec<(String, f64)>,
    /// The flows and speeds to go by. A safety case wants design
    #[arg(long, default_value = import::PROFILE, value_parser = ["measured", "design", "paper"])]
    profile: String,
    /// Add an exit: a rectangle in meters, or `openings` for every gap in the outer wall
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = exit, allow_hyphen_values = true)]
    exit: Vec<Exit>,
    /// Spread this many people over the plan's start areas or, if it has none, over its rooms
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::PEOPLE)))]
    people: Option<u32>,
    /// The file's unit: m, dm, cm, mm, in, ft or us-ft
    #[arg(long, value_parser = units::meters, conflicts_with = "scale")]
    unit: Option<f64>,
    /// Meters per pixel, unit or map cell
    #[arg(long, value_name = "METERS", allow_negative_numbers = true)]
    scale: Option<f64>,
    /// By how much red, green or blue may differ from a color, from 0 to 255 [default: 0]
    #[arg(long, value_name = "N")]
    tolerance: Option<u8>,
    /// Write all outlines into the scenario, so that it no longer needs the file
    #[arg(long)]
    standalone: bool,
    /// Replace an existing scenario
    #[arg(long, alias = "overwrite")]
    force: bool,
}

#[derive(Clone)]
enum Exit {
    Openings,
    Rect([DVec2; 2]),
}

fn exit(text: &str) -> Result<Exit, &'static str> {
    if text.eq_ignore_ascii_case("openings") {
        return Ok(Exit::Openings);
    }
    corners(text).map(Exit::Rect).ok_or(
        "expected two opposite corners such as 0,0,2,1.5, or `openings`; --exits takes a layer or a color",
    )
}

fn load_factor(text: &str) -> Result<(String, f64), &'static str> {
    let pair = text
        .rsplit_once('=')
        .and_then(|(key, value)| Some((key.trim().to_owned(), value.trim().parse().ok()?)));
    pair.filter(|it| it.1 >= 0.2).ok_or("expected a use and at least 0.2 m², such as office=10")
}

/// The text of a scenario, what to say of it, and what the grid made of it.
type Drafted = (String, Notes, World);

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    let Arguments { files, output, .. } = arguments;
    let formats = files.iter().map(|it| Format::of(it)).collect::<Result<Vec<_>>>()?;
    if Format::of(output).is_ok() {
        return Err(Error::input(format!("{}: a scenario is a TOML file", output.display()))
            .help("give a name that ends in .toml"));
    }
    protect(output, files)?;
    let options = Options {
        scale: arguments.scale.map(units::check_scale).transpose()?.or(arguments.unit),
        cell_size: profile::CELL_SIZE,
        walls: arguments.walls.clone(),
        exits: arguments.exits.clone(),
        doors: arguments.doors.clone(),
        stairs: arguments.stairs.clone(),
        rooms: arguments.rooms.clone(),
        tolerance: arguments.tolerance,
        finds_openings: true,
        ..Options::default()
    };
    let is_building = formats[0] == Format::Ifc
        || files.len() > 1
        || !arguments.load_factor.is_empty()
        || [&options.doors, &options.stairs, &options.rooms, &arguments.floor]
            .iter()
            .any(|it| !it.is_empty());
    let activity = console::Activity::start("Reading the plan");
    let (text, mut notes, world) = if is_building {
        draft_building(arguments, options)?
    } else {
        draft_plan(arguments, formats[0], &options)?
    };
    if !world.lost_doors.is_empty() || !world.trapped.is_empty() {
        notes.add(Kind::ToDo, "look at the warnings of `throng check`: there are lost doors, or people with no way out")
    }
    PendingFile::create(output, arguments.force)?.write(|out| out.write_all(text.as_bytes()))?;
    drop(activity);
    let (name, profile) = (output.display(), &arguments.profile);
    let advice = if profile == "design" { "" } else { " A safety case wants `--profile design`." };
    console::print(format_args!(
        "{}\nThe profile is `{profile}`.{advice}\nWrote {name}. Look at it with `throng check {name} --preview preview.png`.",
        draft::listing(&notes, 100)
    ))?;
    Ok(Outcome::Done)
}

/// Builds the draft's world, to find problems that only the grid shows before anything is written.
fn lay(text: &str, arguments: &Arguments) -> Result<World> {
    World::new(&Scenario::drafted(text.to_owned(), &arguments.files[0], &arguments.output)?)
}

const NOT_WRITTEN: &str = "the scenario would not run, so none was written";

fn draft_plan(arguments: &Arguments, format: Format, options: &Options) -> Result<Drafted> {
    let file = &arguments.files[0];
    let mut plan = import::read_whole(file, options)?;
    add_exits(&arguments.exit, format, &mut plan).map_err(|error| error.within(file.display()))?;
    PendingFile::create(&arguments.output, arguments.force)?;
    let draft = Draft {
        plan: &plan,
        format,
        options,
        file: &as_seen_from(&arguments.output, file),
        is_standalone: arguments.standalone,
        people: arguments.people,
        profile: &arguments.profile,
    };
    let text = draft.to_string();
    let world = lay(&text, arguments)
        .map_err(|error| plan.unit_doubt.iter().fold(error, Error::help).help(NOT_WRITTEN))?;
    Ok((text, draft.notes(), world))
}

/// A door, a room, a stair or an exit that the grid cannot take is skipped, and that is noted.
fn draft_building(arguments: &Arguments, options: Options) -> Result<Drafted> {
    const MOST_SKIPPED: usize = 50;
    let whole = |file: &PathBuf| Sheet { file: file.to_string_lossy().into(), ..Sheet::default() };
    let part = |floor: &String| match corners(floor) {
        Some(corners) => Sheet {
            region: Some(geometry::span(corners.into_iter())),
            ..whole(&arguments.files[0])
        },
        None => Sheet { layers: vec![floor.clone()], ..whole(&arguments.files[0]) },
    };
    let sheets = match (arguments.floor.len(), arguments.files.len()) {
        (0, _) => arguments.files.iter().map(whole).collect(),
        (_, 1) => arguments.floor.iter().map(part).collect(),
        _ => {
            return Err(Error::input(
                "--floor picks the floors of one drawing, but there are several files",
            ));
        }
    };
    let (people, load_factors, story_height) =
        (arguments.people, arguments.load_factor.clone(), arguments.story_height);
    if story_height.is_some_and(|it| !(1.0..=100.0).contains(&it)) {
        return Err(Error::input("--story-height must be from 1 to 100 m"));
    }
    let mut recipe =
        Recipe { sheets, options, story_height, people, load_factors, ..Recipe::default() };
    let building = import::read_building(&recipe, Path::new(""))?;
    PendingFile::create(&arguments.output, arguments.force)?;
    recipe
        .sheets
        .iter_mut()
        .for_each(|it| it.file = as_seen_from(&arguments.output, Path::new(&it.file)));
    let rects = arguments.exit.iter().filter_map(|it| {
        if let Exit::Rect([a, b]) = it { Some(geometry::rect(*a, *b)) } else { None }
    });
    let (exits, mut refusals) = (Place::numbered("exit", rects), Notes::default());
    loop {
        let (profile, is_standalone) = (&arguments.profile, arguments.standalone);
        let draft = |is_standalone| building::draft::Draft {
            building: &building,
            recipe: &recipe,
            profile,
            exits: &exits,
            is_standalone,
        };
        let (text, notes) =
            draft(false).write(&refusals).map_err(|it| it.within(arguments.files[0].display()))?;
        let error = match lay(&text, arguments) {
            Ok(world) if !is_standalone => return Ok((text, notes, world)),
            Ok(_) => {
                let (text, notes) = draft(true).write(&refusals)?;
                return lay(&text, arguments)
                    .map(|world| (text, notes, world))
                    .map_err(|it| it.help(NOT_WRITTEN));
            }
            Err(error) => error,
        };
        match &error.key[..] {
            [top, list, name, ..]
                if top == "building"
                    && ["doors", "areas", "stairs", "ramps", "exits"].contains(&&list[..])
                    && recipe.skip.len() < MOST_SKIPPED =>
            {
                let place = format!("{}: ", error.key.join("."));
                let cause = error.cause_and_help().0.split_once(&place).map_or("", |it| it.1);
                refusals.add(Kind::Lost, format!("`{name}`, by `skip`: {cause}"));
                recipe.skip.push(name.clone());
            }
            _ => return Err(error.help(NOT_WRITTEN)),
        }
    }
}

fn add_exits(exits: &[Exit], format: Format, plan: &mut Plan) -> Result<()> {
    for exit in exits {
        match exit {
            Exit::Openings if plan.openings.is_empty() => {
                let error = Error::input("has no opening in an outer wall")
                    .help("only drawings and pictures of walls have any; give an exit's corners, as in --exit 0,0,2,1.5");
                let error = error.help(
                    "a frame around the sheet counts as a wall if it is on a layer of the walls",
                );
                return Err(plan.unit_doubt.iter().fold(error, Error::help));
            }
            Exit::Openings => {
                let widths =
                    Vec::from_iter(plan.opening_widths().take(20).map(|it| format!("{it:.2}")));
                let doubt = match format.is_a_map() {
                    true => "check the ways out. Where the map gives no width, a path has 2 m and a road 6 m".to_owned(),
                    false => format!(
                        "check that no opening is a window; those belong among the walls. They are {} m wide",
                        widths.join(", ")
                    ),
                };
                plan.notes.add(Kind::ToDo, doubt);
                plan.exits.extend(Place::numbered("opening", plan.openings.drain(..)))
            }
            Exit::Rect([a, b]) => {
                let mut names = (plan.exits.len() + 1..).map(|number| format!("exit-{number}"));
                let name = names.find(|name| plan.exits.iter().all(|it| it.name != *name));
                let region = geometry::rect(*a, *b).into();
                plan.exits.push(Place { name: name.unwrap_or_default(), region });
            }
        }
    }
    plan.join_exits()
}

/// The path from the scenario's folder to the plan. It is relative if the two are near each other.
fn as_seen_from(scenario: &Path, plan: &Path) -> String {
    let plan = &if plan.is_dir() { plan.join(import::PROJECT_CONFIG) } else { plan.to_owned() };
    let real_folder = |path: &Path| std::path::absolute(path).ok()?.parent()?.canonicalize().ok();
    let path =
        real_folder(plan).zip(real_folder(scenario)).map_or(plan.to_owned(), |(to, from)| {
            let ups =
                |path: &PathBuf| path.components().filter(|it| *it == Component::ParentDir).count();
            let relative = pathdiff::diff_paths(&to, &from)
                .filter(|it| ups(it) + 1 < from.components().count());
            relative.unwrap_or(to).join(plan.file_name().unwrap_or_default())
        });
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
