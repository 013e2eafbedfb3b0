//! Everything that a DXF file shows in model space, with its blocks expanded.

use std::collections::HashMap;

use glam::{DAffine2, DVec2};
use indexmap::IndexMap;

use super::curves::{self, Drawn};
use super::records::{Record, Sections, unescape};
use crate::error::{Error, Result};
use crate::geometry::heading;
use crate::import::{at_line, quoted};
use crate::limits;

pub struct Drawing<'a> {
    sections: &'a Sections<'a>,
    /// By their names in lower case, as are the layers.
    blocks: HashMap<String, (DVec2, &'a [Record<'a>])>,
    pub layers: IndexMap<String, Layer>,
    /// How far apart the entities' anchor points lie, in the file's unit.
    pub extent: f64,
}

#[derive(Default)]
pub struct Layer {
    pub name: String,
    pub is_frozen: bool,
    /// How many entities of each kind it shows.
    pub kinds: IndexMap<String, usize>,
}

/// An entity, where it is shown.
pub struct Shown<'a> {
    pub record: &'a Record<'a>,
    /// Its name in lower case.
    pub layer: String,
    pub place: DAffine2,
}

impl Shown<'_> {
    pub fn anchor(&self) -> DVec2 {
        self.place.transform_point2(self.record.fields().point(10))
    }

    pub fn drawn(&self) -> Option<Drawn> {
        let Drawn { mut paths, is_filled, width } = curves::of(self.record)?;
        paths.iter_mut().flatten().for_each(|at| *at = self.place.transform_point2(*at));
        Some(Drawn {
            paths,
            is_filled,
            width: width * self.place.matrix2.determinant().abs().sqrt(),
        })
    }
}

fn name_of(record: &Record, code: i32) -> String {
    Some(unescape(record.fields().text(code)))
        .filter(|name| !name.is_empty())
        .unwrap_or("0".to_owned())
}

impl<'a> Drawing<'a> {
    pub fn new(sections: &'a Sections<'a>) -> Result<Self> {
        let block = |records: &'a [Record<'a>]| {
            let (head, body) = records.split_first().filter(|(head, _)| head.kind == "BLOCK")?;
            Some((name_of(head, 2).to_lowercase(), (head.fields().point(10), body)))
        };
        let layer = |record: &Record| {
            let name = name_of(record, 2);
            (
                name.to_lowercase(),
                Layer { name, is_frozen: record.fields().has_flag(70, 1), ..Layer::default() },
            )
        };
        let mut drawing = Self {
            blocks: sections.blocks.split(|it| it.kind == "ENDBLK").filter_map(block).collect(),
            layers: sections.tables.iter().filter(|it| it.kind == "LAYER").map(layer).collect(),
            extent: 0.0,
            sections,
        };
        let (mut kinds, mut corners) = (
            IndexMap::<_, (String, IndexMap<_, _>)>::new(),
            [DVec2::INFINITY, DVec2::NEG_INFINITY],
        );
        drawing.visit(&mut |shown| {
            let anchors = [shown.anchor()]
                .into_iter()
                .chain(shown.record.vertices.first().map(|it| it.fields().point(10)));
            for anchor in anchors.filter(|it| it.is_finite() && *it != DVec2::ZERO) {
                corners = [corners[0].min(anchor), corners[1].max(anchor)];
            }
            let (_, kinds) = kinds
                .entry(shown.layer)
                .or_insert_with(|| (name_of(shown.record, 8), IndexMap::new()));
            *kinds.entry(shown.record.kind.clone()).or_default() += 1;
            Ok(())
        })?;
        for (key, (name, kinds)) in kinds {
            drawing.layers.entry(key).or_insert(Layer { name, ..Layer::default() }).kinds = kinds;
        }
        drawing.layers.retain(|_, layer| !layer.kinds.is_empty() || layer.is_frozen);
        drawing.extent = (corners[1] - corners[0]).max_element();
        Ok(drawing)
    }

    /// The meters per unit that it declares.
    pub fn declared_scale(&self) -> Option<f64> {
        let mut variables = self.sections.header.as_ref()?.fields().runs(9);
        let code = variables.find(|it| it.text(9).eq_ignore_ascii_case("$INSUNITS"))?.number(70);
        let known = [
            (1, 0.0254),
            (2, 0.3048),
            (4, 0.001),
            (5, 0.01),
            (6, 1.0),
            (7, 1000.0),
            (10, 0.9144),
            (14, 0.1),
        ];
        known.iter().find(|(known, _)| f64::from(*known) == code).map(|(_, scale)| *scale)
    }

    /// An insert is visited itself only if it shows nothing.
    pub fn visit(&self, visit: &mut dyn FnMut(Shown<'a>) -> Result<()>) -> Result<()> {
        let mut walk = Walk { drawing: self, visit, within: Vec::new(), visited: 0 };
        walk.list(&self.sections.entities, "0", DAffine2::IDENTITY)
    }
}

struct Walk<'w, 'a> {
    drawing: &'w Drawing<'a>,
    visit: &'w mut dyn FnMut(Shown<'a>) -> Result<()>,
    /// The blocks that are being expanded.
    within: Vec<String>,
    visited: u64,
}

impl<'a> Walk<'_, 'a> {
    /// Within a block, the layer `0` stands for that of the insert.
    fn list(
        &mut self,
        records: &'a [Record<'a>],
        outer_layer: &str,
        place: DAffine2,
    ) -> Result<()> {
        self.visited +=
            1 + records.iter().map(|it| 1 + it.fields().0.len() as u64 / 64).sum::<u64>();
        if self.visited > limits::ENTITIES {
            return Err(Error::input(format!(
                "has more than {} entities once its blocks are expanded",
                limits::ENTITIES
            )));
        }
        // The codes 60 and 67 mark what is invisible, and what is on a paper layout.
        for record in
            records.iter().filter(|it| !it.fields().has_flag(60, 1) && !it.fields().has_flag(67, 1))
        {
            let layer = Some(name_of(record, 8).to_lowercase())
                .filter(|it| it != "0")
                .unwrap_or(outer_layer.to_owned());
            let is_frozen = self.drawing.layers.get(&layer).is_some_and(|it| it.is_frozen);
            let name =
                (record.kind == "INSERT" && !is_frozen).then(|| name_of(record, 2).to_lowercase());
            match name.and_then(|name| self.drawing.blocks.get_key_value(&name)) {
                Some((name, &(base, body))) if !body.is_empty() => {
                    self.enter(name, record)?;
                    for copy in copies(record, base) {
                        self.list(body, &layer, place * copy)?;
                    }
                    self.within.pop();
                }
                _ => (self.visit)(Shown { record, layer, place })?,
            }
        }
        Ok(())
    }

    fn enter(&mut self, block: &String, insert: &Record) -> Result<()> {
        if self.within.contains(block) {
            return Err(at_line(
                insert.line,
                format!("the block {} inserts itself", quoted(&name_of(insert, 2))),
            ));
        }
        if self.within.len() == limits::NESTING {
            return Err(at_line(
                insert.line,
                format!("blocks are nested more than {} deep", limits::NESTING),
            ));
        }
        self.within.push(block.clone());
        Ok(())
    }
}

/// Where an insert puts its block: once, or in columns and rows.
fn copies(insert: &Record, base: DVec2) -> impl Iterator<Item = DAffine2> {
    let fields = insert.fields();
    let turn = heading(fields.number(50));
    let outer = curves::plane(fields) * DAffine2::from_cols(turn, turn.perp(), fields.point(10));
    let scale = DVec2::new(fields.number_or(41, 1.0), fields.number_or(42, 1.0));
    let inner = DAffine2::from_scale(scale) * DAffine2::from_translation(-base);
    let ([columns, rows], spacing) = (
        [70, 71].map(|code| (fields.number(code) as u32).max(1)),
        DVec2::new(fields.number(44), fields.number(45)),
    );
    let spots = (0..rows)
        .flat_map(move |row| (0..columns).map(move |column| DVec2::new(column.into(), row.into())));
    spots.map(move |spot| outer * DAffine2::from_translation(spot * spacing) * inner)
}
