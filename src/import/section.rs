//! The sections and values of a scenario that is drafted from a plan.

use std::fmt;

use geo::{Area, Centroid, Euclidean, Length, LineString, MultiPolygon, Polygon};
use glam::DVec2;
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, Value};

use super::Place;
use crate::geometry::{self, point};
use crate::toml_text::{inline, list};

/// In meters: the mean width below which an outline is a sliver.
const SLIVER: f64 = 0.001;

/// Some keys under their header.
pub struct Section {
    header: Header,
    keys: Table,
}

enum Header {
    None,
    Table(&'static str),
    ListItem(&'static str),
}

impl Section {
    /// The keys before the first header.
    pub fn top() -> Self {
        Self { header: Header::None, keys: Table::new() }
    }

    /// `[name]`.
    pub fn named(name: &'static str) -> Self {
        Self { header: Header::Table(name), ..Self::top() }
    }

    /// `[[list]]`.
    pub fn item_of(list: &'static str) -> Self {
        Self { header: Header::ListItem(list), ..Self::top() }
    }

    /// An item with a name and an area.
    pub fn place(list: &'static str, place: &Place) -> Self {
        Self::item_of(list).with("name", &place.name).with("area", shapes(&place.region))
    }

    pub fn with(self, key: &str, value: impl Into<Value>) -> Self {
        self.with_any(key, Some(value))
    }

    /// Without the key if there is no value.
    pub fn with_any(mut self, key: &str, value: Option<impl Into<Value>>) -> Self {
        self.keys.extend(value.map(|value| (key, Item::Value(value.into()))));
        self
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let keys = self.keys.clone();
        let document = match self.header {
            Header::None => keys,
            Header::Table(name) => Table::from_iter([(name, keys)]),
            Header::ListItem(name) => Table::from_iter([(name, ArrayOfTables::from_iter([keys]))]),
        };
        DocumentMut::from(document).fmt(f)
    }
}

/// Rounding would leave a sliver no area, or make it cross itself. As a part it is left out, and as
/// a hole it becomes a line, since it may be a thin wall.
pub fn shapes(region: &MultiPolygon) -> Value {
    let hole = |ring: &LineString| match is_sliver(ring) {
        true => {
            inline([("line", points(ring.coords().copied().map(point))), ("width", number(SLIVER))])
        }
        false => inline([outline(&Polygon::new(ring.clone(), Vec::new()))]),
    };
    let shape = |part: &Polygon| {
        let holes = part.interiors().iter().filter(|ring| Euclidean.length(*ring) > 20.0 * SLIVER);
        let holes = Vec::from_iter(holes.map(hole));
        let except = (!holes.is_empty()).then(|| ("except", list(holes)));
        inline([outline(part)].into_iter().chain(except))
    };
    match Vec::from_iter(region.iter().filter(|part| !is_sliver(part.exterior())))[..] {
        [one] => shape(one),
        ref several => list(several.iter().copied().map(shape)),
    }
}

fn is_sliver(ring: &LineString) -> bool {
    2.0 * Polygon::new(ring.clone(), Vec::new()).unsigned_area() < SLIVER * Euclidean.length(ring)
}

/// A polygon's outer ring, as the simplest key and value that say it.
fn outline(part: &Polygon) -> (&'static str, Value) {
    let corners = Vec::from_iter(part.exterior().0.iter().skip(1).copied().map(point));
    let outer = MultiPolygon::from(geometry::polygon(corners.iter().copied()));
    let ([low, high], area) = (geometry::bounds(&outer).unwrap_or_default(), outer.unsigned_area());
    let center = outer.centroid().map_or(low, |it| point(it.0));
    let radius = corners.first().map_or(0.0, |it| it.distance(center));
    let is_round = corners.iter().all(|it| (it.distance(center) - radius).abs() < 0.003)
        && area > 0.97 * std::f64::consts::PI * radius * radius;
    if (high - low).element_product() - area < (1e-4 * area).min(1e-3) {
        ("rect", numbers([low.x, low.y, high.x, high.y]))
    } else if is_round {
        ("circle", numbers([center.x, center.y, radius].map(|it| (it * 1e3).round() / 1e3)))
    } else {
        ("polygon", points(corners.into_iter()))
    }
}

pub fn points(points: impl Iterator<Item = DVec2>) -> Value {
    list(points.map(|at| numbers(at.into())))
}

pub fn numbers<const N: usize>(values: [f64; N]) -> Value {
    Array::from_iter(values.map(number)).into()
}

/// To a tenth of a millimeter.
pub fn number(value: f64) -> Value {
    exact(geometry::rounded(value))
}

/// A whole number is written without a point.
pub fn exact(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}
