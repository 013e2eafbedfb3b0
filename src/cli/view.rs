//! `throng view`: simulate in a window, or draw what it would show.

use std::path::{Path, PathBuf};

use glam::DVec2;
use indexmap::IndexMap;

use super::arguments::{Changes, Hardware, Until, corners};
use super::console::{self, Bar};
use super::{Outcome, run};
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::output::file::{PendingFile, protect, require_ending};
use crate::output::summary::{self, Summary};
use crate::scenario::Scenario;
use crate::scenario::mistake::suggest;
use crate::view::film::Film;
use crate::view::look::{Coloring, Look, Overlay};
use crate::view::window::{self, Mode};
use crate::view::{Origin, Show};
use crate::world::World;
use crate::world::goals::LayerKey;

/// The most pixels along a side of a picture, which every GPU can draw.
const LONGEST_SIDE: u32 = 8192;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("file").multiple(false))]
pub struct Arguments {
    /// A TOML file, a DXF, Vadere or SteerSuite file, or the name of a built-in scenario such as stadium
    scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    until: Until,
    /// Simulated seconds per second, from 0.25, or max
    #[arg(long, value_name = "N", value_parser = speed, allow_negative_numbers = true)]
    speed: Option<f64>,
    /// Open the window without starting the run
    #[arg(long, conflicts_with_all = ["file", "bench"])]
    paused: bool,
    /// At the end, print one JSON object and nothing else
    #[arg(long)]
    json: bool,
    /// Play up to --until or the end, close the window, and report on the frames
    #[arg(long, conflicts_with = "file")]
    bench: bool,

    /// What people are colored by
    #[arg(long, value_enum, help_heading = "Picture")]
    color: Option<Coloring>,
    /// What the floor is colored by; by default any smoke, and else nothing
    #[arg(long, value_enum, help_heading = "Picture")]
    overlay: Option<Overlay>,
    /// The exit or waypoint whose path layer --overlay path shows, or nearest
    #[arg(long, value_name = "NAME", help_heading = "Picture")]
    layer: Option<String>,
    /// Show only this floor
    #[arg(long, value_name = "NAME", help_heading = "Picture")]
    floor: Option<String>,
    /// Show what lies between these two corners, in meters
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = region, allow_hyphen_values = true, help_heading = "Picture")]
    region: Option<[DVec2; 2]>,
    /// The size of the window
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size, help_heading = "Picture")]
    size: [u32; 2],
    /// Hide the panels
    #[arg(long, help_heading = "Picture")]
    bare: bool,

    /// Save the picture at --until, or else at time 0, as this .png file
    #[arg(long, value_name = "FILE", group = "file", help_heading = "Without a display")]
    screenshot: Option<PathBuf>,
    /// Save the run up to --until, or else to its end, as this .gif file
    #[arg(long, value_name = "FILE", group = "file", help_heading = "Without a display")]
    animation: Option<PathBuf>,
    /// Give the file this many times the pixels along each side, as a HiDPI screen has
    #[arg(
        long,
        value_name = "N",
        default_value_t = 1,
        requires = "file",
        help_heading = "Without a display"
    )]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=4))]
    scale: u32,
    /// Replace an existing file
    #[arg(long, alias = "overwrite", help_heading = "Without a display")]
    force: bool,
}

fn speed(text: &str) -> Result<f64, &'static str> {
    let speed = if text == "max" {
        Some(f64::INFINITY)
    } else {
        text.trim_end_matches(['x', '×']).parse().ok()
    };
    speed.filter(|&speed| speed >= 0.25).ok_or("expected a number from 0.25, or max")
}

fn region(text: &str) -> Result<[DVec2; 2], &'static str> {
    let [a, b] = corners(text).ok_or("expected two opposite corners, such as 0,0,30,20")?;
    Ok([a.min(b), a.max(b)])
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let side =
        |text: &str| text.trim().parse().ok().filter(|side| (64..=LONGEST_SIDE).contains(side));
    (text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?])))
    .ok_or("expected a width and a height from 64 to 8192, such as 1920x1080")
}

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    let scenario = arguments.changes.open(&arguments.scenario)?;
    let look = Look {
        coloring: arguments.color,
        overlay: (arguments.overlay)
            .or(scenario.spec().fire.as_ref().map(|_| Overlay::Smoke))
            .unwrap_or_default(),
        floor: arguments.floor.as_ref().map_or(Ok(0), |name| floor_named(name, &scenario))?,
        goal: arguments.layer.as_ref().map(|name| goal_named(name, &scenario)).transpose()?,
        shows_all_floors: arguments.floor.as_ref().map(|_| false),
        region: arguments.region,
        hides_panels: arguments.bare,
        ..Look::default()
    };
    let (size, speed, until) = (arguments.size, arguments.speed, arguments.until.time());
    let show = Show { scenario, device: arguments.hardware.open()?, look, size, speed, until };
    match (&arguments.screenshot, &arguments.animation) {
        (Some(path), _) => {
            require_ending(path, "png", "a screenshot is a PNG picture")?;
            film(arguments, &Show { until: arguments.until.time_or(Time::ZERO), ..show }, path)
        }
        (_, Some(path)) => {
            if speed.is_some_and(f64::is_infinite) {
                return Err(Error::input("an animation needs a number for its --speed"));
            }
            require_ending(path, "gif", "an animation is a GIF")?;
            film(arguments, &show, path)
        }
        _ => watch(arguments, show),
    }
}

fn floor_named(name: &str, scenario: &Scenario) -> Result<usize> {
    named(name, "floor", scenario.spec().floors.iter().map(|floor| floor.name.as_str()).zip(0..))
}

/// Only the goals that someone has get a path layer.
fn goal_named(name: &str, scenario: &Scenario) -> Result<LayerKey> {
    let spec = scenario.spec();
    let layers = World::new(scenario)?.layers.list();
    named(name, "path layer", layers.into_iter().rev().map(|it| (it.goal.label(spec).1, it)))
}

fn named<'a, T>(name: &str, what: &str, known: impl Iterator<Item = (&'a str, T)>) -> Result<T> {
    let mut known: IndexMap<&str, T> = known.collect();
    let unknown = Error::input(format!("unknown {what} `{name}`"))
        .help(suggest(name, &Vec::from_iter(known.keys())));
    known.shift_remove(name).ok_or(unknown)
}

fn watch(arguments: &Arguments, show: Show) -> Result<Outcome> {
    let (changes, path) = (arguments.changes.clone(), arguments.scenario.clone());
    let origin = Origin { path: path.clone(), read: Box::new(move || changes.open(&path)) };
    let mode = match arguments {
        Arguments { bench: true, .. } => Mode::Benchmark,
        Arguments { paused: true, .. } => Mode::Paused,
        _ => Mode::Playing,
    };
    if let (Some(results), frames) = window::open(show, origin, mode)? {
        console::warn(&results.warnings);
        // The scenario may have been edited and read again since.
        let summary = Summary { results, origin: summary::Origin::default() };
        run::Printout { summary: &summary, bench: frames.as_ref().filter(|_| arguments.bench) }
            .print(arguments.json)?;
    }
    Ok(Outcome::Done)
}

fn film(arguments: &Arguments, show: &Show, path: &Path) -> Result<Outcome> {
    if show.size.iter().any(|side| side * arguments.scale > LONGEST_SIDE) {
        return Err(Error::input(format!(
            "--size times --scale is above the limit of {LONGEST_SIDE} pixels"
        )));
    }
    protect(path, &show.scenario.input_files())?;
    let mut film = {
        let _activity = console::Activity::start(console::PREPARING);
        Film::new(show, arguments.scale as f32)?
    };
    let mut file = PendingFile::create(path, arguments.force)?;
    let bar = Bar::new("Evacuating", film.simulation().progress.walking);
    if arguments.animation.is_some() {
        film.animate(show.until, &mut file, |progress| bar.show(progress))?;
    } else {
        let picture = film.still(show.until, |progress| bar.show(progress))?;
        file.append(|out| out.write_all(&picture.encode_png().map_err(std::io::Error::other)?))?;
    }
    drop(bar);
    file.finish()?;
    let results = film.simulation().results()?;
    console::warn(&results.warnings);
    let summary = Summary { results, origin: summary::Origin::of(&show.scenario, show.until)? };
    run::Printout::<bool> { summary: &summary, bench: None }.print(arguments.json)?;
    Ok(run::outcome(&summary.results, show.until))
}
