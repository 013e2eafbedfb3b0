//! Writes a plan as the text of a scenario, for a person to go on with.

use std::fmt::{self, Write};

use geo::{Area, Centroid, MultiPolygon, Polygon};
use glam::DVec2;

use super::notes::{Kind, Notes, counted};
use super::plan::{Agent, Crowd, Goal, Heading, Speed, Spot, Start};
use super::{Format, Options, Place, Plan, units};
use crate::geometry::{self, point};

/// Persons per m² in a start area whose file does not say how many.
const DENSITY: f64 = 1.0;
/// The longest line, in letters.
const WIDTH: usize = 100;

pub struct Draft<'a> {
    pub plan: &'a Plan,
    pub format: Format,
    pub options: &'a Options,
    /// The plan's file, as the scenario refers to it.
    pub file: &'a str,
    /// Whether the floor's outlines are written out, so that the file is not needed.
    pub is_standalone: bool,
    /// How many people to spread over it.
    pub people: Option<u32>,
}

impl Draft<'_> {
    /// The plan's notes, and what follows from the plan as a whole.
    pub fn notes(&self) -> Notes {
        let (plan, mut notes) = (self.plan, Notes::default());
        let size = geometry::size(&plan.walkable);
        let [low, _] = geometry::bounds(&plan.walkable)
            .unwrap_or_default()
            .map(|it| it.map(geometry::rounded));
        let area = plan.walkable.unsigned_area();
        notes.add(
            Kind::Took,
            format!(
                "a floor of {area:.0} m² within {}, from ({:.1}, {:.1})",
                units::describe(size),
                low.x,
                low.y
            ),
        );
        if let Some(rooms) = &plan.rooms {
            let (area, size) = (rooms.unsigned_area(), units::describe(geometry::size(rooms)));
            notes.add(Kind::Took, format!("{area:.0} m² of it, within {size}, as indoors"));
        }
        if let Some(unit) = units::name(plan.scale).filter(|_| self.format == Format::Dxf) {
            notes.add(Kind::Took, format!("{unit} as the unit"));
        }
        plan.notes.iter().for_each(|(kind, text)| notes.add(kind, text));
        for (count, noun) in [
            (plan.exits.len(), "exit"),
            (plan.waypoints.len(), "waypoint"),
            (plan.crowds.len(), "crowd"),
            (plan.areas.len(), "measuring area"),
        ] {
            notes.count(Kind::Took, count, noun, "");
        }

        if let Some(doubt) = units::doubt(size).filter(|_| self.options.scale.is_none()) {
            notes.add(Kind::ToDo, doubt);
        }
        if !plan.openings.is_empty() {
            notes.add(Kind::ToDo, format!(
                "look at the {} in the outer wall, listed as comments. `--exit openings` makes exits of all; windows belong among the walls",
                counted(plan.openings.len(), "opening")
            ));
        }
        if plan.lacks_exits() {
            notes.add(
                Kind::ToDo,
                "add an exit. `throng check SCENARIO --preview plan.png` shows the coordinates",
            );
        }
        if plan.crowds.is_empty() && self.people.is_none() {
            notes.add(Kind::ToDo, "add a crowd. `--people N` spreads one over the floor");
        }
        if self.people.is_none() && plan.crowds.iter().any(is_uncounted) {
            notes.add(Kind::ToDo, format!("say how many people start in each area. The file does not, so they have {DENSITY} per m²"));
        }
        notes
    }

    fn write_floor(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "\n[[floors]]")?;
        match self.is_standalone {
            true => writeln!(f, "walkable = {}", shapes(&self.plan.walkable)),
            false => writeln!(f, "walkable = {}", self.reference("")),
        }
    }

    /// The shape that reads the file as it was read now.
    fn reference(&self, more: &str) -> String {
        let (mut keys, options, scale) =
            (format!("file = {}", toml_string(self.file)), self.options, self.plan.scale);
        let _ = match (self.format, units::name(scale)) {
            (Format::Dxf, Some(unit)) => write!(keys, ", unit = \"{unit}\""),
            _ if self.format == Format::Dxf || options.scale.is_some() => {
                write!(keys, ", scale = {scale}")
            }
            _ => Ok(()),
        };
        if !options.walls.is_empty() {
            keys += &format!(", walls = {}", toml_strings(&options.walls));
        }
        keys.extend(options.tolerance.map(|tolerance| format!(", tolerance = {tolerance}")));
        format!("{{ {keys}{more} }}")
    }

    fn write_exits(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let plan = self.plan;
        plan.exits.iter().try_for_each(|exit| write!(f, "\n{}", table("exits", exit)))?;
        let mut hints = Place::numbered("opening", plan.openings.clone());
        if !hints.is_empty() {
            writeln!(f, "\n# The gaps in the outer wall. Take the # off those that are ways out.")?;
        } else if plan.lacks_exits() {
            writeln!(
                f,
                "\n# Whoever enters an exit's area is out. Put in its corners, and take the # off."
            )?;
            let [low, _] = geometry::bounds(&plan.walkable).unwrap_or_default();
            hints = Place::numbered("exit", [geometry::rect(low.round(), low.round() + 2.0)]);
        }
        let hints = Vec::from_iter(hints.iter().map(|hint| commented(&table("exits", hint))));
        f.write_str(&hints.join("\n"))
    }

    fn write_crowds(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let plan = self.plan;
        let area_of = |crowd: &Crowd| match &crowd.start {
            Start::Area(region, None) => region.unsigned_area(),
            _ => 0.0,
        };
        // The people are shared out among the start areas by size.
        let (all, mut so_far) = (plan.crowds.iter().map(area_of).sum::<f64>(), 0.0);
        for crowd in &plan.crowds {
            let share = |people: u32, area: f64| (f64::from(people) * area / all).round() as u32;
            let count = self
                .people
                .map(|people| share(people, so_far + area_of(crowd)) - share(people, so_far));
            so_far += area_of(crowd);
            write_crowd(f, crowd, count)?;
        }
        if all > 0.0 || (self.people.is_none() && !plan.crowds.is_empty()) {
            return Ok(());
        }
        let area = match (&plan.rooms, self.is_standalone) {
            (Some(_), false) => self.reference(", part = \"rooms\""),
            (None, false) => self.reference(""),
            (Some(rooms), true) => shapes(rooms),
            (None, true) => shapes(
                &geometry::bounds(&plan.walkable)
                    .map(|[low, high]| geometry::rect(low, high))
                    .into_iter()
                    .collect(),
            ),
        };
        let crowd = format!(
            "[[crowds]]\nname = \"everyone\"\narea = {area}\ncount = {}\nreachable_only = true   # nobody starts in a sealed room\n",
            self.people.unwrap_or(100)
        );
        match self.people {
            Some(_) => write!(f, "\n{crowd}"),
            None => write!(
                f,
                "\n# People at random places. Put in their number, and take the # off.\n{}",
                commented(&crowd)
            ),
        }
    }
}

impl fmt::Display for Draft<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let plan = self.plan;
        let stem =
            std::path::Path::new(self.file).file_stem().unwrap_or_default().to_string_lossy();
        let name = plan
            .name
            .as_deref()
            .filter(|it| !it.trim().is_empty())
            .unwrap_or(&stem)
            .replace(char::is_control, " ");
        writeln!(f, "# Made by `throng import`. Units are meters and seconds.")?;
        f.write_str(&commented(&format!("\n{}", listing(&self.notes(), WIDTH - 2))))?;
        writeln!(f, "\nversion = 1\nname = {}", toml_string(&name))?;
        writeln!(
            f,
            "\n[model]\nprofile = \"measured\"   # \"design\" has the flows of engineering codes"
        )?;
        if plan.steers() {
            writeln!(f, "movement = \"steering\"")?;
        }
        self.write_floor(f)?;
        self.write_exits(f)?;
        for (place, dwell) in &plan.waypoints {
            write!(f, "\n{}", table("waypoints", place))?;
            if *dwell > 0.0 {
                writeln!(f, "dwell = {}", number(*dwell))?;
            }
        }
        for (place, factor) in &plan.zones {
            writeln!(f, "\n{}speed_factor = {factor}", table("zones", place))?;
        }
        self.write_crowds(f)?;
        plan.areas.iter().try_for_each(|area| write!(f, "\n{}", table("areas", area)))
    }
}

/// The notes under their headings, wrapped to `width`.
pub fn listing(notes: &Notes, width: usize) -> String {
    let options = textwrap::Options::new(width)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .initial_indent("  - ")
        .subsequent_indent("    ");
    let section = |(heading, notes): (&str, Vec<&str>)| {
        let lines = notes
            .iter()
            .map(|note| textwrap::fill(&note.replace(char::is_control, " "), &options) + "\n");
        format!("{heading}:\n{}", String::from_iter(lines))
    };
    notes.sections().into_iter().map(section).collect()
}

fn is_uncounted(crowd: &Crowd) -> bool {
    matches!(crowd.start, Start::Area(_, None))
}

/// `share` is its number of people if it has none of its own.
fn write_crowd(f: &mut fmt::Formatter, crowd: &Crowd, share: Option<u32>) -> fmt::Result {
    let place = |region: &MultiPolygon| Place { name: crowd.name.clone(), region: region.clone() };
    match &crowd.start {
        Start::Area(region, count) => match count.or(share) {
            Some(count) => writeln!(f, "\n{}count = {count}", table("crowds", &place(region))),
            None => writeln!(
                f,
                "\n{}density = {DENSITY}   # a guess; `count` gives a number",
                table("crowds", &place(region))
            ),
        },
        Start::Positions(positions) => {
            writeln!(
                f,
                "\n[[crowds]]\nname = {}\npositions = {}",
                toml_string(&crowd.name),
                points(positions.iter().copied())
            )
        }
        Start::Source { region, count, rate, start } => {
            writeln!(
                f,
                "\n{}count = {count}\nrate = {}\nstart = {}",
                table("sources", &place(region)),
                number(*rate),
                number(*start)
            )
        }
    }?;
    if !crowd.route.via.is_empty() {
        writeln!(f, "via = {}", toml_strings(&crowd.route.via))?;
    }
    crowd.route.exit.iter().try_for_each(|exit| writeln!(f, "exit = {}", toml_string(exit)))?;
    crowd.agent.iter().try_for_each(|agent| write_agent(f, agent))?;
    match crowd.speed {
        None => Ok(()),
        Some(Speed { mean, deviation, range: [min, max] }) if deviation > 0.0 && min < max => {
            let [mean, deviation, min, max] = [mean, deviation, min, max].map(number);
            writeln!(f, "speed = {{ normal = [{mean}, {deviation}], min = {min}, max = {max} }}")
        }
        Some(Speed { mean, .. }) => writeln!(f, "speed = {}", number(mean)),
    }
}

fn write_agent(f: &mut fmt::Formatter, agent: &Agent) -> fmt::Result {
    writeln!(f, "radius = {}", number(agent.radius))?;
    match agent.heading {
        Heading::Any => {}
        Heading::Random => writeln!(f, "heading = {{ uniform = [0, 360] }}")?,
        Heading::Degrees(degrees) => writeln!(f, "heading = {}", number(degrees))?,
    }
    if agent.initial_speed != 0.0 {
        writeln!(f, "initial_speed = {}", number(agent.initial_speed))?;
    }
    let goal = |goal: &Goal| {
        let corners =
            |[low, high]: [DVec2; 2]| [low.x, low.y, high.x, high.y].map(number).join(", ");
        let mut keys = vec![match goal.spot {
            Spot::Point(at) => format!("point = [{}, {}]", number(at.x), number(at.y)),
            Spot::Rect(rect) => format!("rect = [{}]", corners(rect)),
            Spot::Random(rect) => format!("random = [{}]", corners(rect)),
            Spot::Pause(seconds) => format!("wait = {}", number(seconds)),
        }];
        keys.extend(goal.speed.map(|it| format!("speed = {}", number(it))));
        keys.extend(goal.within.map(|it| format!("within = {}", number(it))));
        format!("{{ {} }}", keys.join(", "))
    };
    writeln!(f, "goals = {}", list(agent.goals.iter().map(goal)))
}

fn table(list: &str, place: &Place) -> String {
    format!("[[{list}]]\nname = {}\narea = {}\n", toml_string(&place.name), shapes(&place.region))
}

fn commented(lines: &str) -> String {
    lines.lines().map(|line| format!("# {line}").trim_end().to_owned() + "\n").collect()
}

fn shapes(region: &MultiPolygon) -> String {
    let shape = |part: &Polygon| {
        let holes = part
            .interiors()
            .iter()
            .map(|ring| format!("{{ {} }}", outline(&Polygon::new(ring.clone(), Vec::new()))));
        match part.interiors() {
            [] => format!("{{ {} }}", outline(part)),
            _ => format!("{{ {}, except = {} }}", outline(part), list(holes)),
        }
    };
    match &Vec::from_iter(region.iter().map(shape))[..] {
        [one] => one.clone(),
        several => list(several.iter().cloned()),
    }
}

/// A polygon's outer ring, in the simplest words that say it.
fn outline(part: &Polygon) -> String {
    let corners = Vec::from_iter(part.exterior().0.iter().skip(1).copied().map(point));
    let outer = MultiPolygon::from(geometry::polygon(corners.iter().copied()));
    let ([low, high], area) = (geometry::bounds(&outer).unwrap_or_default(), outer.unsigned_area());
    let center = outer.centroid().map_or(low, |it| point(it.0));
    let radius = corners.first().map_or(0.0, |it| it.distance(center));
    let is_round = corners.iter().all(|it| (it.distance(center) - radius).abs() < 0.003)
        && area > 0.97 * std::f64::consts::PI * radius * radius;
    if (high - low).element_product() - area < 1e-4 * area {
        format!("rect = [{}]", [low.x, low.y, high.x, high.y].map(number).join(", "))
    } else if is_round {
        format!(
            "circle = [{}]",
            [center.x, center.y, radius].map(|it| number((it * 1e3).round() / 1e3)).join(", ")
        )
    } else {
        format!("polygon = {}", points(corners.into_iter()))
    }
}

fn points(points: impl Iterator<Item = DVec2>) -> String {
    list(points.map(|at| format!("[{}, {}]", number(at.x), number(at.y))))
}

/// On one line if it is short, and else on as few as it takes.
fn list(items: impl Iterator<Item = String>) -> String {
    let items = Vec::from_iter(items);
    if items.iter().map(|it| it.len() + 2).sum::<usize>() < WIDTH - 24 {
        return format!("[{}]", items.join(", "));
    }
    let (mut text, mut length) = ("[".to_owned(), WIDTH);
    for item in items {
        if length + item.len() + 2 > WIDTH {
            (text, length) = (text + "\n ", 1);
        }
        (text, length) = (text + " " + &item + ",", length + item.len() + 2);
    }
    text + "\n]"
}

/// To a tenth of a millimeter.
fn number(value: f64) -> String {
    match geometry::rounded(value) {
        value if value.abs() < 1e15 => value.to_string(),
        value => format!("{value:e}").to_lowercase(),
    }
}

/// In quotes and on one line, so that it also serves as a key.
pub fn toml_string(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f")
}

fn toml_strings(all: &[String]) -> String {
    list(all.iter().map(|it| toml_string(it)))
}
