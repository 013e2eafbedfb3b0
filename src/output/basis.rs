//! `basis.json`: what a report needs of a run besides its results, so that it can be made without
//! the scenario.

use std::path::Path;

use geo::{CoordsIter, LineString, MultiPolygon, Polygon};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::assumptions::{self, Row};
use super::hand_calculation::HandCalculation;
use crate::error::{Error, Result};
use crate::import::text;
use crate::scenario::spec::{Floor, Spec};
use crate::world::World;

/// A plan with more corners is not kept.
const MOST_CORNERS: usize = 300_000;

/// The outline of a polygon, and then its holes.
type Rings = Vec<Vec<[f64; 2]>>;

#[derive(Serialize, Deserialize)]
pub struct Basis {
    /// By topic.
    pub assumptions: IndexMap<String, Vec<Row>>,
    pub hand_calculation: Option<HandCalculation>,
    pub cell_size: f64,
    /// Where people can walk, to the millimeter.
    floors: IndexMap<String, Vec<Rings>>,
}

impl Basis {
    pub fn new(spec: &Spec, world: &World, hand_calculation: Option<HandCalculation>) -> Self {
        let ring = |it: &LineString| {
            it.coords().map(|it| [it.x, it.y].map(|it| (it * 1e3).round() / 1e3)).collect()
        };
        let rings =
            |it: &Polygon| [it.exterior()].into_iter().chain(it.interiors()).map(ring).collect();
        let is_small =
            spec.floors.iter().map(|it| it.walkable.coords_count()).sum::<usize>() <= MOST_CORNERS;
        let floors = spec.floors.iter().filter(|_| is_small);
        Self {
            assumptions: assumptions::list(spec, world),
            hand_calculation,
            cell_size: spec.model.cell_size,
            floors: floors
                .map(|it| (it.name.clone(), it.walkable.iter().map(rings).collect()))
                .collect(),
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        serde_json::from_str(&text::read(path)?.content)
            .map_err(|error| Error::input(format!("{}: is damaged: {error}", path.display())))
    }

    /// The floors with only their names and outlines, which is enough to draw them.
    pub fn floors(&self) -> Vec<Floor> {
        let polygon = |rings: &Rings| {
            let mut rings = rings.iter().map(|it| LineString::from(it.clone()));
            Some(Polygon::new(rings.next()?, rings.collect()))
        };
        let floor = |(name, polygons): (&String, &Vec<Rings>)| Floor {
            key: Default::default(),
            name: name.clone(),
            walkable: MultiPolygon::from_iter(polygons.iter().filter_map(polygon)),
            elevation: None,
            phase: Default::default(),
        };
        self.floors.iter().map(floor).collect()
    }
}
