//! `throng check`: validate and describe a scenario, without simulating.

use std::collections::HashMap;
use std::fmt;
use std::path::PathBuf;

use indexmap::IndexMap;
use serde::Serialize;

use super::arguments::{Backend, Changes, Hardware};
use super::{Outcome, console};
use crate::error::Result;
use crate::import::Format;
use crate::import::sites::Georeference;
use crate::model::agents::journeys::Leg;
use crate::model::agents::{NOBODY, Person};
use crate::model::grid::{Cell, STRAIGHT};
use crate::model::routing::gpu::Planner;
use crate::model::routing::{self, Problem, UNREACHABLE};
use crate::model::time::Time;
use crate::output::file::{PendingFile, protect, require_ending};
use crate::output::picture::preview;
use crate::output::text::{self, count, facts, optional, rounded, table};
use crate::scenario::Scenario;
use crate::scenario::spec::Place;
use crate::simulation::{Device, Opening, Simulation};
use crate::world::World;
use crate::world::bottlenecks::{self, Bottleneck};
use crate::world::flaws::{self, LostDoor};

#[derive(clap::Args)]
pub struct Arguments {
    /// A TOML file, a plan such as a DXF file, or the name of a built-in scenario such as stadium
    scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
    /// What to measure the routes on
    #[arg(long, value_enum, default_value = "cpu")]
    backend: Backend,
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
    cell_area_m2: f64,
    cell_size: f64,
    tick_s: f64,
    path_layers: usize,
    /// The stairs and the ramps.
    stairs: usize,
    floors: IndexMap<&'a str, FloorSize>,
    areas: IndexMap<&'a str, AreaSize<'a>>,
    georeference: Option<Georeference>,
    /// What was assumed or skipped in reading a building.
    guesses: &'a [String],
    exits: IndexMap<&'a str, ExitSize>,
    crowds: IndexMap<&'a str, CrowdRoutes>,
    openings: Vec<Limit>,
    bottlenecks: IndexMap<String, Narrows<'a>>,
    sealed_rooms: Vec<Room<'a>>,
    lost_doors: Vec<Gap<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Room<'a> {
    floor: &'a str,
    position: [f64; 2],
    area_m2: f64,
}

#[derive(Serialize)]
struct Gap<'a> {
    floor: &'a str,
    position: [f64; 2],
    width_m: f64,
}

/// What is known of an opening before a run.
#[derive(Serialize)]
struct Limit {
    name: String,
    kind: String,
    floor: String,
    position: [f64; 2],
    width_m: f64,
    limit_per_s: Option<f64>,
}

#[derive(Serialize)]
struct Narrows<'a> {
    floor: &'a str,
    position: [f64; 2],
    width_m: f64,
    /// How many people fit through side by side on the grid.
    lanes: usize,
    congested_above: u32,
    clear_below: u32,
}

#[derive(Serialize)]
struct FloorSize {
    columns: i32,
    rows: i32,
    elevation_m: Option<f64>,
}

#[derive(Serialize)]
struct AreaSize<'a> {
    floor: &'a str,
    /// As it is drawn, whatever of it is walkable.
    area_m2: f64,
}

#[derive(Serialize)]
struct ExitSize {
    cells: usize,
}

#[derive(Serialize)]
struct CrowdRoutes {
    count: u32,
    unreachable: u32,
    longest_route_m: Option<f64>,
}

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    // A picture is how one finds out where the exits go, so it cannot depend on having any.
    let is_draft = arguments.preview.is_some() || Format::of(&arguments.scenario).is_ok();
    let scenario = arguments.changes.open_as(&arguments.scenario, is_draft)?;
    let activity = console::Activity::start(console::PREPARING);
    let world = World::new(&scenario)?;
    if !scenario.spec().criteria.is_empty() {
        // Only results can tell whether they have the values that the criteria name.
        Simulation::new(&scenario, &Device::cpu())?;
    }
    let bottlenecks = bottlenecks::watched_or_found(scenario.spec(), &world);
    if let Some(path) = &arguments.preview {
        require_ending(path, "png", "a preview is a PNG picture")?;
        protect(path, &scenario.input_files())?;
        PendingFile::create(path, arguments.force)?.write(|out| {
            out.write_all(&preview::png(
                &scenario,
                &world,
                &bottlenecks,
                &[],
                &[],
                glam::Vec2::splat(2200.0),
            )?)
        })?;
    }
    let device = Hardware { backend: arguments.backend, adapter: None }.open()?;
    let description = describe(&scenario, &world, &bottlenecks, &distances(&world, &device)?);
    drop(activity);
    console::print(if arguments.json {
        text::json(&description)?
    } else {
        description.to_string()
    })?;
    Ok(Outcome::Done)
}

/// The path layers, with no cost but length.
fn distances(world: &World, device: &Device) -> Result<Vec<u32>> {
    let problem = Problem::distances(&world.grid, &world.layers.goals);
    device.set_up(false, |device| match &device.gpu {
        Some(gpu) => {
            let planner = Planner::alone(gpu, problem)?;
            planner.plan()?;
            planner.read()
        }
        None => Ok(routing::cpu::plan(problem)),
    })
}

fn describe<'a>(
    scenario: &'a Scenario,
    world: &'a World,
    bottlenecks: &[Bottleneck],
    distances: &[u32],
) -> Description<'a> {
    let spec = scenario.spec();
    let narrows = |(index, bottleneck): (usize, &Bottleneck)| {
        let ([x, y, width_m], Bottleneck { floor, lanes, high, low, .. }) =
            (bottleneck.measures(), bottleneck);
        let floor = &spec.floors[*floor].name;
        (
            Bottleneck::name(index),
            Narrows {
                floor,
                position: [x, y],
                width_m,
                lanes: *lanes,
                congested_above: *high,
                clear_below: *low,
            },
        )
    };
    let room = |cells: &Vec<Cell>| {
        let (floor, at) = world.layout.locate(cells[cells.len() / 2]);
        Room {
            floor: &spec.floors[floor].name,
            position: at.to_array().map(rounded),
            area_m2: world.layout.area_of(cells.len()),
        }
    };
    let gap = |door: &LostDoor| Gap {
        floor: &spec.floors[door.floor].name,
        position: door.middle().to_array().map(rounded),
        width_m: (door.width() * 100.0).round() / 100.0,
    };
    let limit = |Opening { name, kind, floor, position, width_m, limit_per_s, .. }| Limit {
        name,
        kind,
        floor,
        position,
        width_m,
        limit_per_s,
    };
    let openings = Opening::list(spec, world, &world.first_tallies().passages, Time::ZERO);
    Description {
        openings: openings.into_iter().map(limit).collect(),
        sealed_rooms: flaws::sealed_rooms(world).iter().map(room).collect(),
        lost_doors: world.lost_doors.iter().map(gap).collect(),
        scenario: scenario.name(),
        profile: spec.model.profile.name(),
        seed: scenario.seed(),
        people: world.people.len() as u32,
        walkable_area_m2: world.walkable_area(),
        cell_area_m2: world.cell_area(),
        cell_size: world.layout.cell_size,
        tick_s: world.rules.tick.seconds(),
        stairs: spec.stairs.len(),
        path_layers: world.layers.len(),
        floors: (spec.floors.iter().zip(&world.layout.floors))
            .map(|(floor, frame)| {
                (
                    floor.name.as_str(),
                    FloorSize {
                        columns: frame.size.x,
                        rows: frame.size.y,
                        elevation_m: floor.elevation,
                    },
                )
            })
            .collect(),
        exits: (spec.exits.iter().zip(&world.layers.exit_cells))
            .map(|(exit, cells)| (exit.place.label.name.as_str(), ExitSize { cells: cells.len() }))
            .collect(),
        areas: (spec.areas.iter().map(|it| &it.place))
            .map(|Place { label, region }| {
                let area_m2 = rounded(geo::Area::unsigned_area(region));
                (label.name.as_str(), AreaSize { floor: &spec.floors[label.floor].name, area_m2 })
            })
            .collect(),
        georeference: spec.georeference,
        guesses: &spec.import.guesses,
        bottlenecks: bottlenecks.iter().enumerate().map(narrows).collect(),
        crowds: routes(world, distances),
        warnings: &world.warnings,
    }
}

/// The walks are to each person's exit, with every door open and leaving waypoints out. For
/// those with goals of their own, they are the planned routes through them.
fn routes<'a>(world: &'a World, paths: &[u32]) -> IndexMap<&'a str, CrowdRoutes> {
    let meters = |distance: u32| {
        (f64::from(distance) / f64::from(STRAIGHT) * world.layout.cell_size * 1e4).round() / 1e4
    };
    // Everyone who waits at a source for the same exit has the same walk.
    let mut known = HashMap::new();
    let mut walk = |id: usize, person: &Person| {
        if let Some(arena) = world.arena.as_ref().filter(|_| person.has_own_goals()) {
            let meters = arena.bodies.route_length(&arena.bodies.bodies[id]);
            return Some(meters.map_or(UNREACHABLE, |it| {
                (f64::from(it) / world.layout.cell_size * f64::from(STRAIGHT)) as u32
            }));
        }
        // The walk of someone who takes a lift ends at its lobby.
        let is_last =
            |leg: &&Leg| leg.dwell == Time::NEVER || (leg.insists != 0 && leg.visit != NOBODY);
        let last = world.journeys.legs[person.leg as usize..].iter().find(is_last);
        let layer = last.map_or(person.layer, |leg| leg.layer) as usize;
        let distance = |cell: &Cell| paths[layer * world.grid.len() + cell.index()];
        if !person.is_arriving() {
            return Some(distance(&person.cell));
        }
        let (journeys, source) = (&world.journeys, world.journeys.source_of(id as u32));
        *known.entry((layer, source)).or_insert_with(|| {
            journeys.cells_of(&journeys.sources[source]).iter().map(distance).max()
        })
    };
    let mut routes = IndexMap::new();
    for crowd in &world.crowds {
        let people = crowd.ids.clone().zip(&world.people[crowd.ids.clone()]);
        let walks = people.filter_map(|(id, it)| if it.remains() { walk(id, it) } else { Some(0) });
        let distances: Vec<u32> = walks.filter(|&distance| distance != UNREACHABLE).collect();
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
        let floors = (self.floors.iter()).map(|(name, FloorSize { columns, rows, .. })| {
            ("Floor", format!("{name}, {columns} × {rows} cells of {cell_size} m"))
        });
        let exits = Vec::from_iter(self.exits.keys().copied());
        let lines = floors.chain([
            ("Walkable area", format!("{} m²", count(self.walkable_area_m2.round() as u64))),
            ("Exits", if exits.is_empty() { "none".to_owned() } else { exits.join(", ") }),
            ("Stairs and ramps", self.stairs.to_string()),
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
        if !self.openings.is_empty() {
            let row = |it: &Limit| {
                let (width, limit) = (format!("{:.2}", it.width_m), optional(it.limit_per_s, 2));
                [
                    it.name.clone(),
                    it.kind.clone(),
                    text::position(it.position),
                    width,
                    limit,
                    it.floor.clone(),
                ]
            };
            let header = ["Opening", "Kind", "At", "Width m", "Limit /s", "Floor"];
            writeln!(f, "\n{}", text::head_of_table(header, self.openings.iter().map(row)))?;
        }
        if !self.bottlenecks.is_empty() {
            let rows = self.bottlenecks.iter().map(|(name, it)| {
                [
                    name.clone(),
                    text::position(it.position),
                    format!("{:.2}", it.width_m),
                    it.floor.to_string(),
                ]
            });
            writeln!(
                f,
                "\n{}",
                text::head_of_table(["Bottleneck", "At", "Width m", "Floor"], rows)
            )?;
        }
        if !self.sealed_rooms.is_empty() {
            let row = |it: &Room| {
                [text::position(it.position), format!("{:.1}", it.area_m2), it.floor.to_owned()]
            };
            writeln!(
                f,
                "\n{}",
                text::head_of_table(
                    ["Sealed room at", "Area m²", "Floor"],
                    self.sealed_rooms.iter().map(row)
                )
            )?;
        }
        if !self.lost_doors.is_empty() {
            let row = |it: &Gap| {
                [text::position(it.position), format!("{:.2}", it.width_m), it.floor.to_owned()]
            };
            writeln!(
                f,
                "\n{}",
                text::head_of_table(
                    ["Lost door at", "Width m", "Floor"],
                    self.lost_doors.iter().map(row)
                )
            )?;
        }
        if self.warnings.is_empty() {
            return write!(f, "\nNo problems found.");
        }
        self.warnings.iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}
