//! SteerSuite's test cases (Singh, Kapadia, Faloutsos and Reinman 2009).

mod agents;
mod xml;

use geo::Polygon;
use glam::DVec2;
use indexmap::IndexMap;
use xml::Element;

use super::notes::Kind;
use super::plan::Start;
use super::{Options, Plan, quoted};
use crate::error::Result;
use crate::random::Rng;
use crate::{geometry, limits};

/// Random obstacles keep this many meters from where agents start and where they go.
const ELBOW_ROOM: f64 = 1.0;

pub fn read(text: &str, options: &Options) -> Result<Plan> {
    let (text, mut plan) = (xml::undeclared(text), Plan::new(options.scale.unwrap_or(1.0)));
    let document = xml::parse(&text)?;
    let visited = xml::Visited::default();
    let root = Element::root(&document, plan.scale, &visited);
    if !root.is("SteerBenchTestCase") {
        let cause = format!("its root is {}, not `SteerBenchTestCase`", quoted(root.name()));
        return Err(root
            .mistake(cause)
            .help("the only XML files that are read are SteerSuite's test cases"));
    }
    let header = root.child("header")?;
    let [mut low, mut high] = header.child("worldBounds")?.bounds()?;
    plan.name = header.find("name").map(Element::text);

    let (mut obstacles, mut regions, mut agents) =
        (Vec::new(), Vec::new(), agents::Reader::new([low, high]));
    for element in root.children() {
        match element.name().to_lowercase().as_str() {
            "header" | "suggestedcameraview" => {}
            "agent" | "agentregion" | "agentemitter" => agents.add(element, &mut plan)?,
            "obstacleregion" => regions.push(element),
            "obstacle" => {
                obstacles.push(element.bounds().map(|[low, high]| geometry::rect(low, high))?)
            }
            "circleobstacle" => obstacles.push(circle(element)?),
            "orientedboxobstacle" => obstacles.push(oriented_box(element)?),
            "polygonobstacle" => {
                let corners = element.all("vertex").map(Element::point);
                obstacles.push(geometry::polygon(corners.collect::<Result<Vec<_>>>()?));
            }
            _ => {
                return Err(element
                    .mistake(format!("the element {} is not supported", quoted(element.name()))));
            }
        }
    }
    agents.add_notes(&mut plan);

    let fixed = fixed_points(&plan);
    for region in regions {
        scatter(region, &fixed, &mut obstacles)?;
        plan.notes
            .add(Kind::Assumed, "places for random obstacles, which are the same with every seed");
    }
    for point in fixed.iter().copied().map(DVec2::from) {
        if point.cmple(low).any() || point.cmpge(high).any() {
            (low, high) = (low.min(point - ELBOW_ROOM), high.max(point + ELBOW_ROOM));
            plan.notes.add(
                Kind::Assumed,
                "wider bounds of the world, since agents start or go beyond them",
            );
        }
    }
    let mut unused = IndexMap::new();
    root.count_unused(&mut unused);
    plan.notes.unused(unused);
    plan.lay_around(geometry::rect(low, high), &obstacles)?;
    Ok(plan)
}

fn circle(element: Element) -> Result<Polygon> {
    match element.length("radius")? {
        radius if (0.0..=limits::EXTENT).contains(&radius) => {
            Ok(geometry::disc(element.child("position")?.point()?, radius))
        }
        radius => Err(element.mistake(format!("a circle cannot have a radius of {radius} m"))),
    }
}

/// A turn about the upward axis takes x away from z.
fn oriented_box(element: Element) -> Result<Polygon> {
    let (center, half) =
        (element.child("position")?.point()?, element.child("size")?.point()? / 2.0);
    let turn = geometry::heading(-element.number("thetaY")?);
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(DVec2::from);
    Ok(geometry::polygon(corners.map(|corner| center + turn.rotate(corner * half))))
}

/// Where single agents start, and the points that anyone goes to.
fn fixed_points(plan: &Plan) -> rstar::RTree<[f64; 2]> {
    let starts = plan.crowds.iter().flat_map(|crowd| match &crowd.start {
        Start::Positions(positions) => &positions[..],
        _ => &[],
    });
    let goals = plan
        .crowds
        .iter()
        .flat_map(|it| &it.agent)
        .flat_map(|it| &it.goals)
        .filter_map(|it| it.point());
    rstar::RTree::bulk_load(starts.copied().chain(goals).map(<[f64; 2]>::from).collect())
}

fn scatter(
    region: Element,
    fixed: &rstar::RTree<[f64; 2]>,
    obstacles: &mut Vec<Polygon>,
) -> Result<()> {
    let count = region.count("numObstacles", limits::OUTLINES as u32)? as usize;
    let (size, [low, high]) =
        (region.length("obstacleSize")?.abs(), region.child("regionBounds")?.bounds()?);
    limits::check_shapes((obstacles.len() + count) as u64, 0)?;
    let (mut rng, last) = (Rng::new(obstacles.len() as u64, "obstacles"), (high - size).max(low));
    let corners = (0..100 * count)
        .map(|_| DVec2::new(rng.between(low.x, last.x), rng.between(low.y, last.y)));
    let is_free = |corner: &DVec2| {
        let around = rstar::AABB::from_corners(
            (*corner - ELBOW_ROOM).into(),
            (*corner + size + ELBOW_ROOM).into(),
        );
        fixed.locate_in_envelope(around).next().is_none()
    };
    let placed =
        Vec::from_iter(corners.filter(is_free).take(count).map(|it| geometry::rect(it, it + size)));
    if placed.len() < count {
        return Err(region.mistake("its obstacles find no room between the agents and their goals"));
    }
    obstacles.extend(placed);
    Ok(())
}
