//! Writes a plan as the text of a scenario, for a person to go on with.

use std::fmt;

use geo::{Area, MultiPolygon};
use glam::DVec2;
use toml_edit::Value;

use super::notes::{Kind, Notes, counted};
use super::plan::{Agent, Crowd, Goal, Heading, Speed, Spot, Start};
use super::section::{Section, exact, number, numbers, points, shapes};
use super::sites::Georeference;
use super::{Format, Options, Place, Plan, quoted, units};
use crate::geometry;
use crate::toml_text::{WIDTH, inline, list};

/// Persons per m² in a start area whose file does not say how many.
const DENSITY: f64 = 1.0;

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
    pub profile: &'a str,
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
        if let Some(Georeference { longitude, latitude, meters_per_degree: [east, north] }) =
            plan.georeference
        {
            notes.add(Kind::Took, format!("x and y such that the longitude is {longitude} + x / {east:.1}, and the latitude {latitude} + y / {north:.1}"));
        }
        plan.notes.iter().for_each(|(kind, text)| notes.add(kind, text));
        for crowd in plan.crowds.iter().filter(|it| {
            is_source(it) && plan.keys.iter().any(|key| key.0 == it.name && key.1 == "delay")
        }) {
            notes.add(
                Kind::Skipped,
                format!(
                    "the delay of {}: people who come in at a source set off at once",
                    quoted(&crowd.name)
                ),
            );
        }
        for (count, noun) in [
            (plan.exits.len(), "exit"),
            (plan.waypoints.len(), "waypoint"),
            (plan.crowds.len(), "crowd"),
            (plan.areas.len(), "measuring area"),
        ] {
            notes.count(Kind::Took, count, noun, "");
        }

        plan.unit_doubt.iter().for_each(|doubt| notes.add(Kind::ToDo, doubt));
        if !plan.openings.is_empty() && self.format.is_a_map() {
            let ways = counted(plan.openings.len(), "road");
            notes.add(Kind::ToDo, format!("look at the {ways} and paths that leave the map, listed as comments. `--exit openings` makes exits of all"));
        } else if !plan.openings.is_empty() {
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

    /// Adds to a section the keys that `Plan::keys` has for `name`. A source takes no `delay`.
    fn with_keys(&self, section: Section, name: &str) -> Section {
        let takes = |key: &str| {
            key != "delay" || !self.plan.crowds.iter().any(|it| it.name == name && is_source(it))
        };
        let keys = self.plan.keys.iter().filter(|it| it.0 == name && takes(it.1));
        keys.fold(section, |section, (_, key, value)| section.with(key, value.clone()))
    }

    fn place(&self, list: &'static str, place: &Place) -> Section {
        self.with_keys(Section::place(list, place), &place.name)
    }

    fn floor(&self) -> Section {
        let walkable =
            if self.is_standalone { shapes(&self.plan.walkable) } else { self.reference(None) };
        Section::item_of("floors").with("walkable", walkable)
    }

    /// The shape that reads the file, or a part of it, as it was read now.
    fn reference(&self, part: Option<&str>) -> Value {
        let (options, scale, is_dxf) = (self.options, self.plan.scale, self.format == Format::Dxf);
        let keys = [
            Some(("file", self.file.into())),
            match units::name(scale).filter(|_| is_dxf) {
                // A doubtful unit is not written, nor a scale that a scenario would refuse.
                _ if self.plan.unit_doubt.is_some() || units::check_scale(scale).is_err() => None,
                Some(unit) => Some(("unit", unit.into())),
                None => (is_dxf || options.scale.is_some()).then(|| ("scale", exact(scale))),
            },
            (!options.walls.is_empty()).then(|| ("walls", list(&options.walls))),
            options.tolerance.map(|it| ("tolerance", i64::from(it).into())),
            part.map(|it| ("part", it.into())),
        ];
        inline(keys.into_iter().flatten())
    }

    fn write_exits(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let plan = self.plan;
        plan.exits.iter().try_for_each(|exit| write!(f, "\n{}", self.place("exits", exit)))?;
        let mut hints = Place::numbered("opening", plan.openings.clone());
        if !hints.is_empty() {
            let what = if self.format.is_a_map() {
                "Where roads and paths leave the map"
            } else {
                "The gaps in the outer wall"
            };
            writeln!(f, "\n# {what}. Take the # off those that are ways out.")?;
        } else if plan.lacks_exits() {
            writeln!(
                f,
                "\n# Whoever enters an exit's area is out. Put in its corners, and take the # off."
            )?;
            let [low, _] = geometry::bounds(&plan.walkable).unwrap_or_default();
            hints = Place::numbered("exit", [geometry::rect(low.round(), low.round() + 2.0)]);
        }
        let hints =
            Vec::from_iter(hints.iter().map(|hint| commented(Section::place("exits", hint))));
        f.write_str(&hints.join("\n"))
    }

    fn write_crowds(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let plan = self.plan;
        // A start area with several journeys has a crowd for each, and they share it evenly.
        let is_shared = |a: &Crowd, b: &Crowd| match (&a.start, &b.start) {
            (Start::Area(a, None), Start::Area(b, None)) => a == b,
            _ => false,
        };
        let sharers = plan.crowds.chunk_by(is_shared);
        let parts = sharers.flat_map(|all| all.iter().map(move |it| (it, 1.0 / all.len() as f64)));
        let area_of = |(crowd, part): (&Crowd, f64)| match &crowd.start {
            Start::Area(region, None) => part * region.unsigned_area(),
            _ => 0.0,
        };
        // The people are shared out among the start areas by size.
        let (all, mut so_far) = (parts.clone().map(area_of).sum::<f64>(), 0.0);
        for (crowd, part) in parts {
            let share = |people: u32, area: f64| (f64::from(people) * area / all).round() as u32;
            let area = area_of((crowd, part));
            let count =
                self.people.map(|people| share(people, so_far + area) - share(people, so_far));
            so_far += area;
            let section = crowd_section(crowd, count, part * DENSITY);
            write!(f, "\n{}", self.with_keys(section, &crowd.name))?;
        }
        if all > 0.0 || (self.people.is_none() && !plan.crowds.is_empty()) {
            return Ok(());
        }
        let area = match (&plan.rooms, self.is_standalone) {
            (Some(_), false) => self.reference(Some("rooms")),
            (None, false) => self.reference(None),
            (Some(rooms), true) => shapes(rooms),
            (None, true) => shapes(
                &geometry::bounds(&plan.walkable)
                    .map(|[low, high]| geometry::rect(low, high))
                    .into_iter()
                    .collect(),
            ),
        };
        let crowd = Section::item_of("crowds")
            .with("name", "everyone")
            .with("area", area)
            .with("count", i64::from(self.people.unwrap_or(100)))
            .with("reachable_only", remarked(true, "nobody starts in a sealed room"));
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
        f.write_str(&commented(format!("\n{}", listing(&self.notes(), WIDTH - 2))))?;
        let top = Section::top().with("version", 1).with("name", name).with_any("seed", plan.seed);
        let top = top.with_any(
            "origin",
            plan.georeference.map(|it| {
                remarked(
                    list([it.longitude, it.latitude]),
                    "the longitude and the latitude of (0, 0)",
                )
            }),
        );
        write!(f, "\n{}", top.with_any("time_limit", plan.time_limit.map(number)))?;
        let model =
            model_section(self.profile).with_any("movement", plan.steers().then_some("steering"));
        write!(f, "\n{model}\n{}", self.floor())?;
        self.write_exits(f)?;
        for (place, dwell) in &plan.waypoints {
            write!(
                f,
                "\n{}",
                self.place("waypoints", place)
                    .with_any("dwell", (*dwell > 0.0).then(|| number(*dwell)))
            )?;
        }
        plan.services.iter().try_for_each(|it| write!(f, "\n{}", self.place("services", it)))?;
        for (place, factor) in &plan.zones {
            write!(f, "\n{}", Section::place("zones", place).with("speed_factor", exact(*factor)))?;
        }
        self.write_crowds(f)?;
        plan.areas.iter().try_for_each(|area| write!(f, "\n{}", Section::place("areas", area)))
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

pub fn model_section(profile: &str) -> Section {
    Section::named("model").with(
        "profile",
        remarked(profile, "a safety case wants \"design\", with the flows of engineering codes"),
    )
}

fn is_source(crowd: &Crowd) -> bool {
    matches!(crowd.start, Start::Source { .. })
}

fn is_uncounted(crowd: &Crowd) -> bool {
    matches!(crowd.start, Start::Area(_, None))
}

/// A crowd with no number of its own gets `share` people, or else that `density`.
fn crowd_section(crowd: &Crowd, share: Option<u32>, density: f64) -> Section {
    let named = |list| Section::item_of(list).with("name", &crowd.name);
    let within = |list, region: &MultiPolygon| named(list).with("area", shapes(region));
    let section = match &crowd.start {
        Start::Area(region, count) => match count.or(share) {
            Some(count) => within("crowds", region).with("count", i64::from(count)),
            None => within("crowds", region)
                .with("density", remarked(number(density), "a guess; `count` gives a number")),
        },
        Start::Positions(positions) => {
            named("crowds").with("positions", points(positions.iter().copied()))
        }
        Start::Source { region, count, rate, start } => within("sources", region)
            .with("count", i64::from(*count))
            .with("rate", exact((rate * 1e9).round() / 1e9))
            .with("start", number(*start)),
    };
    let speed = |Speed { mean, deviation, range: [min, max] }| match deviation > 0.0 && min < max {
        true => inline([
            ("normal", numbers([mean, deviation])),
            ("min", number(min)),
            ("max", number(max)),
        ]),
        false => number(mean),
    };
    let section = section
        .with_any("via", (!crowd.route.via.is_empty()).then(|| list(&crowd.route.via)))
        .with_any("exit", crowd.route.exit.as_ref());
    crowd.agent.iter().fold(section, with_agent).with_any("speed", crowd.speed.map(speed))
}

fn with_agent(section: Section, agent: &Agent) -> Section {
    let heading = match agent.heading {
        Heading::Any => None,
        Heading::Random => Some(inline([("uniform", numbers([0.0, 360.0]))])),
        Heading::Degrees(degrees) => Some(number(degrees)),
    };
    let goal = |goal: &Goal| {
        let corners = |[low, high]: [DVec2; 2]| numbers([low.x, low.y, high.x, high.y]);
        let spot = match goal.spot {
            Spot::Point(at) => ("point", numbers(at.into())),
            Spot::Rect(rect) => ("rect", corners(rect)),
            Spot::Random(rect) => ("random", corners(rect)),
            Spot::Pause(seconds) => ("wait", number(seconds)),
        };
        let (speed, within) = (
            goal.speed.map(|it| ("speed", number(it))),
            goal.within.map(|it| ("within", number(it))),
        );
        inline([spot].into_iter().chain(speed).chain(within))
    };
    section
        .with("radius", number(agent.radius))
        .with_any("heading", heading)
        .with_any(
            "initial_speed",
            (agent.initial_speed != 0.0).then(|| number(agent.initial_speed)),
        )
        .with("goals", list(agent.goals.iter().map(goal)))
}

/// With a comment after it.
fn remarked(value: impl Into<Value>, comment: &str) -> Value {
    value.into().decorated(" ", format!("   # {comment}"))
}

pub fn commented(text: impl ToString) -> String {
    text.to_string().lines().map(|line| format!("# {line}").trim_end().to_owned() + "\n").collect()
}
