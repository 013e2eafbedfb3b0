//! Everything that a DXF file shows in model space, with its blocks expanded.

use std::collections::HashMap;
use std::rc::Rc;

use glam::{DAffine3, DVec2, DVec3};
use indexmap::IndexMap;

use super::clips::Clips;
use super::curves::Path;
use super::entities::{self, Drawn};
use super::records::{Record, Sections, unescape};
use crate::error::{Error, Result};
use crate::geometry::heading;
use crate::import::{at_line, quoted};
use crate::limits;

pub struct Drawing<'a> {
    sections: &'a Sections<'a>,
    /// The base point and the entities of each block. Blocks and layers go by lower-case name.
    blocks: HashMap<String, (DVec3, &'a [Record<'a>])>,
    clips: Clips<'a>,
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
    /// The name of its layer, in lower case.
    pub layer: String,
    pub place: DAffine3,
    /// The outlines that its inserts are clipped to.
    pub clips: Rc<[Path]>,
}

impl Shown<'_> {
    pub fn anchor(&self) -> DVec2 {
        self.place.transform_point3(self.record.fields().vector(10)).truncate()
    }

    pub fn drawn(&self) -> Option<Drawn> {
        Some(entities::of(self.record)?.moved(self.place))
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
            Some((name_of(head, 2).to_lowercase(), (head.fields().vector(10), body)))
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
            clips: Clips::new(&sections.objects),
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

    /// The code of the unit that it declares, or 0.
    pub fn unit_code(&self) -> f64 {
        let mut variables = self.sections.header.iter().flat_map(|it| it.fields().runs(9));
        let unit = variables.find(|it| it.text(9).eq_ignore_ascii_case("$INSUNITS"));
        unit.map_or(0.0, |it| it.number(70))
    }

    /// Calls `visit` for each entity that is shown. An insert is replaced by its block's entities,
    /// unless its layer is frozen or the block is empty or missing.
    pub fn visit(&self, visit: &mut dyn FnMut(Shown<'a>) -> Result<()>) -> Result<()> {
        let mut walk = Walk { drawing: self, visit, within: Vec::new(), visited: 0 };
        walk.list(&self.sections.entities, "0", DAffine3::IDENTITY, &Rc::default())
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
        place: DAffine3,
        clips: &Rc<[Path]>,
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
                    let clip = self.drawing.clips.of(record);
                    for place in copies(record, base).map(|copy| place * copy) {
                        self.visited += clip.as_ref().map_or(0, Vec::len) as u64;
                        let placed =
                            |it: &Path| it.iter().map(|&at| place.transform_point3(at)).collect();
                        let clips = match &clip {
                            Some(clip) => clips.iter().cloned().chain([placed(clip)]).collect(),
                            None => clips.clone(),
                        };
                        self.list(body, &layer, place, &clips)?;
                    }
                    self.within.pop();
                }
                _ => (self.visit)(Shown { record, layer, place, clips: clips.clone() })?,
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
fn copies(insert: &Record, base: DVec3) -> impl Iterator<Item = DAffine3> {
    let fields = insert.fields();
    let turn = heading(fields.number(50));
    let [x, y] = [turn, turn.perp()].map(|it| it.extend(0.0));
    let outer = entities::plane(fields) * DAffine3::from_cols(x, y, DVec3::Z, fields.vector(10));
    let scale = DVec3::from([41, 42, 43].map(|code| fields.number_or(code, 1.0)));
    let inner = DAffine3::from_scale(scale) * DAffine3::from_translation(-base);
    let ([columns, rows], spacing) = (
        [70, 71].map(|code| (fields.number(code) as u32).max(1)),
        DVec2::new(fields.number(44), fields.number(45)),
    );
    let spots = (0..rows)
        .flat_map(move |row| (0..columns).map(move |column| DVec2::new(column.into(), row.into())));
    spots.map(move |spot| outer * DAffine3::from_translation((spot * spacing).extend(0.0)) * inner)
}
