//! A path layer, read for what it shows: how far the goal is, which way, and at which exit it ends.

use std::f32::consts::TAU;

use glam::Vec2;
use rayon::prelude::*;

use crate::error::Result;
use crate::model::grid::{Cell, Direction, Grid, STRAIGHT};
use crate::model::routing::UNREACHABLE;
use crate::output::axis::round_step;
use crate::simulation::Simulation;
use crate::view::shader_types::{BEARINGS, FARTHEST};

pub struct Route {
    grid: Grid,
    distances: Vec<u32>,
    meters_per_unit: f64,
}

impl Route {
    pub fn of(simulation: &Simulation, layer: usize) -> Result<Self> {
        let (world, paths) = (&simulation.world, simulation.engine.paths()?);
        let of_layer = |index: usize| &paths[index * world.grid.len()..][..world.grid.len()];
        let mut distances = of_layer(layer).to_vec();
        if simulation.scheduler.is_awaiting() {
            // Where no route is open now, people follow the building as it will be.
            let awaited = distances.iter_mut().zip(of_layer(layer + world.layers.len()));
            awaited.filter(|(now, _)| **now == UNREACHABLE).for_each(|(now, &then)| *now = then);
        }
        Ok(Self {
            grid: simulation.scheduler.grid(world),
            distances,
            meters_per_unit: world.layout.cell_size
                / f64::from(STRAIGHT << world.rules.fine_bits()),
        })
    }

    /// Each step that leads closer: where to, its unit vector, and its gain for its length.
    fn descents(&self, cell: Cell) -> impl Iterator<Item = (Cell, Vec2, f32)> {
        let here = self.distances[cell.index()];
        self.grid.moves(cell).filter_map(move |(direction, next)| {
            let gain = here.checked_sub(self.distances[next.index()]).filter(|&gain| gain > 0)?;
            Some((
                next,
                if direction == Direction::CROSS {
                    Vec2::ZERO
                } else {
                    direction.offset().as_vec2().normalize()
                },
                gain as f32 / direction.length() as f32,
            ))
        })
    }

    /// A word for each cell, and the meters that [`FARTHEST`] stands for. The low byte is the
    /// bearing plus 1, or 0 for none; above it is the distance, from 0 to [`FARTHEST`]. A cell with
    /// no route has [`UNREACHABLE`].
    pub fn overlay(&self) -> (Vec<u32>, f64) {
        let mut reached =
            Vec::from_iter(self.distances.iter().copied().filter(|&it| it != UNREACHABLE));
        // The farthest few lie behind a toll or deep in a hazard, and would flatten the rest.
        let rank = reached.len() * 98 / 100;
        let usual = if reached.is_empty() { 0 } else { *reached.select_nth_unstable(rank).1 };
        let meters = |distance: u32| f64::from(distance) * self.meters_per_unit;
        let step = round_step(meters(usual).max(1.0) / 10.0);
        let top = (meters(usual).max(1.0) / step).ceil() * step;

        let word = |(index, &own): (usize, &u32)| {
            // Some true floor lies in cells that are not walkable, and takes the color beside it.
            let width = self.grid.width as usize;
            let beside =
                [index.wrapping_sub(1), index + 1, index.wrapping_sub(width), index + width];
            let distance = match self.grid.terrain[index].is_walkable() {
                true => own,
                false => beside
                    .iter()
                    .filter_map(|&it| self.distances.get(it))
                    .fold(own, |a, &b| a.min(b)),
            };
            if distance == UNREACHABLE {
                return UNREACHABLE;
            }
            let descents = || self.descents(Cell(index as u32));
            let best = descents().map(|(_, _, gain)| gain).fold(0.0, f32::max);
            let way: Vec2 =
                descents().filter(|(_, _, gain)| *gain > 0.97 * best).map(|(_, way, _)| way).sum();
            let bearing =
                (way.to_angle() / TAU * BEARINGS as f32).round().rem_euclid(BEARINGS as f32) as u32;
            (((meters(distance) / top).min(1.0) * f64::from(FARTHEST)) as u32) << 8
                | if way == Vec2::ZERO { 0 } else { bearing + 1 }
        };
        (self.distances.par_iter().enumerate().map(word).collect(), top)
    }

    /// For each cell, the exit that its steepest way ends at, counted from 1, or 0 for none.
    pub fn exits(&self) -> Vec<u16> {
        let mut exits = Vec::from_iter(self.grid.cells().map(|cell| self.grid.exit(cell) as u16));
        let mut trail = Vec::new();
        for mut cell in self.grid.cells() {
            while exits[cell.index()] == 0
                && let Some((next, ..)) = self.descents(cell).max_by(|a, b| a.2.total_cmp(&b.2))
            {
                trail.push(std::mem::replace(&mut cell, next));
            }
            let exit = exits[cell.index()];
            trail.drain(..).for_each(|passed: Cell| exits[passed.index()] = exit);
        }
        exits
    }
}
