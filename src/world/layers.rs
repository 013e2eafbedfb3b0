//! The path layer of each goal that people have.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::goals::{Goal, LayerKey, goals_of};
use super::reach::Reach;
use super::site::{Site, raster};
use super::size;
use crate::model::agents::occupants::OccupantType;
use crate::model::grid::{Cell, Grid};
use crate::model::routing::Goals;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::{Place, Stop};

/// A layer is made when its goal is first asked for.
#[derive(Clone, Debug)]
pub struct Layers {
    pub goals: Goals,
    pub exit_cells: Vec<Vec<Cell>>,
    /// The cells of every goal but the exits.
    pub places: HashMap<Goal, Vec<Cell>>,
    /// The rows of the table of occupant types, each with the refuge that those people have a place in.
    types: IndexSet<(OccupantType, Option<usize>)>,
    known: HashMap<LayerKey, u32>,
}

impl Layers {
    pub fn new(
        site: Site,
        exit_cells: Vec<Vec<Cell>>,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<Self> {
        let spec = site.spec;
        let stops = spec.crowds.iter().flat_map(|crowd| Stop::all_in(&crowd.via));
        let lobbies = spec.lifts.iter().flat_map(|it| &it.stops);
        let visited: HashSet<Goal> = stops.chain(lobbies).flat_map(goals_of).collect();
        let mut places = HashMap::new();
        let mut add = |goal: Goal, place: &Place| {
            let (key, mut cells) = (&place.label.key, raster::cells_of(site, place)?);
            cells.retain(|&cell| site.grid.exit(cell) == 0);
            if cells.is_empty() {
                return Err(key
                    .field("area")
                    .mistake("lies within an exit, so whoever gets there is out"));
            }
            if !visited.contains(&goal) && !matches!(goal, Goal::Refuge(_)) {
                let cause = format!("nobody visits this {}", goal.label(spec).0);
                warnings.push(key.mistake(cause).help("list it in a crowd's `via`"));
            }
            places.insert(goal, cells);
            Ok(())
        };
        (0..).zip(&spec.waypoints).try_for_each(|(nth, it)| add(Goal::Waypoint(nth), &it.place))?;
        (0..).zip(&spec.services).try_for_each(|(nth, it)| add(Goal::Service(nth), &it.place))?;
        (0..).zip(&spec.stages).try_for_each(|(nth, it)| add(Goal::Audience(nth), &it.place))?;
        (0..).zip(&spec.refuges).try_for_each(|(nth, it)| add(Goal::Refuge(nth), &it.place))?;
        let goals = Goals::new(site.grid, Vec::new());
        let mut layers =
            Self { goals, exit_cells, places, types: IndexSet::new(), known: HashMap::new() };
        layers.type_of(OccupantType::USUAL, None);
        Ok(layers)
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

    /// Takes out of each place the cells that have no way out, unless none of its cells has one.
    pub fn drop_dead_ends(&mut self, reach: &Reach) {
        let has_way_out = |cell: &Cell| reach.connects(*cell, Goal::NearestExit);
        for cells in self.places.values_mut().filter(|cells| cells.iter().any(has_way_out)) {
            cells.retain(has_way_out);
        }
    }

    /// What people of one occupant type can reach.
    pub fn reach(&self, grid: &Grid, occupants: OccupantType) -> Reach {
        Reach::new(grid, &self.places, occupants)
    }

    /// The index of a row in the table of occupant types, which is added if it is new.
    pub fn type_of(&mut self, occupants: OccupantType, refuge: Option<usize>) -> usize {
        let (index, is_new) = self.types.insert_full((occupants, refuge));
        self.goals.occupant_types.extend(is_new.then_some(occupants));
        index
    }

    /// The refuge that the people of a row have a place in.
    pub fn refuge_of(&self, occupant_type: usize) -> Option<usize> {
        self.types[occupant_type].1
    }

    pub fn cells_of(&self, goal: Goal) -> impl Iterator<Item = Cell> {
        let parts = match goal {
            Goal::NearestExit => &self.exit_cells[..],
            Goal::Exit(index) => std::slice::from_ref(&self.exit_cells[index]),
            place => std::slice::from_ref(&self.places[&place]),
        };
        parts.iter().flatten().copied()
    }

    pub fn layer_of(&mut self, key: LayerKey, grid: &Grid) -> Checked<u32> {
        if let Some(&layer) = self.known.get(&key) {
            return Ok(layer);
        }
        size::check_layers(self.len() + 1, grid.len())?;
        let refuge = self.refuge_of(key.occupant_type).map(|it| &self.places[&Goal::Refuge(it)]);
        let refuge =
            refuge.filter(|_| key.goal == Goal::NearestExit).into_iter().flatten().copied();
        let cells = Vec::from_iter(self.cells_of(key.goal).chain(refuge));
        self.goals.push(cells, key.occupant_type);
        let layer = self.len() as u32 - 1;
        self.known.insert(key, layer);
        Ok(layer)
    }
}
