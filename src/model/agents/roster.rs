//! Which people the CPU engine has to look at. Those who have left, and those who are not yet due at
//! their source, then cost nothing.

use std::ops::Range;

use super::{State, Status};
use crate::model::time::Time;

/// How many people are listed or left out together.
const GROUP: usize = 128;
/// A gap of fewer people than this is not worth splitting the work at.
const LEAST_GAP: usize = 1024;

#[derive(Clone, Default)]
pub struct Roster {
    /// In order. Anyone who is on a floor or has a turn, up to `valid_until`, is in one of them.
    pub ranges: Vec<Range<usize>>,
    valid_until: Time,
    /// For each group, a time before which it has no such person.
    absent_until: Vec<Time>,
}

impl Roster {
    /// Call it once the clock has advanced. It has to be made anew if wake times were moved forward from outside.
    pub fn update(&mut self, state: &State) {
        if !self.absent_until.is_empty() && state.clock.now <= self.valid_until {
            return;
        }
        let count = state.people.len();
        self.absent_until.resize(count.div_ceil(GROUP), Time::ZERO);
        self.valid_until = state.clock.now + Time(5 * Time::SECOND.0);
        self.ranges.clear();
        for (first, absent_until) in (0..).step_by(GROUP).zip(&mut self.absent_until) {
            let group = first..count.min(first + GROUP);
            if *absent_until <= self.valid_until {
                let is_on_a_floor = |id: usize| {
                    state.people[id].is_inside() || state.people[id].status == Status::CASUALTY
                };
                *absent_until = match group.clone().any(is_on_a_floor) {
                    true => Time::ZERO,
                    false => {
                        state.wake_times[group.clone()].iter().copied().fold(Time::NEVER, Time::min)
                    }
                };
            }
            match self.ranges.last_mut() {
                _ if *absent_until > self.valid_until => {}
                Some(last) if first < last.end + LEAST_GAP => last.end = group.end,
                _ => self.ranges.push(group),
            }
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = usize> + Clone {
        self.ranges.iter().flat_map(Range::clone)
    }
}
