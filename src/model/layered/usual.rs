//! The *usual* turn: that of someone who walks alone and calmly, on one floor and far from any trough.
//! Most turns are such, and the CPU engine takes them several at a time. `decide.rs` says the same
//! plainly, for any turn.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use super::Environment;
use super::choice::next_look;
use super::course::{Course, Slope};
use super::layers::{self, course_layer, neighbors_of, path_cost};
use crate::model::agents::chance::{FOR_CHOICE, hash, roll};
use crate::model::agents::{Mood, NOBODY, State, Status, Turn};
use crate::model::fields::troughs::is_painted_around;
use crate::model::grid::{AROUND, Cell, Direction};
use crate::model::math::unpack_halves;
use crate::model::routing::UNREACHABLE;
use crate::model::rules::{COMPANY, FURTHER_LAYERS, Rules, TROUGHS};
use crate::model::time::Time;

/// All that a usual turn reads.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Look {
    id: u32,
    cell: Cell,
    slope: Slope,
    ease: u32,
    others: u32,
    /// From when each of the cells [`AROUND`] may be entered.
    openings: [u32; 8],
    waited: Time,
    frustration: u32,
    thinning: i32,
    offset: i32,
    next_look: Time,
}

/// What comes of it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Decision {
    origin: Cell,
    direction: Direction,
    headway: i32,
    offset: i32,
    next_opening: Time,
}

impl Look {
    /// `None` if the turn is not a usual one.
    #[inline(always)]
    pub fn of(env: &Environment, state: &State, id: u32) -> Option<Self> {
        let (person, now) = (&state.people[id as usize], state.clock.now);
        let (cell, waited) = (person.cell, person.waited(now));
        let frustration = waited.0 / env.rules.patience.0;
        // Troughs and company are ruled out person by person. Any other further layer makes no turn usual.
        if env.rules.uses(FURTHER_LAYERS & !(TROUGHS | COMPANY))
            || person.status != Status::WALKING
            || person.company != 0
            || person.mood != Mood::default()
            || (state.may_swap(env.rules) && frustration > 0)
            || (env.rules.uses(TROUGHS) && is_painted_around(env.troughs, cell, env.rules.width))
        {
            return None;
        }
        let slope = Slope::at(env, person.layer, cell);
        if slope.here == UNREACHABLE || slope.moves & Direction::CROSS.bit() != 0 {
            return None;
        }
        Some(Self {
            id,
            cell,
            slope,
            ease: env.ease_at(cell),
            others: layers::others_around(env, &state.occupancy, cell),
            openings: env.grid.around(&state.slots, cell, |slot| slot.state.get()),
            waited,
            frustration,
            thinning: person.thinning,
            offset: person.offset,
            next_look: next_look(env, cell, frustration, now),
        })
    }

    /// It has no branch, so that it can run for several people at once.
    #[inline(always)]
    pub fn decide(self, rules: &Rules, now: Time) -> Decision {
        let Self { slope, others, frustration, .. } = self;
        let thinning = unpack_halves(self.thinning);
        let course = Course::on(rules, slope, thinning, self.offset, self.waited, frustration);
        let (free, draw) =
            (slope.moves & !layers::adjacent(others), roll(rules, now, self.id, FOR_CHOICE));
        let neighbor_cost = rules.neighbor_cost >> frustration.min(31);
        let crowding = |direction| (neighbors_of(others, direction) * neighbor_cost) as i32;
        let staying = if rules.may_stay == 0 { i32::MAX } else { crowding(Direction::STAY) };

        let (mut least, mut least_tie_break) = (staying, 0);
        let (mut direction, mut next_opening) = (Direction::STAY, self.next_look.0);
        // A loop here would keep the compiler from running people side by side.
        macro_rules! consider {
            ($($nth:literal)*) => {$(
                let (way, opens_at) = (AROUND[$nth], self.openings[$nth]);
                let cost = path_cost(rules, slope.here, self.ease, way, slope.around[$nth])
                    + course_layer(&course, way)
                    + crowding(way);
                let tie_break = hash(draw ^ way.0);
                let is_better = (free & way.bit() != 0) & (cost < staying);
                let is_best = is_better
                    & (opens_at <= now.0)
                    & ((cost < least) | ((cost == least) & (tie_break < least_tie_break)));
                least = select_unpredictable(is_best, cost, least);
                least_tie_break = select_unpredictable(is_best, tie_break, least_tie_break);
                direction = select_unpredictable(is_best, way, direction);
                next_opening = next_opening.min(select_unpredictable(is_better, opens_at, u32::MAX));
            )*};
        }
        consider!(0 1 2 3 4 5 6 7);
        // The last cell assigns these too, which the compiler would warn of.
        let _ = (least, least_tie_break);
        let (headway, offset) = course.after(direction);
        Decision { origin: self.cell, direction, headway, offset, next_opening: Time(next_opening) }
    }
}

impl Decision {
    /// Fills in a turn. Returns when to look again, should the person stay.
    #[inline(always)]
    pub fn fill_in(self, turn: &mut Turn) -> Time {
        let Self { origin, direction, headway, offset, next_opening } = self;
        let (partner, mood) = (NOBODY, Mood::default());
        *turn = Turn { origin, direction, partner, mood, headway, offset, ..*turn };
        next_opening
    }
}

#[test]
fn every_usual_turn_comes_out_as_the_plain_twin_has_it() {
    use crate::simulation::Device;
    let (mut steps, mut stays) = (0, 0);
    for seed in 1..=30 {
        let mut simulation =
            crate::testing::start(&crate::verify::random::scenario(seed), &Device::cpu());
        for _ in 0..12 {
            simulation.run_until(simulation.time() + 1.3).unwrap();
            let (world, state) = (&simulation.world, &*simulation.engine.state().unwrap());
            let (grid, fields) =
                (simulation.scheduler.grid(world), simulation.engine.fields().unwrap());
            let env = &world.environment(&grid, &fields);
            for id in (0..world.rules.people).filter(|&id| state.people[id as usize].is_inside()) {
                let Some(look) = Look::of(env, state, id) else { continue };
                let [mut plain, mut usual] = [Turn { id, ..Turn::zeroed() }; 2];
                let next_looks = [
                    super::decide::take_turn(env, state, &mut plain),
                    look.decide(env.rules, state.clock.now).fill_in(&mut usual),
                ];
                assert_eq!(usual, plain, "seed {seed}");
                if plain.moves() {
                    steps += 1;
                } else {
                    assert_eq!(next_looks[1], next_looks[0], "seed {seed}, person {id}");
                    stays += 1;
                }
            }
        }
    }
    assert!(steps > 1000 && stays > 1000, "{steps} steps and {stays} stays");
}
