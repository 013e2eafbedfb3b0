//! Doors and exits that close on a timetable, or cap their flow.

use std::collections::HashSet;
use std::ops::Range;

use crate::model::grid::{Cell, Direction, Grid};
use crate::model::time::Time;
use crate::scenario::mistake::{Checked, Key, Mistake};
use crate::scenario::spec::{Access, Period, Portal, Spec};
use crate::world::site::layout::Layout;
use crate::world::site::raster;

#[derive(Clone, Debug, Default)]
pub struct Doors {
    caps: Vec<MaxFlow>,
    closures: Vec<Closure>,
}

/// A `max_flow`, and the moves that it counts. For an exit, those are its cells with no direction.
#[derive(Clone, Debug)]
struct MaxFlow {
    key: Key,
    flow: f64,
    moves: Vec<(Cell, u32)>,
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
            raster::moves_across(layout, line.label.floor, line.ends, grid)
        }
    }
}

impl Doors {
    pub fn lay(
        spec: &Spec,
        layout: &Layout,
        exit_cells: &[Vec<Cell>],
        grid: &mut Grid,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<Self> {
        let mut doors = Self::default();
        let steps_of = |portal, grid: &Grid| steps_through(portal, spec, layout, exit_cells, grid);
        for (index, (exit, cells)) in spec.exits.iter().zip(exit_cells).enumerate() {
            if let Some(flow) = exit.access.max_flow {
                let (key, moves) =
                    (exit.place.label.key.clone(), cells.iter().map(|&cell| (cell, 0)).collect());
                doors.caps.push(MaxFlow { key, flow, moves });
            }
            doors.add_closure(Portal::Exit(index), &exit.access, || {
                steps_of(Portal::Exit(index), grid)
            });
        }
        let all_steps =
            Vec::from_iter((0..spec.doors.len()).map(|index| steps_of(Portal::Door(index), grid)));
        let barred: HashSet<(Cell, Direction)> = all_steps.iter().flatten().copied().collect();
        for (index, (door, steps)) in spec.doors.iter().zip(all_steps).enumerate() {
            let key = &door.line.label.key;
            let is_floor = |cell| grid.exit(cell) == 0;
            if !steps.iter().any(|&(cell, _)| is_floor(cell)) {
                return Err(key.mistake("no step crosses this door: it is off the floor, along a wall, or within an exit"));
            }
            if steps.iter().any(|&step| has_way_around(grid, step, &barred)) {
                warnings.push(
                    key.mistake("people can walk around an end of this door")
                        .help("draw it from wall to wall"),
                );
            }
            if let Some(flow) = door.access.max_flow {
                if !steps.iter().all(|&(cell, direction)| direction.is_diagonal() || is_floor(cell))
                {
                    return Err(key
                        .field("max_flow")
                        .mistake("this door touches an exit")
                        .help("give the exit the `max_flow`"));
                }
                // Without diagonal steps, turnstiles can stand side by side and share no cell.
                let (diagonal, straight): (Vec<_>, Vec<_>) =
                    steps.iter().copied().partition(|(_, it)| it.is_diagonal());
                diagonal
                    .into_iter()
                    .for_each(|(cell, direction)| grid.set_step(cell, direction, false));
                let moves =
                    straight.into_iter().map(|(cell, direction)| (cell, direction.bit())).collect();
                doors.caps.push(MaxFlow { key: key.clone(), flow, moves });
            }
            doors.add_closure(Portal::Door(index), &door.access, || steps);
        }
        Ok(doors)
    }

    fn add_closure(
        &mut self,
        portal: Portal,
        access: &Access,
        steps: impl FnOnce() -> Vec<(Cell, Direction)>,
    ) {
        if !access.closed.is_empty() {
            self.closures.push(Closure {
                portal,
                steps: steps(),
                periods: access.closed.iter().copied().map(times).collect(),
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
        self.closures_at(time).into_iter().map(|(portal, _)| portal).collect()
    }

    /// Gives each `max_flow` its flow limit.
    pub fn install_caps(&self, grid: &mut Grid, tick: Time) -> Checked<()> {
        for MaxFlow { key, flow, moves } in &self.caps {
            if moves.iter().any(|&(cell, _)| grid.properties(cell).limit.lanes > 0) {
                return Err(key.field("max_flow").mistake(
                    "another door or exit with a `max_flow` is within a cell of this one",
                ));
            }
            let limit = grid.new_flow_limit(*flow, tick);
            for &(cell, direction) in moves {
                grid.edit(cell, |it| (it.across, it.limit) = (it.across | direction, limit));
            }
        }
        Ok(())
    }

    /// A `max_flow` lets no more through than the width of its exit does.
    pub fn lower_cap(&mut self, key: &Key, flow: f64) {
        for cap in self.caps.iter_mut().filter(|cap| cap.key == *key) {
            cap.flow = cap.flow.min(flow);
        }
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

    /// The grid without the steps through whatever is at least as closed as `least`.
    pub fn shut(&self, grid: &Grid, closures: &[(Portal, Closed)], least: Closed) -> Grid {
        let mut grid = grid.clone();
        let is_shut = |portal| closures.iter().any(|&(it, closed)| it == portal && closed >= least);
        for closure in self.closures.iter().filter(|it| is_shut(it.portal)) {
            for &(cell, direction) in &closure.steps {
                grid.set_step(cell, direction, false);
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
