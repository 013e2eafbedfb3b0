//! What each layer says of one person's nine cells. Nothing in a run depends on it.

use super::choice::opening_of;
use super::decide::outlook_of;
use super::{Environment, layers};
use crate::model::agents::State;
use crate::model::grid::Direction;

/// Why a cell has the value 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Barrier {
    Wall,
    Occupied,
    Hazard,
    TimeGap,
}

/// Both are indexed by direction.
pub struct Explanation {
    pub barriers: [Option<Barrier>; 9],
    /// Each layer's name and costs, without the noise of wandering.
    pub layers: Vec<(&'static str, [i32; 9])>,
}

/// For someone who is inside, as if they decided now.
pub fn explain(env: &Environment, state: &State, id: u32) -> Explanation {
    let person = &state.people[id as usize];
    let outlook = outlook_of(env, state, id);
    let directions: [Direction; 9] = std::array::from_fn(|index| Direction(index as u32));
    let barriers = directions.map(|direction| {
        let cell = env.grid.neighbor(person.cell, direction);
        match direction {
            Direction::STAY => (env.rules.may_stay == 0).then_some(Barrier::Occupied),
            _ if env.moves_for(person.layer, person.cell) & direction.bit() == 0 => {
                Some(Barrier::Wall)
            }
            _ if layers::adjacent(outlook.others) & direction.bit() != 0 => Some(Barrier::Occupied),
            _ if env.is_deadly(cell) => Some(Barrier::Hazard),
            _ => (opening_of(env, state.opens_at(cell.index()), outlook.mood) > state.clock.now)
                .then_some(Barrier::TimeGap),
        }
    });
    let terms = directions.map(|direction| layers::terms(env, &outlook, direction));
    let layers = (terms[0].iter().enumerate())
        .map(|(index, (name, _))| (*name, terms.each_ref().map(|it| it[index].1)));
    Explanation { barriers, layers: layers.collect() }
}
