//! Doors and exits that close on a timetable, or cap their flow.

use std::collections::HashSet;
use std::ops::Range;

use super::layout::Layout;
use super::raster;
use crate::model::grid::{Cell, Direction, Grid, MOST_GATES};
use crate::model::layered::gates::Gate;
use crate::model::time::Time;
use crate::scenario::mistake::{Checked, Key, Mistake};
use crate::scenario::spec::{Access, Period, Portal, Spec};

#[derive(Clone, Debug, Default)]
pub struct Doors {
    pub gates: Vec<Gate>,
    /// The cap of each gate, in persons per second.
    max_flows: Vec<f64>,
    closures: Vec<Closure>,
}

/// Steps that are forbidden at times.
#[derive(Clone, Debug)]
struct Closure {
    portal: Portal,
    steps: Vec<(Cell, Direction)>,
    periods: Vec<Range<Time>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Open,
    DueToOpen,
    ClosedForGood,
}

pub fn times(period: Period) -> Range<Time> {
    Time::from_seconds(period.start)..Time::from_seconds(period.end)
}

/// The steps that closing it forbids.
pub(super) fn steps_through(
    portal: Portal,
    spec: &Spec,
    layout: &Layout,
    exit_cells: &[Vec<Cell>],
    grid: &Grid,
) -> Vec<(Cell, Direction)> {
    match portal {
        Portal::Exit(index) => (exit_cells[index].iter())
            .flat_map(|&cell| grid.steps(cell).map(move |(direction, _)| (cell, direction)))
            .collect(),
        Portal::Door(index) => {
            let line = &spec.doors[index].line;
            raster::steps_across(&layout.floors[line.label.floor], line.ends, grid)
        }
    }
}

impl Doors {
    pub(super) fn lay(
        spec: &Spec,
        layout: &Layout,
        exit_cells: &[Vec<Cell>],
        grid: &mut Grid,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<Self> {
        let mut doors = Self::default();
        let steps_of = |portal, grid: &Grid| steps_through(portal, spec, layout, exit_cells, grid);
        for (index, (exit, cells)) in spec.exits.iter().zip(exit_cells).enumerate() {
            let key = &exit.place.label.key;
            if let Some(side) = doors.add_gate(&exit.access, key)? {
                cells.iter().try_for_each(|&cell| mark_gate(grid, cell, side, key))?;
            }
            doors.add_closure(Portal::Exit(index), &exit.access, || {
                steps_of(Portal::Exit(index), grid)
            });
        }
        let all_steps =
            Vec::from_iter((0..spec.doors.len()).map(|index| steps_of(Portal::Door(index), grid)));
        let barred: HashSet<(Cell, Direction)> = all_steps.iter().flatten().copied().collect();
        for (index, (door, steps)) in spec.doors.iter().zip(all_steps).enumerate() {
            let (key, [from, to]) = (&door.line.label.key, door.line.ends);
            let is_floor = |cell| grid.at(cell).exit() == 0;
            if !steps.iter().any(|&(cell, _)| is_floor(cell)) {
                return Err(key.mistake("no step crosses this door: it is off the floor, along a wall, or within an exit"));
            }
            if steps.iter().any(|&step| has_way_around(grid, step, &barred)) {
                warnings.push(
                    key.mistake("people can walk around an end of this door")
                        .help("draw it from wall to wall"),
                );
            }
            if let Some(side) = doors.add_gate(&door.access, key)? {
                for &(cell, direction) in &steps {
                    // Without diagonal steps, turnstiles can stand side by side and share no cell.
                    if direction.is_diagonal() {
                        grid.set_step(cell, direction, false);
                    } else if grid.at(cell).exit() != 0 {
                        return Err(key
                            .field("max_flow")
                            .mistake("this door touches an exit")
                            .help("give the exit the `max_flow`"));
                    } else {
                        let goes_left = (to - from).perp_dot(direction.offset().as_dvec2()) > 0.0;
                        mark_gate(grid, cell, side + u32::from(goes_left), key)?;
                    }
                }
            }
            doors.add_closure(Portal::Door(index), &door.access, || steps);
        }
        Ok(doors)
    }

    /// The first of the new gate's two sides, if there is a cap.
    fn add_gate(&mut self, access: &Access, key: &Key) -> Checked<Option<u32>> {
        self.max_flows.extend(access.max_flow);
        if self.max_flows.len() > MOST_GATES as usize {
            return Err(key
                .field("max_flow")
                .mistake(format!("too many doors and exits have one: the limit is {MOST_GATES}")));
        }
        Ok(access.max_flow.map(|_| 2 * self.max_flows.len() as u32))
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
    pub(super) fn shut_from(
        &mut self,
        now: Time,
        portal: Portal,
        steps: Option<Vec<(Cell, Direction)>>,
    ) {
        self.closures.retain(|closure| closure.portal != portal);
        let periods = Vec::from_iter([now..Time::NEVER]);
        self.closures.extend(steps.map(|steps| Closure { portal, steps, periods }));
    }

    pub fn closed_at(&self, time: Time) -> Vec<Portal> {
        let is_closed = |closure: &&Closure| closure.periods.iter().any(|it| it.contains(&time));
        self.closures.iter().filter(is_closed).map(|closure| closure.portal).collect()
    }

    /// Gives each gate the lanes that its flow needs, with slots from `first_slot` on.
    pub(super) fn fit_gates(&mut self, tick: Time, first_slot: usize) {
        let mut first_slot = first_slot as u32;
        for flow in &self.max_flows {
            let lanes = (flow * tick.seconds()).ceil() as u32;
            self.gates.push(Gate {
                first_slot,
                lanes,
                interval: Time::at_least(f64::from(lanes) / flow),
                padding: 0,
            });
            first_slot += lanes;
        }
    }

    pub fn lanes(&self) -> usize {
        self.gates.iter().map(|gate| gate.lanes as usize).sum()
    }

    /// The times during which something is closed.
    pub fn periods(&self) -> impl Iterator<Item = &Range<Time>> {
        self.closures.iter().flat_map(|closure| &closure.periods)
    }

    /// Whether anything is still to close, which may then shield people from a hazard.
    pub fn closes_after(&self, time: Time) -> bool {
        self.periods().any(|period| period.start > time)
    }

    /// The status of everything that has a timetable.
    pub fn statuses(&self, time: Time) -> Vec<Status> {
        let status = |closure: &Closure| match closure
            .periods
            .iter()
            .find(|period| period.contains(&time))
        {
            None => Status::Open,
            Some(period) if period.end == Time::NEVER => Status::ClosedForGood,
            Some(_) => Status::DueToOpen,
        };
        self.closures.iter().map(status).collect()
    }

    /// The grid without the steps through whatever is at least as closed as `least`.
    pub fn shut(&self, grid: &Grid, statuses: &[Status], least: Status) -> Grid {
        let mut grid = grid.clone();
        for (closure, _) in
            self.closures.iter().zip(statuses).filter(|(_, status)| **status >= least)
        {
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
        .any(|cell| cell == grid.neighbor(from, direction))
}

fn mark_gate(grid: &mut Grid, cell: Cell, side: u32, key: &Key) -> Checked<()> {
    if ![0, side].contains(&grid.at(cell).gate_side()) {
        return Err(key
            .field("max_flow")
            .mistake("another door or exit with a `max_flow` is within a cell of this one"));
    }
    grid.terrain[cell.index()].set_gate_side(side);
    Ok(())
}
