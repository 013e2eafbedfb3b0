//! Doors, exits and stairs that close on a timetable.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use geo::Intersects;

use super::drives::{self, Motion};
use crate::model::grid::{Cell, CellProperties, Direction, Grid};
use crate::model::time::Time;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::{Exit, Line, Period, Portal, Profile, Spec};
use crate::world::site::layout::Layout;
use crate::world::site::moves::{Flight, Moves};
use crate::world::site::raster;

#[derive(Clone, Debug, Default)]
pub struct Doors {
    closures: Vec<Closure>,
    /// Those of each drive that stops during the run.
    motions: Vec<(Portal, Vec<Motion>)>,
}

/// Steps that are forbidden at times.
#[derive(Clone, Debug)]
struct Closure {
    portal: Portal,
    steps: Vec<(Cell, Direction)>,
    periods: Vec<Range<Time>>,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub enum Closed {
    /// It is due to open, so people wait for it.
    ForNow,
    ForGood,
}

impl Closure {
    /// A stair closes one way only, so that those on it can go on. These are the directions barred at each cell.
    fn bars(&self) -> BTreeMap<Cell, u32> {
        let mut bars = BTreeMap::new();
        for (cell, direction) in
            self.steps.iter().filter(|_| matches!(self.portal, Portal::Stair(_)))
        {
            *bars.entry(*cell).or_default() |= direction.bit();
        }
        bars
    }
}

pub fn times(period: Period) -> Range<Time> {
    Time::from_seconds(period.start)..Time::from_seconds(period.end)
}

/// The steps that closing it forbids.
pub fn steps_through(
    portal: Portal,
    spec: &Spec,
    layout: &Layout,
    exit_cells: &[Vec<Cell>],
    grid: &Grid,
) -> Vec<(Cell, Direction)> {
    match portal {
        Portal::Exit(index) => (exit_cells[index].iter())
            .flat_map(|&cell| grid.joints(cell).map(move |(direction, _)| (cell, direction)))
            .collect(),
        Portal::Door(index) => {
            let line = &spec.doors[index].line;
            let mut moves = raster::moves_across(layout, line.label.floor, line.ends, grid);
            let ways_out = ways_out_before(line, spec, &moves, layout, grid);
            moves.extend(ways_out);
            moves
        }
        // No action closes a stair.
        Portal::Stair(_) | Portal::Drive(_) => Vec::new(),
    }
}

/// Where a door lies just within an exit, some of that exit's cells come before it. Whoever steps into those
/// is taken to pass the door.
fn ways_out_before(
    door: &Line,
    spec: &Spec,
    across: &Moves,
    layout: &Layout,
    grid: &Grid,
) -> Moves {
    let ([from, to], floor) = (door.ends, door.label.floor);
    let holds = |exit: &Exit| {
        exit.place.label.floor == floor
            && exit.place.region.intersects(&geo::Coord::from(from.midpoint(to).to_array()))
    };
    let side_of = |cell: Cell| (to - from).perp_dot(layout.locate(cell).1 - from) > 0.0;
    let at_door = across
        .iter()
        .map(|it| it.0)
        .filter(|&it| grid.at(it).is_exit() && holds(&spec.exits[grid.exit(it) as usize - 1]));
    let mut moves = Vec::new();
    for cell in raster::within_reach(grid, at_door.collect(), 1)
        .into_iter()
        .filter(|&it| grid.at(it).is_exit())
    {
        let before = grid
            .steps(cell)
            .filter(|it| !grid.at(it.1).is_exit() && side_of(it.1) == side_of(cell));
        moves.extend(before.map(|(way, before)| (before, way.opposite())));
    }
    moves
}

impl Doors {
    /// Also returns the moves through each door, and whether nobody can walk around it.
    pub fn lay(
        spec: &Spec,
        layout: &Layout,
        exit_cells: &[Vec<Cell>],
        flights: &[Flight],
        grid: &mut Grid,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<(Self, Vec<(Moves, bool)>)> {
        let (mut doors, mut door_moves) = (Self::default(), Vec::new());
        let steps_of = |portal, grid: &Grid| steps_through(portal, spec, layout, exit_cells, grid);
        for (index, exit) in spec.exits.iter().enumerate() {
            doors.add_closure(Portal::Exit(index), &exit.access.closed, || {
                steps_of(Portal::Exit(index), grid)
            });
        }
        for (index, (stair, flight)) in spec.stairs.iter().zip(flights).enumerate() {
            doors.add_closure(Portal::Stair(index), &stair.closed, || flight.ways_on());
            let Some(drive) = &stair.drive else { continue };
            let motions = drives::motions(stair, drive, flight, layout);
            match drive.stops_at {
                None => motions.iter().for_each(|it| grid.edit(it.cell, |cell| it.apply(cell))),
                Some(0.0) => {}
                // While it runs it counts as closed, so that `shut` lays its motion and its stop brings a new plan.
                Some(end) => {
                    doors.add_closure(
                        Portal::Drive(index),
                        &[Period { start: 0.0, end }],
                        Vec::new,
                    );
                    doors.motions.push((Portal::Drive(index), motions));
                }
            }
        }
        let all_steps =
            Vec::from_iter((0..spec.doors.len()).map(|index| steps_of(Portal::Door(index), grid)));
        let barred: HashSet<(Cell, Direction)> = all_steps.iter().flatten().copied().collect();
        for (index, (door, steps)) in spec.doors.iter().zip(all_steps).enumerate() {
            let key = &door.line.label.key;
            if steps.iter().all(|&(cell, _)| grid.at(cell).is_exit()) {
                return Err(key.mistake("no step crosses this door: it is off the floor, along a wall, or within an exit"));
            }
            let is_tight = !steps.iter().any(|&step| has_way_around(grid, step, &barred));
            if !is_tight {
                warnings.push(
                    key.mistake("people can walk around an end of this door")
                        .help("draw it from wall to wall"),
                );
            }
            // On the paper's grid, people go straight through a turnstile.
            if door.access.max_flow.is_some() && spec.model.profile == Profile::Paper {
                for &(cell, direction) in steps.iter().filter(|(_, it)| it.is_diagonal()) {
                    grid.set_step(cell, direction, false);
                }
            }
            doors.add_closure(Portal::Door(index), &door.access.closed, || steps.clone());
            door_moves.push((steps, is_tight));
        }
        Ok((doors, door_moves))
    }

    /// Adds the properties that cells have while stairs are closed or running, so that no closing makes their table grow.
    pub fn foresee(&self, grid: &mut Grid) {
        let mut variants: BTreeMap<Cell, Vec<CellProperties>> = BTreeMap::new();
        for motion in self.motions.iter().flat_map(|it| &it.1) {
            let known =
                variants.entry(motion.cell).or_insert_with(|| vec![*grid.properties(motion.cell)]);
            let mut running = known.clone();
            running.iter_mut().for_each(|it| motion.apply(it));
            known.extend(running.into_iter().filter(|it| !known.contains(it)).collect::<Vec<_>>());
        }
        for (cell, directions) in self.closures.iter().flat_map(Closure::bars) {
            let known = variants.entry(cell).or_insert_with(|| vec![*grid.properties(cell)]);
            known.extend(
                known
                    .clone()
                    .iter()
                    .map(|it| CellProperties { barred: it.barred | directions, ..*it }),
            );
        }
        for properties in variants.into_values().flatten() {
            Arc::make_mut(&mut grid.property_table).index_of(properties);
        }
    }

    fn add_closure(
        &mut self,
        portal: Portal,
        closed: &[Period],
        steps: impl FnOnce() -> Vec<(Cell, Direction)>,
    ) {
        if !closed.is_empty() {
            self.closures.push(Closure {
                portal,
                steps: steps(),
                periods: closed.iter().copied().map(times).collect(),
            });
        }
    }

    /// Replaces a timetable: these steps are forbidden from `now` on, or else it stays open.
    pub fn shut_from(&mut self, now: Time, portal: Portal, steps: Option<Vec<(Cell, Direction)>>) {
        if steps.is_some() && self.closures_at(now).contains(&(portal, Closed::ForGood)) {
            return;
        }
        self.closures.retain(|closure| closure.portal != portal);
        let periods = Vec::from_iter([now..Time::NEVER]);
        self.closures.extend(steps.map(|steps| Closure { portal, steps, periods }));
    }

    pub fn closed_at(&self, time: Time) -> Vec<Portal> {
        let portals = self.closures_at(time).into_iter().map(|(portal, _)| portal);
        portals.filter(|it| !matches!(it, Portal::Drive(_))).collect()
    }

    /// The times during which something is closed.
    pub fn periods(&self) -> impl Iterator<Item = &Range<Time>> {
        self.closures.iter().flat_map(|closure| &closure.periods)
    }

    /// Whether anything is still to close, which may then shield people from a hazard.
    pub fn closes_after(&self, time: Time) -> bool {
        self.periods().any(|period| period.start > time)
    }

    /// What is closed at a time, in order.
    pub fn closures_at(&self, time: Time) -> Vec<(Portal, Closed)> {
        let closed = |closure: &Closure| {
            let period = closure.periods.iter().find(|period| period.contains(&time))?;
            Some((
                closure.portal,
                if period.end == Time::NEVER { Closed::ForGood } else { Closed::ForNow },
            ))
        };
        let mut closures = Vec::from_iter(self.closures.iter().filter_map(closed));
        closures.sort();
        closures
    }

    /// The grid without the steps through whatever is at least as closed as `least`. A drive that counts as
    /// closed is running.
    pub fn shut(&self, grid: &Grid, closures: &[(Portal, Closed)], least: Closed) -> Grid {
        let mut grid = grid.clone();
        let is_shut = |portal| closures.iter().any(|&(it, closed)| it == portal && closed >= least);
        for motion in self.motions.iter().filter(|it| is_shut(it.0)).flat_map(|it| &it.1) {
            grid.edit(motion.cell, |it| motion.apply(it));
        }
        for closure in self.closures.iter().filter(|it| is_shut(it.portal)) {
            if let Portal::Stair(_) = closure.portal {
                closure
                    .bars()
                    .into_iter()
                    .for_each(|(cell, bits)| grid.edit(cell, |it| it.barred |= bits));
            } else {
                closure.steps.iter().for_each(|&(cell, way)| grid.set_step(cell, way, false));
            }
        }
        grid
    }
}

/// Whether three steps that cross no door do what one step through a door does.
fn has_way_around(
    grid: &Grid,
    (from, direction): (Cell, Direction),
    barred: &HashSet<(Cell, Direction)>,
) -> bool {
    let onward = |cell: Cell| {
        grid.steps(cell)
            .filter(move |&(step, _)| !barred.contains(&(cell, step)))
            .map(|(_, next)| next)
    };
    onward(from)
        .flat_map(onward)
        .flat_map(onward)
        .any(|cell| cell == grid.destination(from, direction))
}
