//! Vadere's `.scenario` files.

mod distribution;
mod format;
mod people;
mod targets;
mod unused;

use std::collections::HashSet;

use format::{Element, File, Point, Rectangle, Shape, Topography};
use geo::{Intersects, MultiPolygon, Polygon};
use glam::DVec2;
use people::People;
use targets::Targets;
use unused::Unused;

use super::notes::Kind;
use super::plan::check_point;
use super::{CUT_SHORT, Options, Place, Plan, at_line};
use crate::error::{Error, Result};
use crate::{geometry, limits};

/// The speed on stairs over that on the level: the mean of up and down on Throng's own stairs.
const ON_STAIRS: f64 = 0.49;

pub fn read(text: &str, options: &Options) -> Result<Plan> {
    let (File { name, scenario }, unused) = parse(text)?;
    let (mut plan, topography) = (Plan::new(options.scale.unwrap_or(1.0)), scenario.topography);
    let elements =
        topography.targets.len() + topography.sources.len() + topography.absorbing_areas.len();
    if elements > limits::CROWDS {
        return Err(Error::input(format!("has more than {} sources and targets", limits::CROWDS)));
    }
    plan.name = name;
    lay_floor(&topography, &mut plan)?;
    let targets = Targets::lay(&topography, &mut plan)?;

    let people = People {
        targets: &targets,
        walking: topography.attributes_pedestrian,
        finish: scenario.attributes_simulation.finish_time,
    };
    let mut names = Names::default();
    for source in &topography.sources {
        people.add_source(source, names.of("source", source.id), &mut plan)?;
    }
    people.add_agents(&topography.dynamic_elements, &mut plan);
    plan.time_limit = people.time_limit(&plan);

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

    unused.note(&mut plan.notes);
    Ok(plan)
}

fn parse(text: &str) -> Result<(File, Unused)> {
    let root = serde_json::from_str(text).map_err(|error| mistake("", &error))?;
    let (mut unused, mut json) = (Unused::default(), serde_json::Deserializer::from_str(text));
    let mut add = |path: serde_ignored::Path| unused.add(&path, &root);
    let file =
        serde_path_to_error::deserialize(serde_ignored::Deserializer::new(&mut json, &mut add))
            .map_err(|error| mistake(&error.path().to_string(), error.inner()))?;
    Ok((file, unused))
}

fn mistake(key: &str, error: &serde_json::Error) -> Error {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    match error.classify() {
        serde_json::error::Category::Eof => at_line(error.line(), "ends too early").help(CUT_SHORT),
        serde_json::error::Category::Data => {
            at_line(error.line(), format!("{key}: {cause}")).help("is this a Vadere scenario?")
        }
        _ => at_line(error.line(), format!("is not valid JSON: {cause}")),
    }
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
