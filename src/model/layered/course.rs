//! Keeps people to the true direction of their route, which lies between those of their steps, and
//! has crowds spread across it. Twin of `layered/course.wgsl`.
//!
//! A person remembers how far their steps have taken them off their line, and the course layer favors
//! the steps that lead back, much as Bresenham draws a line.

use std::hint::select_unpredictable;

use glam::IVec2;

use super::Environment;
use crate::model::agents::Person;
use crate::model::grid::{AROUND, Cell, Direction, STRAIGHT};
use crate::model::rules::ANY_ANGLE;
use crate::model::time::Time;

crate::gpu::shared_constants! {
    /// All of these are in 256ths. How far off their line someone remembers being, in cells.
    const MOST_OFFSET: u32 = 512;
    /// By how much a cell of offset bends the course, as a slope. At half a cell that is 22.5°, where
    /// the other of two steps becomes the better one.
    const CORRECTION: u32 = 212;
    const MOST_CORRECTION: u32 = 150;
    /// The most that the density bends it, and from how much on people give up their line.
    const MOST_PUSH: u32 = 256;
    const STRONG_PUSH: u32 = 128;
    /// A step counts as gaining at least half a cell.
    const LEAST_HEADWAY: u32 = STRAIGHT.div_ceil(2);
}

/// It is all 0 without [`ANY_ANGLE`].
#[derive(Clone, Copy, Default)]
pub struct Course {
    /// The unit vector of the route in 256ths, or 0 where it has no direction.
    along: IVec2,
    /// What a cell of a step in x and in y is worth besides its gain, where [`STRAIGHT`] is a cell.
    sideways: IVec2,
    /// The slope by which the density bends the person's line to the left.
    push: i32,
    /// How far to the left of that line they are.
    offset: i32,
}

/// The direction of the best backup at a cell, in 256ths: between the straight step that gains the
/// most, and the better of the diagonal ones beside it.
#[inline(always)]
pub fn direction_at(env: &Environment, layer: u32, cell: Cell) -> IVec2 {
    let (here, moves) = (env.distance(layer, cell), env.moves_for(layer, cell));
    let around = env.grid.around(&env.paths[layer as usize * env.grid.len()..], cell, |it| *it);
    let drops: [u32; 8] = std::array::from_fn(|nth| {
        here.saturating_sub(around[nth]).min(1 << 22) * (moves >> AROUND[nth].0 & 1)
    });
    let [south_west, south, south_east, west, east, north_west, north, north_east] = drops;
    // Each is the straight step's gain, those of the diagonal ones to its left and right, and its vector.
    let better = |one: (u32, u32, u32, IVec2), other: (u32, u32, u32, IVec2)| {
        let is_first = one.0 >= other.0;
        let pick = |a, b| select_unpredictable(is_first, a, b);
        let axis = select_unpredictable(is_first, one.3, other.3);
        (one.0.max(other.0), pick(one.1, other.1), pick(one.2, other.2), axis)
    };
    let (ahead, left, right, axis) = better(
        better((east, north_east, south_east, IVec2::X), (west, south_west, north_west, -IVec2::X)),
        better(
            (north, north_west, north_east, IVec2::Y),
            (south, south_east, south_west, -IVec2::Y),
        ),
    );
    if ahead == 0 {
        return IVec2::ZERO;
    }
    let tangent = ((left.max(right).saturating_sub(ahead).min(ahead) << 8) / ahead) as i32;
    // 1 / √(1 + t²), to a part in a thousand.
    let square = (tangent * tangent) >> 6;
    let cosine =
        (1026 - ((square * (495 - ((square * (282 - ((square * 87) >> 10))) >> 10))) >> 10)) >> 2;
    let sine = (cosine * tangent + 128) >> 8;
    axis * cosine + axis.perp() * select_unpredictable(left >= right, sine, -sine)
}

impl Course {
    /// For someone who is about to decide.
    #[inline(always)]
    pub fn of(env: &Environment, person: &Person, waited: Time, frustration: u32) -> Self {
        if !env.rules.uses(ANY_ANGLE) {
            return Self::default();
        }
        let along = direction_at(env, person.layer, person.cell);
        let push =
            within(along.perp_dot(person.thinning()) >> 8, MOST_PUSH) >> (frustration / 4).min(31);
        // Without progress the offset halves every 0.4 s, or queues would grow corners.
        let faded = person.offset >> (waited.0 >> 12).min(31);
        Self::bent(along, push, select_unpredictable(push.unsigned_abs() > STRONG_PUSH, 0, faded))
    }

    /// For following a route cell by cell, with nobody around.
    pub fn alone(env: &Environment, layer: u32, cell: Cell, offset: i32) -> Self {
        match env.rules.uses(ANY_ANGLE) {
            true => Self::bent(direction_at(env, layer, cell), 0, offset),
            false => Self::default(),
        }
    }

    #[inline(always)]
    fn bent(along: IVec2, push: i32, offset: i32) -> Self {
        let bend = push - within((offset * CORRECTION as i32) >> 8, MOST_CORRECTION);
        Self {
            along,
            sideways: (along.perp() * (bend * STRAIGHT as i32) + 0x8000) >> 16,
            push,
            offset,
        }
    }

    /// What a step on the floor is worth besides its gain, in the same unit.
    #[inline(always)]
    pub fn bonus(&self, direction: Direction) -> i32 {
        self.sideways.dot(direction.offset())
    }

    /// The headway of a step, by which its time is measured, and the offset after it.
    #[inline(always)]
    pub fn after(&self, direction: Direction) -> (i32, i32) {
        if direction == Direction::CROSS || self.along == IVec2::ZERO {
            return (direction.length() as i32, 0);
        }
        let (ahead, left) =
            (self.along.dot(direction.offset()), self.along.perp_dot(direction.offset()));
        let offset = within(self.offset + left - ((self.push * ahead.max(0)) >> 8), MOST_OFFSET);
        (((ahead * STRAIGHT as i32 + 128) >> 8).max(LEAST_HEADWAY as i32), offset)
    }
}

#[inline(always)]
fn within(value: i32, most: u32) -> i32 {
    value.clamp(-(most as i32), most as i32)
}
