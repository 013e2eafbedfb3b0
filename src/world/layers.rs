//! The path layer of each goal that people have.

use std::collections::{HashMap, HashSet};

use super::goals::{Goal, LayerKey};
use super::reach::Reach;
use super::site::{Site, raster};
use super::size;
use crate::model::agents::occupants::OccupantType;
use crate::model::grid::{Cell, Grid};
use crate::model::routing::Goals;
use crate::scenario::mistake::{Checked, Mistake};

/// A layer is made when its goal is first asked for.
#[derive(Clone, Debug)]
pub struct Layers {
    pub goals: Goals,
    pub exit_cells: Vec<Vec<Cell>>,
    pub waypoint_cells: Vec<Vec<Cell>>,
    known: HashMap<LayerKey, u32>,
}

impl Layers {
    pub fn new(
        site: Site,
        exit_cells: Vec<Vec<Cell>>,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<Self> {
        let visited: HashSet<usize> =
            site.spec.crowds.iter().flat_map(|crowd| crowd.via.iter().copied()).collect();
        let mut waypoint_cells = Vec::new();
        for (index, waypoint) in site.spec.waypoints.iter().enumerate() {
            let key = &waypoint.place.label.key;
            let mut cells = raster::cells_of(site, &waypoint.place)?;
            cells.retain(|&cell| site.grid.exit(cell) == 0);
            if cells.is_empty() {
                return Err(key
                    .field("area")
                    .mistake("lies within an exit, so whoever gets there is out"));
            }
            if !visited.contains(&index) {
                warnings.push(
                    key.mistake("nobody visits this waypoint").help("list it in a crowd's `via`"),
                );
            }
            waypoint_cells.push(cells);
        }
        let types = site.spec.occupant_types.iter();
        let types = types.map(|it| OccupantType { takes_stairs: it.takes_stairs.into() });
        Ok(Self {
            goals: Goals::new(site.grid, types.collect()),
            exit_cells,
            waypoint_cells,
            known: HashMap::new(),
        })
    }

    pub fn len(&self) -> usize {
        self.goals.len()
    }

    /// What each layer is for, in the order of the layers.
    pub fn list(&self) -> Vec<LayerKey> {
        let mut known = Vec::from_iter(&self.known);
        known.sort_by_key(|(_, layer)| **layer);
        known.into_iter().map(|(key, _)| *key).collect()
    }

    /// Takes out of each waypoint the cells that have no way out, unless none of its cells has one.
    pub fn drop_dead_ends(&mut self, reach: &Reach) {
        let has_way_out = |cell: &Cell| reach.connects(*cell, Goal::NearestExit);
        for cells in self.waypoint_cells.iter_mut().filter(|cells| cells.iter().any(has_way_out)) {
            cells.retain(has_way_out);
        }
    }

    /// What people of one occupant type can reach.
    pub fn reach(&self, grid: &Grid, occupant_type: usize) -> Reach {
        Reach::new(grid, &self.waypoint_cells, self.goals.occupant_types[occupant_type])
    }

    pub fn layer_of(&mut self, key: LayerKey, grid: &Grid) -> Checked<u32> {
        if let Some(&layer) = self.known.get(&key) {
            return Ok(layer);
        }
        size::check_layers(self.len() + 1, grid.len())?;
        let parts = match key.goal {
            Goal::NearestExit => &self.exit_cells[..],
            Goal::Exit(index) => &self.exit_cells[index..=index],
            Goal::Waypoint(index) => &self.waypoint_cells[index..=index],
        };
        self.goals.push(parts.iter().flatten().copied(), key.occupant_type);
        let layer = self.len() as u32 - 1;
        self.known.insert(key, layer);
        Ok(layer)
    }
}
