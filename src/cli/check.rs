//! `throng check`: validate and describe a scenario, without simulating.

use std::fmt;
use std::path::PathBuf;

use indexmap::IndexMap;
use serde::Serialize;

use super::arguments::Changes;
use super::{Outcome, console};
use crate::error::{Error, Result};
use crate::model::grid::STRAIGHT;
use crate::model::planning::{self, Problem, UNREACHABLE};
use crate::output::file::PendingFile;
use crate::output::preview;
use crate::output::text::{self, count, facts, optional, table};
use crate::scenario::Scenario;
use crate::world::World;

#[derive(clap::Args)]
pub struct Arguments {
    /// A TOML file, or the name of a built-in scenario such as stadium
    scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
    /// Draw what was understood into this .png file
    #[arg(long, value_name = "FILE")]
    preview: Option<PathBuf>,
    /// Replace an existing picture
    #[arg(long, alias = "overwrite")]
    force: bool,
}

#[derive(Serialize)]
struct Description<'a> {
    scenario: &'a str,
    profile: &'a str,
    seed: u64,
    people: u32,
    walkable_area_m2: f64,
    cell_size: f64,
    tick_s: f64,
    path_layers: usize,
    floors: IndexMap<&'a str, FloorSize>,
    exits: IndexMap<&'a str, ExitSize>,
    crowds: IndexMap<&'a str, CrowdRoutes>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct FloorSize {
    columns: i32,
    rows: i32,
}

#[derive(Serialize)]
struct ExitSize {
    cells: u32,
}

#[derive(Serialize)]
struct CrowdRoutes {
    count: u32,
    unreachable: u32,
    longest_route_m: Option<f64>,
}

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    let scenario = arguments.changes.open(&arguments.scenario)?;
    let world = World::new(&scenario)?;
    if let Some(path) = &arguments.preview {
        if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png")) {
            return Err(Error::input(format!("{}: a preview is a PNG picture", path.display()))
                .help("give a name that ends in .png"));
        }
        PendingFile::create(path, arguments.force)?
            .write(|out| out.write_all(&preview::png(scenario.spec(), &world)?))?;
    }
    let description = describe(&scenario, &world);
    console::print(if arguments.json {
        console::json(&description)?
    } else {
        description.to_string()
    })?;
    Ok(Outcome::Done)
}

fn describe<'a>(scenario: &'a Scenario, world: &'a World) -> Description<'a> {
    let spec = scenario.spec();
    let mut exit_cells = vec![0; 1 + spec.exits.len()];
    for ground in &world.grid.terrain {
        exit_cells[ground.exit() as usize] += 1;
    }
    Description {
        scenario: scenario.name(),
        profile: spec.model.profile.name(),
        seed: scenario.seed(),
        people: world.people.len() as u32,
        walkable_area_m2: world.walkable_area(),
        cell_size: world.layout.cell_size,
        tick_s: world.rules.tick.seconds(),
        path_layers: world.goals.len(),
        floors: (spec.floors.iter().zip(&world.layout.floors))
            .map(|(floor, frame)| {
                (floor.name.as_str(), FloorSize { columns: frame.size.x, rows: frame.size.y })
            })
            .collect(),
        exits: (spec.exits.iter().zip(&exit_cells[1..]))
            .map(|(exit, &cells)| (exit.name.as_str(), ExitSize { cells }))
            .collect(),
        crowds: routes(world),
        warnings: &world.warnings,
    }
}

fn routes(world: &World) -> IndexMap<&str, CrowdRoutes> {
    let paths = planning::cpu::plan(Problem::distances(&world.grid, &world.goals));
    let meters = |distance: u32| {
        (f64::from(distance) / f64::from(STRAIGHT) * world.layout.cell_size * 1e4).round() / 1e4
    };
    let mut routes = IndexMap::new();
    for crowd in &world.crowds {
        let distances: Vec<u32> = (world.people[crowd.ids.clone()].iter())
            .map(|person| {
                if person.is_inside() {
                    paths[person.layer as usize * world.grid.len() + person.cell.index()]
                } else {
                    0
                }
            })
            .filter(|&distance| distance != UNREACHABLE)
            .collect();
        let count = crowd.ids.len() as u32;
        let longest_route_m = distances.iter().copied().max().map(meters);
        routes.insert(
            &*crowd.name,
            CrowdRoutes { count, unreachable: count - distances.len() as u32, longest_route_m },
        );
    }
    routes
}

impl fmt::Display for Description<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { scenario, profile, seed, cell_size, .. } = self;
        writeln!(f, "{scenario}: {}, {profile} profile, seed {seed}\n", text::people(self.people))?;
        let floors = (self.floors.iter()).map(|(name, FloorSize { columns, rows })| {
            ("Floor", format!("{name}, {columns} × {rows} cells of {cell_size} m"))
        });
        let lines = floors.chain([
            ("Walkable area", format!("{} m²", count(self.walkable_area_m2.round() as u64))),
            ("Exits", self.exits.keys().copied().collect::<Vec<_>>().join(", ")),
            ("Path layers", self.path_layers.to_string()),
        ]);
        let crowds = self.crowds.iter().map(|(name, crowd)| {
            [
                (*name).to_owned(),
                count(crowd.count),
                count(crowd.unreachable),
                optional(crowd.longest_route_m, 1),
            ]
        });
        writeln!(
            f,
            "{}\n\n{}",
            facts(lines),
            table(["Crowd", "People", "No way out", "Longest route m"], crowds)
        )?;
        if self.warnings.is_empty() {
            return write!(f, "\nNo problems found.");
        }
        self.warnings.iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}
