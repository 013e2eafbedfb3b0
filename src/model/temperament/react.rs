//! Eq. 8: everyone who had a turn reacts to the maps. Twin of `temperament/react.wgsl`.

use glam::IVec2;

use super::Temperament;
use crate::model::agents::mood::{
    CAUTION, FULL_TRAIT, HASTE, LEAN, LEAN_DIRECTION, PROXY, PROXY_DISTANCE, PROXY_HEADING,
    PROXY_SHAPES, PROXY_SIZE, PUSH, WANDERING, proxy_shift, proxy_word,
};
use crate::model::agents::{Mood, NOBODY, Person, State, Turn};
use crate::model::grid::{Cell, Direction, STEPS};
use crate::model::layered::{Environment, STEP_WORTH};
use crate::model::maps::{Patch, Patchwork};
use crate::model::math::UNIT;

/// What people react to, and with what.
pub struct Stimuli<'a> {
    pub env: &'a Environment<'a>,
    pub patchwork: &'a Patchwork,
    pub patches: &'a [Patch],
    pub temperaments: &'a [Temperament],
}

impl Stimuli<'_> {
    pub fn react_to_turns(&self, state: &mut State, turns: &[Turn]) {
        for turn in turns {
            // Someone who was swapped is seen to with their partner's turn.
            if !turn.is_event()
                && !turn.moves()
                && state.people[turn.id as usize].cell != turn.origin
            {
                continue;
            }
            self.react(state, turn.id, turn.origin);
            if turn.moves() && turn.partner != NOBODY {
                self.react(
                    state,
                    turn.partner,
                    self.env.grid.destination(turn.origin, turn.direction),
                );
            }
        }
    }

    fn react(&self, state: &mut State, id: u32, origin: Cell) {
        let person = &mut state.people[id as usize];
        let before = person.mood;
        person.mood = before.only(WANDERING);
        if person.is_inside() {
            person.mood = person.mood | self.mood_for(person, &self.temperaments[id as usize]);
        }
        if person.cell != origin || before.only(PROXY) != person.mood.only(PROXY) {
            self.cast_proxy(&mut state.occupancy, origin, before, -1);
            self.cast_proxy(&mut state.occupancy, person.cell, person.mood, 1);
        }
    }

    fn mood_for(&self, person: &mut Person, temperament: &Temperament) -> Mood {
        let rules = self.env.rules;
        let here = self.patchwork.patch_of(person.cell, rules.width);
        let response = temperament.roots.map(|root| root * self.patches[here].drive / UNIT);
        let caution = temperament.roots[4] * self.patches[here].wariness / UNIT;
        let step_share = UNIT * UNIT / (UNIT + rules.hurry * response[3] / UNIT);
        person.mood_factor = step_share;

        let lean = graded(response[2], FULL_TRAIT);
        let mut mood = Mood::of(graded(response[0].max(response[1]), FULL_TRAIT), PUSH)
            | Mood::of(graded(caution, FULL_TRAIT), CAUTION)
            | Mood::of(graded(UNIT - step_share, FULL_TRAIT), HASTE);
        if lean != 0 {
            mood = mood | Mood::of(lean, LEAN) | Mood::of(self.calmer_way(here).0, LEAN_DIRECTION);
        }
        mood | self.proxy_for(person, graded(response[0], 3), (1 + 3 * response[1] / UNIT).min(3))
    }

    /// v_b: the way down the blend of the maps, among the patches around that have a floor.
    fn calmer_way(&self, here: usize) -> Direction {
        let columns = self.patchwork.rules.columns as i32;
        let fall = |offset: IVec2| {
            let there = &self.patches[(here as i32 + offset.y * columns + offset.x) as usize];
            let fall = self.patches[here].blend as i32 - there.blend as i32;
            if there.floor == 0 { IVec2::ZERO } else { offset * fall }
        };
        Direction::toward(Direction::among(STEPS).map(Direction::offset).map(fall).sum())
    }

    /// The step that gains the most for its length, or [`Direction::STAY`] if none gains.
    fn heading_of(&self, person: &Person) -> Direction {
        let (mut heading, mut most) = (Direction::STAY, 0);
        for (direction, next) in self.env.grid.steps(person.cell) {
            let gain = self.env.gain(person.layer, person.cell, next)
                * (STEP_WORTH / direction.length()) as i32;
            if gain > most {
                (heading, most) = (direction, gain);
            }
        }
        heading
    }

    /// A proxy `reach` cells ahead, or as far as the walls allow.
    fn proxy_for(&self, person: &Person, reach: u32, size: u32) -> Mood {
        if reach == 0 {
            return Mood::of(if size == 1 { 0 } else { size }, PROXY_SIZE);
        }
        let (grid, heading) = (self.env.grid, self.heading_of(person));
        let (mut distance, mut at) = (0, person.cell);
        while distance < reach && grid.at(at).allows(heading) {
            (distance, at) = (distance + 1, grid.neighbor(at, heading));
        }
        Mood::of(heading.0, PROXY_HEADING)
            | Mood::of(distance, PROXY_DISTANCE)
            | Mood::of(size, PROXY_SIZE)
    }

    /// Adds a proxy to the layer, or with a `change` of −1 takes it out.
    fn cast_proxy(&self, occupancy: &mut [u32], cell: Cell, mood: Mood, change: i32) {
        let Some(shape) = mood.get(PROXY_SIZE).checked_sub(1) else { return };
        let (rules, ahead) = (self.env.rules, mood.proxy_center());
        let center = Cell(cell.0.wrapping_add_signed(ahead.y * rules.width as i32 + ahead.x));
        for direction in Direction::among(PROXY_SHAPES >> (9 * shape) & STEPS) {
            let covered = self.env.grid.neighbor(center, direction);
            let word = &mut occupancy[proxy_word(rules, covered)];
            *word = word.wrapping_add_signed(change << proxy_shift(covered));
        }
    }
}

/// From a response in parts of [`UNIT`] to the nearest of `steps` equal steps.
fn graded(response: u32, steps: u32) -> u32 {
    (response * steps + UNIT / 2) / UNIT
}
