//! Keeps people to the true direction of their route, which lies between those of their steps, and
//! has crowds spread across it. Twin of `layered/course.wgsl`.
//!
//! A person remembers how far their steps have taken them off their line, and the course layer favors
//! the steps that lead back, much as Bresenham draws a line.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};
use glam::IVec2;

use super::Environment;
use crate::model::agents::Person;
use crate::model::grid::{AROUND, Cell, Direction, STRAIGHT};
use crate::model::rules::{ANY_ANGLE, Rules};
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

/// How a path layer falls away around a cell.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Slope {
    /// The distances of the cell, and of those [`AROUND`].
    pub here: u32,
    pub around: [u32; 8],
    /// A bit for each move that those who follow the layer may make.
    pub moves: u32,
}

impl Slope {
    #[inline(always)]
    pub fn at(env: &Environment, layer: u32, cell: Cell) -> Self {
        let distances = &env.paths[layer as usize * env.grid.len()..];
        let around = env.grid.around(distances, cell, |it| *it);
        Self { here: distances[cell.index()], around, moves: env.moves_for(layer, cell) }
    }

    /// The direction of the best backup, in 256ths: between the straight step that gains the most, and
    /// the better of the diagonal ones beside it.
    #[inline(always)]
    pub fn direction(self) -> IVec2 {
        let drop = |nth: usize| {
            let drop = self.here.saturating_sub(self.around[nth]).min(1 << 22);
            select_unpredictable(self.moves & AROUND[nth].bit() != 0, drop, 0)
        };
        let (south_west, south, south_east, west) = (drop(0), drop(1), drop(2), drop(3));
        let (east, north_west, north, north_east) = (drop(4), drop(5), drop(6), drop(7));
        // Each is the straight step's gain, those of the diagonal ones to its left and right, and its direction.
        let better = |one: [u32; 4], other: [u32; 4]| {
            let pick = |nth: usize| select_unpredictable(one[0] >= other[0], one[nth], other[nth]);
            [pick(0), pick(1), pick(2), pick(3)]
        };
        let [ahead, left, right, way] = better(
            better([east, north_east, south_east, 5], [west, south_west, north_west, 3]),
            better([north, north_west, north_east, 7], [south, south_east, south_west, 1]),
        );
        let axis = select_unpredictable(ahead == 0, Direction::STAY, Direction(way)).offset();
        let tangent = in_256ths(left.max(right).saturating_sub(ahead).min(ahead), ahead.max(1));
        // 1 / √(1 + t²), to a part in a thousand.
        let square = (tangent * tangent) >> 6;
        let cosine = (1026
            - ((square * (495 - ((square * (282 - ((square * 87) >> 10))) >> 10))) >> 10))
            >> 2;
        let sine = (cosine * tangent + 128) >> 8;
        axis * cosine + axis.perp() * select_unpredictable(left >= right, sine, -sine)
    }
}

/// A part of a whole of up to 2²², rounded down. Vector units divide only floats, so that gives the
/// nearest number, which the exact product then settles.
#[inline(always)]
fn in_256ths(part: u32, whole: u32) -> i32 {
    /// Floats from here on are whole numbers, and their low bits count them.
    const ROUNDING: f32 = (1 << 23) as f32;
    let (part, whole) = ((part << 8) as i32, whole as i32);
    let nearest = ((part as f32 / whole as f32 + ROUNDING).to_bits() & 0x1ff) as i32;
    nearest - i32::from(nearest * whole > part)
}

impl Course {
    /// For someone who is about to decide.
    #[inline(always)]
    pub fn of(env: &Environment, person: &Person, waited: Time, frustration: u32) -> Self {
        let slope = Slope::at(env, person.layer, person.cell);
        Self::on(env.rules, slope, person.thinning(), person.offset, waited, frustration)
    }

    #[inline(always)]
    pub fn on(
        rules: &Rules,
        slope: Slope,
        thinning: IVec2,
        offset: i32,
        waited: Time,
        frustration: u32,
    ) -> Self {
        if !rules.uses(ANY_ANGLE) {
            return Self::default();
        }
        let along = slope.direction();
        let push = within(along.perp_dot(thinning) >> 8, MOST_PUSH) >> (frustration / 4).min(31);
        // Without progress the offset halves every 0.4 s, or queues would grow corners.
        let faded = offset >> (waited.0 >> 12).min(31);
        Self::bent(along, push, select_unpredictable(push.unsigned_abs() > STRONG_PUSH, 0, faded))
    }

    /// For following a route cell by cell, with nobody around.
    pub fn alone(env: &Environment, layer: u32, cell: Cell, offset: i32) -> Self {
        match env.rules.uses(ANY_ANGLE) {
            true => Self::bent(Slope::at(env, layer, cell).direction(), 0, offset),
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

#[test]
fn a_part_in_256ths_is_the_quotient_rounded_down() {
    for whole in (1..300).chain((1 << 22) - 300..=1 << 22).chain((1..1 << 22).step_by(9973)) {
        for part in (0..=256).map(|it| whole * it / 256).flat_map(|it| [it, (it + 1).min(whole)]) {
            assert_eq!(in_256ths(part, whole) as u32, (part << 8) / whole, "{part} of {whole}");
        }
    }
}
