//! OpenStreetMap's XML.

use std::collections::HashMap;

use geo::{Contains, Coord, InteriorPoint, LineString, Polygon};
use glam::DVec2;
use roxmltree::{Document, Node};

use super::{Feature, Map};
use crate::error::{Error, Result};
use crate::geometry;
use crate::import::notes::{Kind, Notes};
use crate::import::{CUT_SHORT, at_line};

pub fn read(text: &str, notes: &mut Notes) -> Result<Map> {
    let document = Document::parse(text.trim_start())
        .map_err(|error| Error::input(format!("is not XML: {error}")).help(CUT_SHORT))?;
    let root = document.root_element();
    if !root.has_tag_name("osm") {
        return Err(Error::input("is not OpenStreetMap's XML: it has no element <osm>"));
    }
    let position = |node: Node, names: [&str; 2]| {
        let [x, y] = names.map(|it| {
            node.attribute(it).and_then(|it| it.parse::<f64>().ok()).filter(|it| it.is_finite())
        });
        let line = || document.text_pos_at(node.range().start).row as usize;
        x.zip(y).map(DVec2::from).ok_or_else(|| {
            at_line(line(), format!("needs numbers for `{}` and `{}`", names[0], names[1]))
        })
    };
    // An editor keeps what its user deleted until that is uploaded.
    let all = |name| {
        root.children()
            .filter(move |it| it.has_tag_name(name) && it.attribute("action") != Some("delete"))
    };
    let (mut map, mut nodes, mut ways, mut broken) =
        (Map::default(), HashMap::new(), HashMap::new(), 0);
    let mut corners = Vec::new();
    for bounds in all("bounds") {
        corners.extend([
            position(bounds, ["minlon", "minlat"])?,
            position(bounds, ["maxlon", "maxlat"])?,
        ]);
    }
    let [low, high] = geometry::span(corners.into_iter());
    map.bounds = low.is_finite().then(|| geometry::rect(low, high));
    for node in all("node") {
        let at = Coord::from(position(node, ["lon", "lat"])?.to_array());
        nodes.insert(node.attribute("id"), at);
        map.features.extend(
            Some(Feature { lines: vec![LineString(vec![at])], ..tagged(node) })
                .filter(|it| !it.tags.is_empty()),
        );
    }
    for way in all("way") {
        let (mut feature, stops) = (tagged(way), way.children().filter(|it| it.has_tag_name("nd")));
        let line = stops
            .map(|it| nodes.get(&it.attribute("ref")).copied())
            .collect::<Option<LineString>>();
        let Some(line) = line.filter(|it| it.0.len() > 1) else {
            broken += usize::from(feature.has(&["building", "barrier"]));
            continue;
        };
        ways.insert(way.attribute("id"), line.clone());
        match line.is_closed() && !feature.has(&["highway"]) {
            true => feature.polygons.push(Polygon::new(line, Vec::new())),
            false => feature.lines.push(line),
        }
        map.features.push(feature);
    }
    for relation in all("relation") {
        let feature = tagged(relation);
        let members = |is_inner: bool| {
            let members = relation.children().filter(move |it| {
                it.attribute("type") == Some("way")
                    && (it.attribute("role") == Some("inner")) == is_inner
            });
            members.map(|it| ways.get(&it.attribute("ref")).cloned())
        };
        match feature
            .has(&["type=multipolygon"])
            .then(|| rings(members(false).collect::<Option<_>>()?))
        {
            Some(Some(outer)) => {
                // An extract may lack inner rings, such as courtyards beyond its bounds.
                let inner = rings(members(true).flatten().collect()).unwrap_or_default();
                map.features.push(Feature { polygons: with_holes(outer, &inner), ..feature })
            }
            Some(None) => {
                broken += usize::from(feature.has(&["building", "barrier", "natural=water"]))
            }
            None => {}
        }
    }
    notes.count(Kind::Lost, broken, "obstacle", " of which the file has only a part");
    Ok(map)
}

fn tagged(element: Node) -> Feature {
    let tags = element
        .children()
        .filter_map(|it| Some((it.attribute("k")?.to_owned(), it.attribute("v")?.to_owned())));
    Feature { tags: tags.collect(), ..Feature::default() }
}

/// Joins ways end to end. `None` if they do not close.
fn rings(mut ways: Vec<LineString>) -> Option<Vec<Polygon>> {
    let mut rings = Vec::new();
    while let Some(mut ring) = ways.pop() {
        while !ring.is_closed() {
            let tip = ring.0.pop();
            let mut next = ways
                .swap_remove(
                    ways.iter()
                        .position(|it| [it.0.first(), it.0.last()].contains(&tip.as_ref()))?,
                )
                .0;
            if next.first() != tip.as_ref() {
                next.reverse();
            }
            ring.0.extend(next);
        }
        rings.push(Polygon::new(ring, Vec::new()));
    }
    Some(rings)
}

fn with_holes(outer: Vec<Polygon>, inner: &[Polygon]) -> Vec<Polygon> {
    let part = |outer: Polygon| {
        let holes =
            inner.iter().filter(|it| it.interior_point().is_some_and(|at| outer.contains(&at)));
        Polygon::new(outer.exterior().clone(), holes.map(|it| it.exterior().clone()).collect())
    };
    outer.into_iter().map(part).collect()
}
