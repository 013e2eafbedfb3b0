//! Sites from maps: GeoJSON and OpenStreetMap, in meters east and north of an origin.

mod features;
mod osm;

use geo::{
    Area, BooleanOps, CoordsIter, LineString, MapCoordsInPlace, MultiLineString, MultiPolygon,
    Polygon,
};
use glam::DVec2;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use wildmatch::WildMatch;

use super::notes::Kind;
use super::{Format, Options, Place, Plan, quoted};
use crate::error::{Error, Result};
use crate::geometry::{self, point};

/// In meters: the thickness of a fence, the width of a gate or of an exit that is a point, the
/// depth of an exit, and the ground around a map that has no bounds.
const FENCE: f64 = 0.1;
const GATE: f64 = 1.2;
const EXIT_DEPTH: f64 = 1.0;
const MARGIN: f64 = 5.0;

/// Where on the Earth the point (0, 0) is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Georeference {
    pub longitude: f64,
    pub latitude: f64,
    /// Of longitude, and of latitude.
    pub meters_per_degree: [f64; 2],
}

impl Georeference {
    /// On the ellipsoid of WGS 84.
    pub fn new([longitude, latitude]: [f64; 2]) -> Self {
        const RADIUS: f64 = 6_378_137.0;
        const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
        let (sin, cos) = libm::sincos(latitude.to_radians());
        let squeeze = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
        let across = RADIUS / squeeze.sqrt();
        let radii = [across * cos, across * (1.0 - ECCENTRICITY_SQUARED) / squeeze];
        Self { longitude, latitude, meters_per_degree: radii.map(f64::to_radians) }
    }

    fn in_meters(&self, at: DVec2) -> DVec2 {
        (at - DVec2::new(self.longitude, self.latitude)) * DVec2::from(self.meters_per_degree)
    }
}

#[derive(Default)]
struct Map {
    features: Vec<Feature>,
    /// The rectangle that it is complete within.
    bounds: Option<Polygon>,
    /// Whether its coordinates are said to be in meters.
    is_projected: bool,
}

#[derive(Default)]
struct Feature {
    tags: IndexMap<String, String>,
    polygons: Vec<Polygon>,
    /// A point is a line with one corner.
    lines: Vec<LineString>,
}

impl Feature {
    /// Whether it has any of some tags, each as `key` or `key=value`.
    fn has(&self, tags: &[impl AsRef<str>]) -> bool {
        tags.iter().flat_map(|it| it.as_ref().split(',')).any(|wanted| {
            let wanted = WildMatch::new(&wanted.trim().to_lowercase());
            let mut tags = self.tags.iter().filter(|it| !["no", "false"].contains(&&it.1[..]));
            tags.any(|(key, value)| {
                [key.clone(), format!("{key}={value}")]
                    .iter()
                    .any(|it| wanted.matches(&it.to_lowercase()))
            })
        })
    }

    fn is_exit(&self, options: &Options) -> bool {
        self.has(&options.exits) || self.has(&["role=exit", "type=exit"])
    }

    fn is_solid(&self, options: &Options) -> bool {
        let is_building = self.has(&["building"]) && !self.has(&["location=underground"]);
        is_building
            || self.has(&options.walls)
            || self.has(&["role=obstacle", "type=obstacle", "natural=water"])
    }

    fn is_fence(&self) -> bool {
        self.has(&[
            "barrier=*fence",
            "barrier=*wall",
            "barrier=hedge",
            "barrier=guard_rail",
            "barrier=handrail",
        ])
    }

    /// Its polygons, with a band along each line and a square at each point.
    fn outlines(&self, band: f64) -> Vec<Polygon> {
        let of_line = |line: &LineString| match line.0[..] {
            [at] => geometry::rect(point(at) - GATE / 2.0, point(at) + GATE / 2.0).into(),
            _ => geometry::band(line, band),
        };
        self.polygons.iter().cloned().chain(self.lines.iter().flat_map(of_line)).collect()
    }
}

pub fn read(text: &str, format: Format, options: &Options) -> Result<Plan> {
    let mut plan = Plan::new(options.scale.unwrap_or(1.0));
    let mut map = if format == Format::Osm {
        osm::read(text, &mut plan.notes)?
    } else {
        features::read(text)?
    };
    let extent = project(&mut map, options, &mut plan)?;
    for tag in [&options.walls, &options.exits, &options.only].into_iter().flatten() {
        if !map.features.iter().any(|it| it.has(&[tag])) {
            return Err(Error::input(format!("has no feature with the tag {}", quoted(tag)))
                .help("a tag is a key, or key=value"));
        }
    }
    let all = |is_meant: &dyn Fn(&Feature) -> bool, band: f64| {
        Vec::from_iter(
            map.features.iter().filter(|it| is_meant(it)).flat_map(|it| it.outlines(band)),
        )
    };
    if !options.only.is_empty() {
        plan.walkable = plan.ground(&all(&|it| it.has(&options.only), FENCE))?;
        return Ok(plan);
    }
    let is_ground = |it: &&Feature| {
        format != Format::Osm && !it.is_solid(options) && !it.is_fence() && !it.is_exit(options)
    };
    let mut outlines =
        Vec::from_iter(map.features.iter().filter(is_ground).flat_map(|it| it.polygons.clone()));
    if outlines.is_empty() || map.features.iter().any(|it| it.has(&["highway"])) {
        outlines = vec![
            map.bounds.clone().unwrap_or(geometry::rect(extent[0] - MARGIN, extent[1] + MARGIN)),
        ];
        plan.notes.add(Kind::Took, "all ground within the bounds of the map as floor, roads too");
    }
    let (ground, solids) = (plan.ground(&outlines)?, all(&|it| it.is_solid(options), FENCE));
    let open = ground.difference(&geometry::union(&plan.regions(&solids)?)?);
    plan.notes.count(
        Kind::Took,
        solids.len(),
        "obstacle",
        &format!(", such as buildings, which leave {:.0} m²", open.unsigned_area()),
    );
    plan.walkable = open.difference(&fences(&map, &mut plan)?);
    plan.exits =
        Place::numbered("exit", plan.regions(&all(&|it| it.is_exit(options), EXIT_DEPTH))?);
    plan.openings = ways_out(&map, &ground, &plan.walkable);
    note_the_rest(&map, format, options, &mut plan);
    Ok(plan)
}

/// Converts the map to meters in place, and returns its lower left and upper right corners.
fn project(map: &mut Map, options: &Options, plan: &mut Plan) -> Result<[DVec2; 2]> {
    let span = |map: &Map| match &map.bounds {
        Some(bounds) => geometry::span(bounds.coords_iter().map(point)),
        None => geometry::span(
            map.features
                .iter()
                .flat_map(|it| it.polygons.iter().map(Polygon::exterior).chain(&it.lines))
                .flat_map(|it| it.coords_iter().map(point)),
        ),
    };
    let [low, high] = span(map);
    if !(high - low).is_finite() {
        return Err(Error::input("has no features with coordinates"));
    }
    let is_on_earth = low.abs().max(high.abs()).cmple(DVec2::new(180.0, 90.0)).all();
    if is_on_earth && !map.is_projected && options.scale.is_none() {
        if (high - low).max_element() > 1.0 {
            let help = "cut out the site; if its coordinates are not degrees, give their unit, as in `--unit m`";
            return Err(Error::input("is too large: it spans over a degree").help(help));
        }
        let center = (low.midpoint(high) * 1e6).round() / 1e6;
        plan.georeference = Some(Georeference::new(options.origin.unwrap_or(center.into())));
    } else if options.scale.is_none() {
        plan.notes
            .add(Kind::Assumed, "that its coordinates are true meters, since they are not degrees");
    }
    let (reference, scale) = (plan.georeference, plan.scale);
    let in_meters =
        |at| reference.map_or(point(at) * scale, |it| it.in_meters(point(at))).to_array().into();
    for feature in &mut map.features {
        feature.polygons.iter_mut().for_each(|it| it.map_coords_in_place(in_meters));
        feature.lines.iter_mut().for_each(|it| it.map_coords_in_place(in_meters));
    }
    map.bounds.iter_mut().for_each(|it| it.map_coords_in_place(in_meters));
    Ok(span(map))
}

/// The ground that the fences take up, with a gap at each gate that is not locked.
fn fences(map: &Map, plan: &mut Plan) -> Result<MultiPolygon> {
    let fences = map.features.iter().filter(|it| it.is_fence());
    let lines = Vec::from_iter(
        fences
            .flat_map(|it| it.polygons.iter().map(Polygon::exterior).chain(&it.lines))
            .filter(|it| it.0.len() > 1),
    );
    let bands = geometry::union(&Vec::from_iter(lines.iter().map(|it| geometry::band(it, FENCE))))?;
    let is_gate =
        |it: &&Feature| it.has(&["barrier=*gate", "barrier=entrance"]) && !it.has(&["locked"]);
    let gates = map.features.iter().filter(is_gate).filter_map(|it| {
        let at = point(*it.lines.first()?.0.first()?);
        geometry::holds(&bands, at)
            .then(|| MultiPolygon::from(geometry::disc(at, width_of(it, GATE) / 2.0)))
    });
    let gates = Vec::from_iter(gates);
    plan.notes.count(Kind::Took, lines.len(), "fence", " and the like");
    plan.notes.count(
        Kind::Assumed,
        gates.len(),
        "gate",
        &format!(" in fences to be open, and {GATE} m wide unless the map says"),
    );
    Ok(bands.difference(&geometry::union(&gates)?))
}

fn width_of(feature: &Feature, usual: f64) -> f64 {
    let stated =
        feature.tags.get("width").and_then(|it| it.trim_end_matches([' ', 'm']).parse().ok());
    stated.filter(|it| (0.5..100.0).contains(it)).unwrap_or(usual)
}

/// Where roads and paths leave the ground. Each is as wide as the map says, or as is usual.
fn ways_out(map: &Map, ground: &MultiPolygon, walkable: &MultiPolygon) -> Vec<MultiPolygon> {
    let (mut openings, rim) =
        (Vec::new(), walkable.difference(&geometry::grow(ground, -EXIT_DEPTH)));
    for way in map.features.iter().filter(|it| it.has(&["highway"]) && !it.has(&["tunnel"])) {
        let is_path = way.has(&["highway=*way", "highway=path", "highway=steps"]);
        let width = width_of(way, if is_path { 2.0 } else { 6.0 });
        let lines =
            MultiLineString::from_iter(way.lines.iter().filter(|it| it.0.len() > 1).cloned());
        for piece in ground.clip(&lines, false).into_iter().filter(|it| it.0.len() > 1) {
            let ends = geometry::ends_of(&Vec::from_iter(piece.coords().copied().map(point)));
            let at_the_edge =
                ends.into_iter().filter(|it| !geometry::holds(ground, it.0 + 0.01 * it.1));
            let near = at_the_edge.map(|(end, _)| {
                rim.intersection(&geometry::rect(end - width / 2.0, end + width / 2.0))
            });
            openings.extend(near.filter(|it| it.unsigned_area() > 0.5 * EXIT_DEPTH));
        }
    }
    openings
}

fn note_the_rest(map: &Map, format: Format, options: &Options, plan: &mut Plan) {
    let count =
        |is_meant: &dyn Fn(&Feature) -> bool| map.features.iter().filter(|it| is_meant(it)).count();
    plan.notes.count(
        Kind::Skipped,
        count(&|it| it.has(&["tunnel=building_passage"])),
        "passage",
        " through buildings",
    );
    plan.notes.count(
        Kind::Assumed,
        count(&|it| it.has(&["building=roof"])),
        "roof",
        " to have no way under it",
    );
    if format == Format::Osm {
        plan.notes.add(Kind::ToDo, "credit OpenStreetMap's contributors wherever you show the plan, and add what the map lacks, such as stalls");
        return;
    }
    let is_idle = |it: &Feature| {
        it.polygons.is_empty() && !it.is_solid(options) && !it.is_fence() && !it.is_exit(options)
    };
    plan.notes.count(
        Kind::Skipped,
        count(&is_idle),
        "feature",
        " with no area and no role; `--walls KEY=VALUE` makes obstacles of any",
    );
    let levels = std::collections::BTreeSet::from_iter(
        map.features.iter().filter_map(|it| it.tags.get("level").or(it.tags.get("level_id"))),
    );
    if levels.len() > 1 {
        plan.notes.add(Kind::Assumed, format!("that its {} levels are one floor", levels.len()));
    }
}
