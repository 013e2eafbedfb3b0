//! Moves people smoothly from cell to cell, for trajectories that speeds can be taken from.

use std::collections::VecDeque;

use glam::DVec2;

use crate::model::agents::Person;
use crate::model::grid::Cell;
use crate::model::time::Time;
use crate::world::World;

/// Nobody glides faster than this many times their own speed. A sidestep can be quicker, and is
/// then made up for.
const TOP_SPEED: f64 = 1.4;

/// Where each person is. They keep to the lines between the centers of their cells, which no wall
/// crosses.
#[derive(Default)]
pub struct Gliders {
    time: Time,
    all: Vec<Option<Glider>>,
}

struct Glider {
    cell: Cell,
    floor: usize,
    position: DVec2,
    /// The centers that they have yet to pass, that of their cell last.
    ahead: VecDeque<DVec2>,
}

impl Gliders {
    /// Moves everyone on to `time`, with the steps of `people` as they were at the time before.
    pub fn advance(&mut self, time: Time, world: &World, people: &[Person]) {
        let before = std::mem::replace(&mut self.time, time);
        self.all.resize_with(people.len(), || None);
        for (glider, person) in self.all.iter_mut().zip(people).filter(|(_, it)| !it.is_arriving())
        {
            let glider = Glider::following(glider, world, person);
            let left = glider.way_left();
            // Their next step shows up to a tick after this one ends, so they aim to arrive then.
            let arrival = (person.due + world.rules.tick).max(time);
            let share = (time - before).seconds() / (arrival - before).seconds().max(1e-9);
            let cell_size = world.layout.cell_size;
            let most = TOP_SPEED * cell_size / person.pace(&world.rules).seconds()
                * (time - before).seconds();
            glider.go((share * left).min(most));
        }
    }

    /// Someone's floor and position. Whoever has only just come in has none yet.
    pub fn locate(&self, id: usize) -> Option<(usize, DVec2)> {
        self.all.get(id)?.as_ref().map(|it| (it.floor, it.position))
    }
}

impl Glider {
    /// With the person's cell as the last point ahead. On another floor they start afresh.
    fn following<'a>(glider: &'a mut Option<Self>, world: &World, person: &Person) -> &'a mut Self {
        let (cell, (floor, center)) = (person.cell, world.layout.locate(person.cell));
        glider.take_if(|it| it.floor != floor);
        let glider =
            glider.get_or_insert(Self { cell, floor, position: center, ahead: VecDeque::new() });
        if std::mem::replace(&mut glider.cell, cell) != cell {
            glider.ahead.push_back(center);
        }
        glider
    }

    fn way_left(&self) -> f64 {
        let starts = std::iter::once(&self.position).chain(&self.ahead);
        starts.zip(&self.ahead).map(|(from, to)| from.distance(*to)).sum()
    }

    fn go(&mut self, mut meters: f64) {
        while let Some(&next) = self.ahead.front() {
            let apart = self.position.distance(next);
            self.position = self.position.move_towards(next, meters);
            if meters < apart {
                return;
            }
            meters -= apart;
            self.ahead.pop_front();
        }
    }
}
