//! `throng view`: simulate in a window, or draw what it would show.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use glam::DVec2;
use indexmap::IndexMap;
use serde::Serialize;

use super::arguments::{Changes, Hardware, Until, assignment, corners, seconds};
use super::console::{self, Bar};
use super::{Outcome, run};
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::output::file::{PendingFile, protect, require_ending};
use crate::output::summary::{self, Summary};
use crate::output::text;
use crate::scenario::Scenario;
use crate::scenario::mistake::suggest;
use crate::simulation::Simulation;
use crate::view::film::{Container, Film};
use crate::view::look::{CameraKind, Coloring, Look, MOST_STRETCH, Overlay};
use crate::view::player::Mode;
use crate::view::{Show, frame_rate, window};
use crate::world::World;
use crate::world::goals::LayerKey;

/// The most pixels along a side of a picture, which every GPU can draw.
const LONGEST_SIDE: u32 = 8192;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("file").multiple(false))]
pub struct Arguments {
    /// A TOML file, a drawing or a model, or the name of a built-in scenario such as stadium. It may lack exits and people
    scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    hardware: Hardware,
    /// Begin at this simulated time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    from: Option<f64>,
    #[command(flatten)]
    until: Until,
    /// Show this scenario beside it, on the same clock. --set and --seed apply to both
    #[arg(long, value_name = "SCENARIO")]
    compare: Option<PathBuf>,
    /// Override a value of the second scenario alone, which by default is the same as the first
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    compare_set: Vec<(String, String)>,
    /// Measure this device, and drop behaviors until it shows this many frames a second. That changes the results
    #[arg(long, value_name = "N", value_parser = rate, conflicts_with_all = ["compare", "compare_set"])]
    frame_rate: Option<f64>,
    /// Simulated seconds per second, from 0.25, or max
    #[arg(long, value_name = "N", value_parser = speed, allow_negative_numbers = true)]
    speed: Option<f64>,
    /// Open the window without starting the run
    #[arg(long, conflicts_with_all = ["file", "bench"])]
    paused: bool,
    /// At the end, print one JSON object and nothing else
    #[arg(long)]
    json: bool,
    /// Play up to --until or the end, close the window, and report on the frames and on rewinding
    #[arg(long, conflicts_with = "file")]
    bench: bool,

    /// From above, or in 3D; by default 3D where floors would cover each other
    #[arg(long, value_enum, ignore_case = true, help_heading = "Picture")]
    camera: Option<CameraKind>,
    /// In 3D, multiply the floors' elevations by this; by default enough to see them all
    #[arg(long, value_name = "FACTOR", value_parser = stretch, help_heading = "Picture")]
    pull_apart: Option<f64>,
    /// Lay this PNG or JPEG picture under the floor
    #[arg(long, value_name = "FILE", help_heading = "Picture")]
    underlay: Option<PathBuf>,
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

    /// Save the picture at --until, or else at --from or time 0, as this .png file
    #[arg(long, value_name = "FILE", group = "file", help_heading = "Without a display")]
    screenshot: Option<PathBuf>,
    /// Save the run from --from to --until, with a clock and a legend, as this .mp4 or .gif file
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

fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|it| (1.0..=1000.0).contains(it))
        .ok_or("expected a number from 1 to 1000")
}

fn stretch(text: &str) -> Result<f64, String> {
    (text.parse().ok().filter(|it| (1.0..=MOST_STRETCH).contains(it)))
        .ok_or(format!("expected a number from 1 to {MOST_STRETCH}"))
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
    let from = Time::from_seconds(arguments.from.unwrap_or(0.0));
    if from > arguments.until.time() {
        return Err(Error::input("--from is after --until"));
    }
    if arguments.speed.is_some_and(f64::is_infinite)
        && (arguments.animation.is_some() || arguments.frame_rate.is_some())
    {
        return Err(Error::input(
            "an animation needs a number for its --speed, and so does --frame-rate",
        ));
    }
    let scenarios = scenarios(arguments)?;
    let look = look(arguments, &scenarios[0].0)?;
    let (size, speed, until, underlay) =
        (arguments.size, arguments.speed, arguments.until.time(), arguments.underlay.clone());
    let show = Show {
        scenarios,
        underlay,
        device: arguments.hardware.open()?,
        look,
        size,
        speed,
        from,
        until,
    };
    match (&arguments.screenshot, &arguments.animation) {
        (Some(path), _) => {
            require_ending(path, "png", "a screenshot is a PNG picture")?;
            film(arguments, Show { until: arguments.until.time_or(from), ..show }, path, None)
        }
        (_, Some(path)) => film(arguments, show, path, Some(Container::of(path)?)),
        _ => watch(arguments, show),
    }
}

fn scenarios(arguments: &Arguments) -> Result<Vec<(Scenario, PathBuf)>> {
    let open = |path: &PathBuf, more: &[(String, String)]| {
        let scenario =
            arguments.changes.open_by(|it| Scenario::open_to_edit(path, &[it, more].concat()))?;
        Ok::<_, Error>((scenario, path.clone()))
    };
    let mut scenarios = vec![open(&arguments.scenario, &[])?];
    if arguments.compare.is_some() || !arguments.compare_set.is_empty() {
        scenarios.push(open(
            arguments.compare.as_ref().unwrap_or(&arguments.scenario),
            &arguments.compare_set,
        )?);
    }
    Ok(scenarios)
}

fn look(arguments: &Arguments, scenario: &Scenario) -> Result<Look> {
    Ok(Look {
        coloring: arguments.color,
        overlay: (arguments.overlay)
            .or(scenario.spec().fire.as_ref().map(|_| Overlay::Smoke))
            .unwrap_or_default(),
        floor: arguments.floor.as_ref().map_or(Ok(0), |name| floor_named(name, scenario))?,
        goal: arguments.layer.as_ref().map(|name| goal_named(name, scenario)).transpose()?,
        hides_other_floors: arguments.floor.is_some(),
        camera: arguments.camera,
        stretch: arguments.pull_apart,
        region: arguments.region,
        hides_panels: arguments.bare || arguments.animation.is_some(),
        caveat: None,
    })
}

/// With `--frame-rate`, drops what does not fit. Returns a warning that says so.
fn fit_to_frame_rate(arguments: &Arguments, show: &mut Show) -> Result<Option<String>> {
    let Some(rate) = arguments.frame_rate else { return Ok(None) };
    let choice = {
        let _activity = console::Activity::start("Measuring which behaviors fit the frame rate");
        frame_rate::measure(show, rate)?
    };
    show.look.caveat = choice.caveat(rate);
    let flags = String::from_iter(
        choice
            .overrides
            .iter()
            .map(|(key, value)| format!(" {}", text::set_flag(&format!("{key}={value}")))),
    );
    let repeat = if flags.is_empty() { flags } else { format!(" To repeat it, use{flags}.") };
    show.scenarios[0].0 = choice.scenario;
    Ok(show.look.caveat.as_ref().map(|it| format!("{it}{repeat}")))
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

fn watch(arguments: &Arguments, mut show: Show) -> Result<Outcome> {
    let mode = match arguments {
        Arguments { bench: true, .. } => Mode::Benchmark,
        Arguments { paused: true, .. } => Mode::Paused,
        _ => Mode::Playing,
    };
    let caveat = fit_to_frame_rate(arguments, &mut show)?;
    let (results, bench) = window::open(show, mode)?;
    // The scenarios may have been edited since they were read.
    let summary = |results| Summary { results, origin: summary::Origin::default() };
    print(arguments, results.into_iter().map(summary).collect(), caveat, bench.as_ref())?;
    Ok(Outcome::Done)
}

/// Without a container, it is a screenshot.
fn film(
    arguments: &Arguments,
    mut show: Show,
    path: &Path,
    container: Option<Container>,
) -> Result<Outcome> {
    if show.size.iter().any(|side| side * arguments.scale > LONGEST_SIDE) {
        return Err(Error::input(format!(
            "--size times --scale is above the limit of {LONGEST_SIDE} pixels"
        )));
    }
    let inputs =
        show.scenarios.iter().flat_map(|it| it.0.input_files()).chain(show.underlay.clone());
    protect(path, &Vec::from_iter(inputs))?;
    let caveat = fit_to_frame_rate(arguments, &mut show)?;
    let mut film = {
        let _activity = console::Activity::start(console::PREPARING);
        Film::new(&show, arguments.scale as f32)?
    };
    let mut file = PendingFile::create(path, arguments.force)?;
    let bar = Bar::new("Evacuating", film.simulations().next().map_or(0, |it| it.progress.walking));
    if let Some(container) = container {
        film.animate([show.from, show.until], container, &mut file, |progress| bar.show(progress))?;
    } else {
        let picture = film.still(show.until, |progress| bar.show(progress))?;
        file.append(|out| out.write_all(&picture.encode_png().map_err(std::io::Error::other)?))?;
    }
    drop(bar);
    file.finish()?;
    let summary = |(run, (scenario, _)): (&Simulation, &(Scenario, _))| {
        Ok(Summary { results: run.results()?, origin: summary::Origin::of(scenario, show.until)? })
    };
    let summaries: Vec<_> =
        film.simulations().zip(&show.scenarios).map(summary).collect::<Result<_>>()?;
    print(arguments, summaries.clone(), caveat, None::<&bool>)?;
    let mut outcomes = summaries.iter().map(|it| run::outcome(&it.results, show.until));
    Ok(outcomes.find(|it| !matches!(it, Outcome::Done)).unwrap_or(Outcome::Done))
}

/// In JSON, the second side is under `compared`.
fn print<B: Serialize + Display>(
    arguments: &Arguments,
    mut summaries: Vec<Summary>,
    caveat: Option<String>,
    bench: Option<&B>,
) -> Result<()> {
    #[derive(Serialize)]
    struct Sides<'a, B> {
        #[serde(flatten)]
        first: run::Printout<'a, B>,
        compared: &'a Summary,
    }

    summaries.first_mut().into_iter().for_each(|it| it.results.warnings.extend(caveat.clone()));
    summaries.iter().for_each(|it| console::warn(&it.results.warnings));
    match &summaries[..] {
        [summary, compared] if arguments.json => console::print(text::json(&Sides {
            first: run::Printout { summary, bench },
            compared,
        })?),
        [summary, others @ ..] => {
            run::Printout { summary, bench }.print(arguments.json)?;
            others.iter().try_for_each(|it| console::print(format_args!("\n{it}")))
        }
        [] => Ok(()),
    }
}
