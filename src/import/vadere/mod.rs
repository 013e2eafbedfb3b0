//! Vadere's `.scenario` files.

mod format;
mod people;

use std::collections::HashSet;

use format::{Element, File, Point, Rectangle, Shape, Topography};
use geo::{Intersects, MultiPolygon, Polygon};
use glam::DVec2;
use indexmap::IndexMap;

use super::notes::Kind;
use super::plan::{Route, check_point};
use super::{CUT_SHORT, Options, Place, Plan, at_line, quoted};
use crate::error::{Error, Result};
use crate::{geometry, limits};

/// The speed on stairs over that on the level: the mean of up and down on Throng's own stairs.
const ON_STAIRS: f64 = 0.49;

pub fn read(text: &str, options: &Options) -> Result<Plan> {
    let File { name, scenario } = parse(text)?;
    let (mut plan, topography) = (Plan::new(options.scale.unwrap_or(1.0)), scenario.topography);
    let elements =
        topography.targets.len() + topography.sources.len() + topography.absorbing_areas.len();
    if elements > limits::CROWDS {
        return Err(Error::input(format!("has more than {} sources and targets", limits::CROWDS)));
    }
    plan.name = name;
    lay_floor(&topography, &mut plan)?;
    let targets = Targets::lay(&topography, &mut plan)?;

    let (speed, mut names) =
        (topography.attributes_pedestrian.map(people::speed), Names::default());
    for source in &topography.sources {
        people::add_source(source, names.of("source", source.id), speed, &targets, &mut plan)?;
    }
    people::add_agents(&topography.dynamic_elements, speed, &targets, &mut plan);

    let mut places = |noun, elements: &[Element], plan: &mut Plan| -> Result<Vec<Place>> {
        let mut place = |it: &Element| {
            Ok(region(&it.shape, plan)?.map(|region| Place { name: names.of(noun, it.id), region }))
        };
        elements.iter().filter_map(|it| place(it).transpose()).collect()
    };
    plan.areas = places("area", &topography.measurement_areas, &mut plan)?;
    plan.zones = places("stairs", &topography.stairs, &mut plan)?
        .into_iter()
        .map(|it| (it, ON_STAIRS))
        .collect();
    let absorbing = places("absorber", &topography.absorbing_areas, &mut plan)?;
    plan.exits.extend(absorbing);
    plan.notes.count(
        Kind::Took,
        plan.zones.len(),
        "stair",
        " as a slow zone; [[stairs]] would also limit the flow",
    );

    plan.notes.add(
        Kind::Skipped,
        "the settings of Vadere's own model, its seed, its finish time and its output processors",
    );
    let stimuli = ("stimulusInfos".to_owned(), scenario.stimulus_infos);
    for (key, value) in topography.others.into_iter().chain([stimuli]) {
        let count =
            value.as_array().map_or(usize::from(key == "teleporter" && !value.is_null()), Vec::len);
        plan.notes.count(Kind::Skipped, count, "item", &format!(" of {}", quoted(&key)));
    }
    Ok(plan)
}

fn parse(text: &str) -> Result<File> {
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text)).map_err(
        |error| {
            let (key, error) = (error.path().to_string(), error.into_inner());
            let message = error.to_string();
            let cause =
                message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
            match error.classify() {
                serde_json::error::Category::Eof => {
                    at_line(error.line(), "ends too early").help(CUT_SHORT)
                }
                serde_json::error::Category::Data => {
                    at_line(error.line(), format!("{key}: {cause}"))
                        .help("is this a Vadere scenario?")
                }
                _ => at_line(error.line(), format!("is not valid JSON: {cause}")),
            }
        },
    )
}

fn lay_floor(topography: &Topography, plan: &mut Plan) -> Result<()> {
    let attributes = &topography.attributes;
    let band = if attributes.bounded == Some(false) { 0.0 } else { attributes.bounding_box_width };
    let Rectangle { x, y, width, height } = attributes.bounds;
    let [width, height] = [width, height].map(|length| (length - 2.0 * band).max(0.0));
    let inner = outline(
        &Shape::Rectangle(Rectangle { x: x + band, y: y + band, width, height }),
        plan.scale,
    )?;
    let obstacles: Vec<_> = topography
        .obstacles
        .iter()
        .map(|it| outline(&it.shape, plan.scale))
        .collect::<Result<_>>()?;
    plan.lay_around(inner, &obstacles)?;
    let shift = &attributes.reference_coordinate_system["translation"];
    if let (Some(x), Some(y)) = (shift["x"].as_f64(), shift["y"].as_f64()) {
        plan.notes.add(
            Kind::Skipped,
            format!("the shift to map coordinates, ({x}, {y}); results are in the plan's own"),
        );
    }
    Ok(())
}

fn outline(shape: &Shape, scale: f64) -> Result<Polygon> {
    let at = |Point { x, y }: Point| DVec2::new(x, y) * scale;
    Ok(match *shape {
        Shape::Rectangle(Rectangle { x, y, width, height }) => {
            geometry::rect(at(Point { x, y }), at(Point { x: x + width, y: y + height }))
        }
        Shape::Polygon { ref points } => geometry::polygon(points.iter().copied().map(at)),
        Shape::Circle { center, radius } => {
            check_point(at(center))?;
            if !(0.0..limits::EXTENT).contains(&(radius * scale)) {
                return Err(Error::input(format!("a circle has the radius {radius:e}")));
            }
            geometry::disc(at(center), radius * scale)
        }
    })
}

/// `None`, with a note, for a shape that has no part on the floor.
fn region(shape: &Shape, plan: &mut Plan) -> Result<Option<MultiPolygon>> {
    let Some(region) = plan.regions(&[outline(shape, plan.scale)?])?.pop() else { return Ok(None) };
    if !region.intersects(&plan.walkable) {
        let center =
            Vec::from_iter(geometry::bounds(&region).map(|[low, high]| low.midpoint(high)));
        plan.notes.places(Kind::Skipped, &center, "shape", " that is off the floor");
        return Ok(None);
    }
    Ok(Some(region))
}

/// Ids may repeat, or be left at −1.
#[derive(Default)]
struct Names(HashSet<String>);

impl Names {
    fn of(&mut self, noun: &str, id: i64) -> String {
        let mut name = if id < 0 { noun.to_owned() } else { format!("{noun}-{id}") };
        while !self.0.insert(name.clone()) {
            name = format!("{name}-{}", self.0.len() + 1);
        }
        name
    }
}

/// For each id, its name and whether it is an exit. Targets that share an id are one place.
struct Targets(IndexMap<i64, (String, bool)>);

impl Targets {
    fn lay(topography: &Topography, plan: &mut Plan) -> Result<Self> {
        let journeys = topography
            .sources
            .iter()
            .map(|it| &it.target_ids)
            .chain(topography.dynamic_elements.iter().map(|it| &it.target_ids));
        let ends: HashSet<i64> = journeys.clone().filter_map(|ids| ids.last().copied()).collect();
        let used: HashSet<i64> = journeys.flatten().copied().collect();
        let mut parts: IndexMap<i64, (&format::Target, Vec<MultiPolygon>)> = IndexMap::new();
        for target in &topography.targets {
            if let Some(region) = region(&target.shape, plan)? {
                parts.entry(target.id).or_insert((target, Vec::new())).1.push(region);
            }
        }
        let mut targets = IndexMap::new();
        for (id, (target, parts)) in parts {
            let place = Place { name: format!("target-{id}"), region: geometry::union(&parts)? };
            let (name, is_exit) = (place.name.clone(), target.absorbs() || ends.contains(&id));
            // In Vadere people walk over a target that is not theirs. An exit would be in their way.
            if !used.is_empty() && !used.contains(&id) {
                plan.notes.add(Kind::Skipped, format!("`{name}`, which nobody walks to"));
                continue;
            }
            if is_exit {
                if !target.absorbs() {
                    plan.notes.add(
                        Kind::Took,
                        format!("`{name}` as an exit, since a journey ends there"),
                    );
                }
                plan.exits.push(place);
            } else {
                plan.waypoints.push((place, target.wait().unwrap_or(0.0)));
            }
            if target.wait().is_none_or(|wait| is_exit && wait > 0.0) {
                plan.notes.add(Kind::Skipped, format!("the waiting time at `{name}`"));
            }
            targets.insert(id, (name, is_exit));
        }
        Ok(Self(targets))
    }

    /// A journey ends at its first exit.
    fn route(&self, ids: &[i64], of: &str, plan: &mut Plan) -> Route {
        let mut route = Route::default();
        for id in ids {
            match self.0.get(id) {
                Some((name, true)) if route.exit.is_none() => route.exit = Some(name.clone()),
                Some((name, false)) if route.exit.is_none() => route.via.push(name.clone()),
                Some(_) => plan
                    .notes
                    .add(Kind::Skipped, format!("the targets of `{of}` that come after an exit")),
                None => plan
                    .notes
                    .add(Kind::Skipped, format!("the target {id} of `{of}`, which does not exist")),
            }
        }
        route
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_id_does_not_take_the_name_of_another() {
        let mut names = Names::default();
        let given = [3, -1, -1].map(|id| names.of("source", id));
        assert_eq!(given, ["source-3", "source", "source-3-3"]);
    }
}
