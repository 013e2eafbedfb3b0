//! Joins, cuts and repeats shapes into one region of the plan.

use geo::{BooleanOps, CoordsIter, MultiPolygon};
use indexmap::IndexMap;

use super::files::Files;
use super::format::Shape;
use super::mistake::{Checked, Key};
use super::outline::{self, union};
use super::reading::List;
use super::repeat;
use super::spec::{Label, Place};
use crate::limits;

/// What shapes can refer to.
#[derive(Clone, Copy)]
pub struct Library<'a> {
    /// The scenario's `[shapes]`.
    pub named: &'a IndexMap<String, List<Shape>>,
    pub files: &'a Files,
}

impl Library<'_> {
    /// The union of `shapes`.
    pub fn region(self, shapes: &[Shape], key: &Key) -> Checked<MultiPolygon> {
        let mut drafter = Drafter { library: self, outlines: 0, corners: 0 };
        let mut parts = drafter.list(shapes, key, 0)?;
        match shapes {
            [only] if only.file.is_some() && only.repeat.is_empty() => Ok(parts.swap_remove(0)),
            _ => union(&parts, key),
        }
    }

    /// Something with an `area`.
    pub fn place(self, label: Label, area: &[Shape]) -> Checked<Place> {
        Ok(Place { region: self.region(area, &label.key.field("area"))?, label })
    }
}

/// Draws shapes, and stops as soon as there are too many of them.
struct Drafter<'a> {
    library: Library<'a>,
    outlines: u64,
    corners: u64,
}

impl Drafter<'_> {
    fn list(&mut self, shapes: &[Shape], key: &Key, depth: usize) -> Checked<Vec<MultiPolygon>> {
        if depth > limits::NESTING {
            return Err(key
                .mistake(format!("shapes are nested more than {} deep", limits::NESTING))
                .help("a named shape cannot be part of itself"));
        }
        let mut parts = Vec::new();
        for (index, shape) in shapes.iter().enumerate() {
            parts.extend(self.copies(shape, &key.item(index), depth)?);
        }
        Ok(parts)
    }

    fn copies(&mut self, shape: &Shape, key: &Key, depth: usize) -> Checked<Vec<MultiPolygon>> {
        let round = shape.circle.is_some() || shape.arc.is_some();
        let original = self.original(shape, 0.0, key, depth)?;
        let mut parts = Vec::new();
        for copy in repeat::copies(&shape.repeat, key, round)? {
            let part = match copy.outward {
                0.0 => copy.of(&original),
                outward => copy.of(&self.original(shape, outward, key, depth)?),
            };
            self.outlines += part.0.len().max(1) as u64;
            self.corners += part.coords_count() as u64;
            limits::check_shapes(self.outlines, self.corners).map_err(|it| key.blame(it))?;
            parts.push(part);
        }
        Ok(parts)
    }

    /// The shape without its exceptions, before it is repeated.
    fn original(
        &mut self,
        shape: &Shape,
        outward: f64,
        key: &Key,
        depth: usize,
    ) -> Checked<MultiPolygon> {
        let mut parts = self.outlines(shape, outward, key, depth)?;
        // A file's region needs no joining, and can be large.
        let whole = if shape.file.is_some() { parts.swap_remove(0) } else { union(&parts, key)? };
        if shape.except.is_empty() {
            return Ok(whole);
        }
        let key = key.field("except");
        Ok(whole.difference(&union(&self.list(&shape.except, &key, depth + 1)?, &key)?))
    }

    fn outlines(
        &mut self,
        shape: &Shape,
        outward: f64,
        key: &Key,
        depth: usize,
    ) -> Checked<Vec<MultiPolygon>> {
        let Shape {
            rect, polygon, circle, line, arc, wkt, file, group, shape: name, width, ..
        } = shape;
        let (at, files) = (|field| key.field(field), self.library.files);
        if let Some(field) = shape.key_for_files().filter(|_| file.is_none()) {
            return Err(at(field).mistake("goes only with a `file`"));
        }
        if width.is_some() && line.is_none() && arc.is_none() {
            return Err(at("width").mistake("only a `line` or an `arc` has a width"));
        }
        let width = || {
            let width = width.ok_or_else(|| key.mistake("the key `width` is missing"))?;
            outline::length(width, "width", &at("width"))
        };
        let one = |outline: Checked<MultiPolygon>| Ok(vec![outline?]);
        let mut kinds = [
            rect.map(|corners| one(outline::rect(corners, &at("rect")))),
            polygon.as_ref().map(|corners| one(outline::polygon(corners, &at("polygon")))),
            circle.map(|[x, y, r]| one(outline::circle([x, y, r + outward], &at("circle")))),
            line.as_ref().map(|path| one(outline::line(path, width()?, &at("line")))),
            arc.map(|[x, y, r, from, to]| {
                one(outline::arc([x, y, r + outward, from, to], width()?, &at("arc")))
            }),
            wkt.as_ref().map(|text| one(files.well_known_text(text, &at("wkt")))),
            file.as_ref().map(|name| one(files.region(name, shape, key))),
            group.as_ref().map(|shapes| self.list(shapes, &at("group"), depth + 1)),
            name.as_ref().map(|name| self.named(name, &at("shape"), depth)),
        ]
        .into_iter()
        .flatten();
        match (kinds.next(), kinds.next()) {
            (Some(outlines), None) => outlines,
            _ => Err(key.mistake(
                "a shape needs exactly one of `rect`, `polygon`, `circle`, `line`, `arc`, `wkt`, \
                 `file`, `group` and `shape`",
            )),
        }
    }

    fn named(&mut self, name: &str, key: &Key, depth: usize) -> Checked<Vec<MultiPolygon>> {
        let named = self.library.named;
        let shapes = named
            .get(name)
            .ok_or_else(|| key.unknown("shape", name, &Vec::from_iter(named.keys())))?;
        self.list(shapes, &Key::top("shapes").field(name), depth + 1)
    }
}
