//! Checks the `[[stairs]]` and `[[ramps]]`, and builds them into their floors.

use geo::{Area, BooleanOps, BoundingRect, Intersects, MultiPolygon, Point};
use glam::DVec2;

use super::format::{self, Document};
use super::mistake::{Checked, Key};
use super::names::{Names, find};
use super::outline::union;
use super::spec::{Floor, Label, Stair};
use super::{events, outline, repeat};
use crate::{geometry, limits};

/// In meters: how thick the walls along a stair are, and how far it reaches into a floor.
const RAILING: f64 = 0.02;
const OVERLAP: f64 = 0.01;
/// Flights touch if they overlap by less than this, and then a wall this thick parts them.
const TOUCHING: f64 = 0.004;
/// This far beyond each end, there has to be floor.
const LANDING: f64 = 0.1;

/// What is usual going down and going up, in the order that [`Stair`] has them.
pub struct Kind {
    list: &'static str,
    /// Measured horizontally, in m/s.
    speeds: [f64; 2],
    /// Per meter of width. `None` is the flow of a door.
    flows: Option<[f64; 2]>,
}

/// The speeds are Weidmann's, and the flows those of IMO MSC.1/Circ.1533.
pub const STAIRS: Kind = Kind { list: "stairs", speeds: [0.69, 0.61], flows: Some([1.1, 0.88]) };
/// The speeds are our own choice for a slope of about 10 %.
pub const RAMPS: Kind = Kind { list: "ramps", speeds: [1.34, 1.19], flows: None };

pub fn read_all(document: &Document, floors: &[Floor], door_flow: f64) -> Checked<Vec<Stair>> {
    let mut stairs = Vec::new();
    for (kind, written) in [(STAIRS, &document.stairs), (RAMPS, &document.ramps)] {
        let mut names = Names::of(kind.list, limits::STAIRS, floors);
        for written in written.iter() {
            let original =
                stair(written, names.next(&written.name, &None)?, &kind, floors, door_flow)?;
            add_copies(&original, &written.repeat, &mut names, &mut stairs)?;
        }
    }
    Ok(stairs)
}

pub fn add_copies(
    original: &Stair,
    repeats: &[format::Repeat],
    names: &mut Names,
    stairs: &mut Vec<Stair>,
) -> Checked<()> {
    for (index, copy) in repeat::copies(repeats, &original.label.key, false)?.iter().enumerate() {
        let mut label = original.label.clone();
        if !repeats.is_empty() {
            label.name = names.claim(format!("{}-{}", label.name, index + 1), &label.key)?;
        }
        names.check_count(stairs.len() + 1, &label.key)?;
        let path = original.path.iter().map(|&corner| copy.of_point(corner)).collect();
        stairs.push(Stair {
            label,
            path,
            footprint: copy.of(&original.footprint),
            ..original.clone()
        });
    }
    Ok(())
}

pub fn build_all(stairs: &[Stair], floors: &mut [Floor]) -> Checked<()> {
    check_apart(stairs)?;
    for (index, floor) in floors.iter_mut().enumerate() {
        build_in(floor, stairs.iter().filter(|stair| stair.label.floor == index))?;
    }
    stairs.iter().try_for_each(|stair| check_ends(stair, floors))
}

pub fn stair(
    written: &format::Stair,
    label: Label,
    kind: &Kind,
    floors: &[Floor],
    door_flow: f64,
) -> Checked<Stair> {
    let at = |field| label.key.field(field);
    let floor =
        |field, name: &str| find(name, floors.iter().map(|floor| &floor.name), "floor", &at(field));
    let width = at("width").within(written.width, 0.1..=100.0, " m")?;
    if written.path.len() > limits::STAIR_CORNERS {
        return Err(at("path").mistake(format!("has more than {} points", limits::STAIR_CORNERS)));
    }
    outline::line(&written.path, width, &at("path"))?;
    let path = Vec::from_iter(written.path.iter().copied().map(DVec2::from));
    if let Some(index) = path.windows(2).position(|ends| ends[0].distance(ends[1]) < 0.1) {
        return Err(at("path")
            .item(index + 1)
            .mistake("is less than 0.1 m from the point before it"));
    }
    let width = between_flights(&path, width, &at("path"))?;
    let footprint = outline::line(&written.path, width, &at("path"))?;
    let speed = |field, value: Option<f64>, usual| {
        at(field).within(value.unwrap_or(usual), 0.15..=2.5, " m/s")
    };
    let flow = |field, value: Option<f64>, usual| {
        at(field).within(value.unwrap_or(usual), 0.05..=5.0, " persons/(m·s)")
    };
    let (speeds, flows) = by_steps(written, kind, &label.key)?
        .unwrap_or((kind.speeds, kind.flows.unwrap_or([door_flow; 2])));
    Ok(Stair {
        lower: floor("lower", &written.lower)?,
        speeds: [
            speed("speed_down", written.speed_down, speeds[0])?,
            speed("speed_up", written.speed_up, speeds[1])?,
        ],
        flows: [
            flow("flow_down", written.flow_down, flows[0])?,
            flow("flow_up", written.flow_up, flows[1])?,
        ],
        is_ramp: kind.list == RAMPS.list,
        max_density: events::max_density(written.max_density, &label.key)?,
        closed: events::access(&written.closed, None, &label.key)?.closed,
        label: Label { floor: floor("upper", &written.upper)?, ..label.clone() },
        path,
        width,
        footprint,
        drive: None,
    })
}

/// The speeds and the flows that follow from a riser and a tread. Going down they are those of the SFPE
/// Handbook, and going up they are less by as much as the usual ones are.
fn by_steps(
    written: &format::Stair,
    kind: &Kind,
    key: &Key,
) -> Checked<Option<([f64; 2], [f64; 2])>> {
    let (riser, tread, usual_flows) = match (written.riser, written.tread, kind.flows) {
        (None, None, _) => return Ok(None),
        (Some(riser), Some(tread), Some(flows)) => (riser, tread, flows),
        (.., None) => return Err(key.mistake("a ramp has no `riser` and no `tread`")),
        _ => return Err(key.mistake("needs both `riser` and `tread`, or neither")),
    };
    let riser = key.field("riser").within(riser, 0.05..=0.3, " m")?;
    let tread = key.field("tread").within(tread, 0.15..=1.0, " m")?;
    // This gives the four values of the handbook's table to within 1.3 %. On the level, k is 1.4.
    let k = (0.86 * (tread / riser).sqrt()).min(1.4);
    let speed = 0.85 * k * tread / DVec2::new(tread, riser).length();
    let both_ways = |down: f64, usual: [f64; 2]| [down, down * usual[1] / usual[0]];
    Ok(Some((both_ways(speed, kind.speeds), both_ways(0.94 * k, usual_flows))))
}

/// Flights that touch would merge into one. Returns a width that leaves a wall between them.
fn between_flights(path: &[DVec2], width: f64, key: &Key) -> Checked<f64> {
    let (least, corner) = geometry::flights_apart(path, width);
    if least < width - TOUCHING {
        let cause = format!(
            "its flights overlap: their center lines are {least:.2} m apart, and it is {width} m wide"
        );
        return Err(key
            .item(corner + 1)
            .mistake(cause)
            .help("move them apart, or make a stair of each"));
    }
    Ok(width.min(least - TOUCHING))
}

impl Stair {
    /// The middle of its foot and of its head, each with the unit vector that points off it.
    pub fn ends(&self) -> [(DVec2, DVec2); 2] {
        geometry::ends_of(&self.path)
    }

    /// How far up its path the nearest point is, in meters, and the way up there.
    pub fn along(&self, position: DVec2) -> (f64, DVec2) {
        geometry::along(&self.path, position)
    }

    /// What users call it.
    pub fn kind(&self) -> &'static str {
        [["stair", "ramp"], ["escalator", "walkway"]][usize::from(self.drive.is_some())]
            [usize::from(self.is_ramp)]
    }

    /// Across its foot, and across its head.
    pub fn edges(&self) -> [[DVec2; 2]; 2] {
        self.ends().map(|(middle, outward)| self.across(middle, outward))
    }

    fn across(&self, middle: DVec2, way: DVec2) -> [DVec2; 2] {
        [-0.5, 0.5].map(|side| middle + side * self.width * way.perp())
    }

    /// Lines across it for a drawing, `spacing` apart. A ramp has them far apart, and a turn none.
    pub fn treads(&self, spacing: f64) -> Vec<[DVec2; 2]> {
        let (spacing, last) =
            (if self.is_ramp { 5.0 * spacing } else { spacing }, self.path.len() - 2);
        let of_piece = |(index, ends): (usize, &[DVec2])| {
            let ((way, length), start) = ((ends[1] - ends[0]).normalize_and_length(), ends[0]);
            let [first, rest] =
                [index > 0, index < last].map(|turns| f64::from(turns) * self.width / 2.0);
            let places = (0..)
                .map(move |nth| first + f64::from(nth) * spacing)
                .take_while(move |&it| it <= length - rest);
            places.map(move |along| self.across(start + along * way, way))
        };
        self.path.windows(2).enumerate().flat_map(of_piece).collect()
    }

    /// Whether it ends on another floor than it starts on.
    pub fn joins_floors(&self) -> bool {
        self.lower != self.label.floor
    }

    /// A band along it that is longer by so much at the foot and at the head.
    fn band(&self, longer: [f64; 2], width: f64) -> Checked<MultiPolygon> {
        let mut path = Vec::from_iter(self.path.iter().map(DVec2::to_array));
        for ((index, (end, outward)), by) in
            [0, path.len() - 1].into_iter().zip(self.ends()).zip(longer)
        {
            path[index] = (end + by * outward).into();
        }
        outline::line(&path, width, &self.label.key)
    }
}

fn check_apart(stairs: &[Stair]) -> Checked<()> {
    let bounds = Vec::from_iter(stairs.iter().map(|stair| stair.footprint.bounding_rect()));
    for (index, stair) in stairs.iter().enumerate() {
        let is_near =
            |other: usize| bounds[index].zip(bounds[other]).is_some_and(|(a, b)| a.intersects(&b));
        let mut others = (0..index)
            .filter(|&other| stairs[other].label.floor == stair.label.floor && is_near(other));
        if let Some(other) = others
            .find(|&it| stairs[it].footprint.intersection(&stair.footprint).unsigned_area() > 0.05)
        {
            let cause = format!(
                "`{}` overlaps `{}`, which has the same upper floor",
                stair.label.name, stairs[other].label.name
            );
            return Err(stair.label.key.field("path").mistake(cause));
        }
    }
    Ok(())
}

/// A stair is part of its upper floor. It has walls along its sides, and across a foot that is on
/// another floor.
fn build_in<'a>(floor: &mut Floor, stairs: impl Iterator<Item = &'a Stair>) -> Checked<()> {
    let (mut treads, mut railings) = (Vec::new(), Vec::new());
    for stair in stairs {
        let (open, walled) = if stair.joins_floors() { (0.0, RAILING) } else { (OVERLAP, 0.0) };
        let tread = stair.band([open, OVERLAP], stair.width)?;
        railings.push(stair.band([walled, 0.0], stair.width + 2.0 * RAILING)?.difference(&tread));
        treads.push(tread);
    }
    if !treads.is_empty() {
        let key = Key::top("stairs");
        floor.walkable =
            floor.walkable.union(&union(&treads, &key)?).difference(&union(&railings, &key)?);
    }
    Ok(())
}

fn check_ends(stair: &Stair, floors: &[Floor]) -> Checked<()> {
    let ends = [("foot", stair.lower, 0), ("head", stair.label.floor, stair.path.len() - 1)];
    for ((what, floor, index), (end, outward)) in ends.into_iter().zip(stair.ends()) {
        let landing = end + LANDING * outward;
        if !floors[floor].walkable.intersects(&Point::new(landing.x, landing.y)) {
            let (name, floor) = (&stair.label.name, &floors[floor].name);
            return Err((stair.label.key.field("path").item(index))
                .mistake(format!("the {what} of `{name}` does not touch the floor `{floor}`: ({:.2}, {:.2}) is not walkable there", landing.x, landing.y))
                .help("`path` runs from the foot to the head, and each needs floor straight beyond it"));
        }
    }
    Ok(())
}
