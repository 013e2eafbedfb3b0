//! `throng import`: from another tool's file to a scenario.

use std::path::{Component, Path, PathBuf};

use glam::DVec2;

use super::arguments::corners;
use super::{Outcome, console};
use crate::error::{Error, Result};
use crate::import::draft::{self, Draft};
use crate::import::notes::Kind;
use crate::import::{self, Format, Options, Place, Plan, units};
use crate::output::file::{PendingFile, protect};
use crate::scenario::{Scenario, profile};
use crate::world::World;
use crate::{geometry, limits};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .dxf, .wkt, .png, .scenario (Vadere), .map (Moving AI) or .xml (SteerSuite) file
    file: PathBuf,
    /// The scenario to write
    #[arg(short, long, value_name = "SCENARIO", alias = "out")]
    output: PathBuf,
    /// A DXF layer that holds walls (* matches anything), or their color in a picture [default: black]
    #[arg(long, value_name = "LAYER|COLOR")]
    walls: Vec<String>,
    /// A DXF layer that holds exits, or their color in a picture, such as red or #ff0000
    #[arg(long, value_name = "LAYER|COLOR")]
    exits: Vec<String>,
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
    /// Write the floor's outlines into the scenario, so that it no longer needs the file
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

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    let Arguments { file, output, .. } = arguments;
    let format = Format::of(file)?;
    if Format::of(output).is_ok() {
        return Err(Error::input(format!("{}: a scenario is a TOML file", output.display()))
            .help("give a name that ends in .toml"));
    }
    protect(output, std::slice::from_ref(file))?;
    let options = Options {
        scale: arguments.scale.map(units::check_scale).transpose()?.or(arguments.unit),
        cell_size: profile::CELL_SIZE,
        walls: arguments.walls.clone(),
        exits: arguments.exits.clone(),
        only: Vec::new(),
        tolerance: arguments.tolerance,
        finds_openings: true,
    };
    let activity = console::Activity::start("Reading the plan");
    let mut plan = import::read_whole(file, &options)?;
    add_exits(&arguments.exit, &mut plan).map_err(|error| error.within(file.display()))?;

    let pending = PendingFile::create(output, arguments.force)?;
    let draft = Draft {
        plan: &plan,
        format,
        options: &options,
        file: &as_seen_from(output, file),
        is_standalone: arguments.standalone,
        people: arguments.people,
    };
    // What only the grid shows is heard of now, and nothing is written that would be refused.
    let (text, mut notes) = (draft.to_string(), draft.notes());
    let world = Scenario::drafted(text.clone(), file, output)
        .and_then(|scenario| World::new(&scenario))
        .map_err(|error| plan.unit_doubt.iter().fold(error, Error::help))
        .map_err(|error| error.help("the scenario would not run, so none was written"))?;
    if !world.lost_doors.is_empty() || !world.trapped.is_empty() {
        notes.add(Kind::ToDo, "look at the warnings of `throng check`: there are lost doors, or people with no way out")
    }
    pending.write(|out| out.write_all(text.as_bytes()))?;
    drop(activity);
    let name = output.display();
    console::print(format_args!(
        "{}\nWrote {name}. Look at it with `throng check {name} --preview preview.png`.",
        draft::listing(&notes, 100)
    ))?;
    Ok(Outcome::Done)
}

fn add_exits(exits: &[Exit], plan: &mut Plan) -> Result<()> {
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
                let widths = plan.opening_widths().take(20).map(|it| format!("{it:.2}"));
                let widths = Vec::from_iter(widths).join(", ");
                plan.notes.add(Kind::ToDo, format!("check that no opening is a window; those belong among the walls. They are {widths} m wide"));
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
