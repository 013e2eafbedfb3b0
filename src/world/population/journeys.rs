//! Where a crowd's people come in, and the legs that lead them out.

use super::Registrar;
use super::positions::Seats;
use crate::limits;
use crate::model::agents::journeys::{Journeys, Leg, Source};
use crate::model::grid::Cell;
use crate::model::time::Time;
use crate::random::Rng;
use crate::scenario::mistake::Checked;
use crate::scenario::spec::{self, Placement};
use crate::world::goals::{Goal, LayerKey};

impl Registrar<'_> {
    /// Returns false, and adds nothing, if the crowd is there from the start.
    pub fn add_source(&mut self, crowd: &spec::Crowd, seats: &Seats) -> Checked<bool> {
        let Placement::Source { rate, .. } = crowd.placement else { return Ok(false) };
        if let Some(&cell) = seats.cells.iter().find(|&&cell| !self.has_way_out(cell)) {
            return Err(crowd
                .label
                .key
                .field("area")
                .mistake(format!("no route leads from {} to any exit", self.name(cell)))
                .help(self.why_trapped(crowd)));
        }
        self.check_waypoints(crowd, &seats.cells)?;
        let Journeys { sources, source_cells, .. } = &mut self.all.journeys;
        // Enough queues for a backlog to clear, and for a whole group to come in at once.
        let queues = (rate.ceil() as u32).max(crowd.group_size.map_or(2, |_| limits::GROUP));
        let (first_cell, cells) = (source_cells.len() as u32, seats.cells.len() as u32);
        sources.push(Source {
            first_cell,
            cells,
            first_id: self.all.people.len() as u32,
            queues,
            occupant_type: crowd.occupant_type as u32,
        });
        source_cells.extend(&seats.cells);
        Ok(true)
    }

    pub fn check_waypoints(&self, crowd: &spec::Crowd, starts: &[Cell]) -> Checked<()> {
        for (index, &waypoint) in crowd.via.iter().enumerate() {
            let is_cut_off = |cell: &&Cell| {
                self.has_way_out(**cell) && !self.reach.connects(**cell, Goal::Waypoint(waypoint))
            };
            if let Some(&cell) = starts.iter().find(is_cut_off) {
                let name = &self.site.spec.waypoints[waypoint].place.label.name;
                let cause =
                    format!("the waypoint `{name}` cannot be reached from {}", self.name(cell));
                return Err(crowd.label.key.field("via").item(index).mistake(cause));
            }
        }
        Ok(())
    }

    /// The index of the first leg of a journey to `exit`.
    pub fn add_journey(&mut self, crowd: &spec::Crowd, exit: Goal, rng: &mut Rng) -> Checked<u32> {
        let key_of = |goal| LayerKey { goal, occupant_type: crowd.occupant_type };
        let exit = key_of(exit);
        if let Some(&leg) = self.direct.get(&exit).filter(|_| crowd.via.is_empty()) {
            return Ok(leg);
        }
        let legs = &mut self.all.journeys.legs;
        let first = legs.len() as u32;
        for &waypoint in &crowd.via {
            let dwell = Time::from_seconds(self.site.spec.waypoints[waypoint].dwell.draw(rng));
            let cells = &self.layers.waypoint_cells[waypoint];
            let spot = cells[rng.below(cells.len())];
            legs.push(Leg {
                layer: self.layers.layer_of(key_of(Goal::Waypoint(waypoint)), self.site.grid)?,
                dwell,
                spot,
            });
        }
        legs.push(Leg {
            layer: self.layers.layer_of(exit, self.site.grid)?,
            dwell: Time::NEVER,
            spot: Cell(0),
        });
        self.direct.entry(exit).or_insert(legs.len() as u32 - 1);
        if legs.len() > limits::LEGS {
            return Err(crowd
                .label
                .key
                .field("via")
                .mistake(format!("all journeys together have more than {} legs", limits::LEGS)));
        }
        Ok(first)
    }
}
