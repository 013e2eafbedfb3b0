//! The true outline of the floors, sorted into buckets. Twin of `steering/walls.wgsl`.

use glam::{Mat4, UVec2, Vec2, Vec4};

use super::Steering;
use crate::model::math::ones;

/// From one end to the other, with the floor on its left.
pub type Wall = [Vec2; 2];

/// For each bucket: where its list starts and ends, and the bits of its clearance. The lists
/// follow, with the bits of a wall in each item.
#[derive(Clone, Debug, Default)]
pub struct Walls(pub Vec<[u32; 4]>);

/// The direction toward something, and how far off it is.
#[derive(Clone, Copy)]
pub struct Bearing {
    pub normal: Vec2,
    pub distance: f32,
}

pub fn bearing_of([start, end]: Wall, position: Vec2) -> Bearing {
    let along = end - start;
    let share = ((position - start).dot(along) / along.length_squared()).clamp(0.0, 1.0);
    let offset = start - position + share * along;
    let distance = offset.length();
    // Within a millimeter the offset is mostly rounding, so the normal follows from the side that
    // the position is on. A closed door has floor on both sides.
    let side = if along.perp_dot(position - start) < 0.0 { 1.0 } else { -1.0 };
    let normal = if distance > 1e-3 { offset / distance } else { side * along.perp().normalize() };
    Bearing { normal, distance }
}

pub fn crosses([start, end]: Wall, origin: Vec2, destination: Vec2) -> bool {
    let (sight, along) = (destination - origin, end - start);
    sight.perp_dot(start - origin) * sight.perp_dot(end - origin) <= 0.0
        && along.perp_dot(origin - start) * along.perp_dot(destination - start) < 0.0
}

/// Four walls at once, as x and y, relative to some origin.
struct Four {
    start: [Vec4; 2],
    end: [Vec4; 2],
    along: [Vec4; 2],
}

impl Four {
    /// Of one to four walls, the last of which is repeated.
    #[inline(always)]
    fn new(walls: &[Wall], origin: Vec2) -> Self {
        let wall = |nth: usize| Vec4::from_array(bytemuck::cast(walls[nth.min(walls.len() - 1)]));
        let Mat4 { x_axis: x0, y_axis: y0, z_axis: x1, w_axis: y1 } =
            Mat4::from_cols(wall(0), wall(1), wall(2), wall(3)).transpose();
        Self {
            start: [x0 - origin.x, y0 - origin.y],
            end: [x1 - origin.x, y1 - origin.y],
            along: [x1 - x0, y1 - y0],
        }
    }

    /// From the origin, as [`bearing_of`] finds them.
    #[inline(always)]
    fn squared_distances(&self) -> Vec4 {
        let ([x, y], [dx, dy]) = (self.start, self.along);
        let share = (-(x * dx + y * dy) / (dx * dx + dy * dy)).clamp(Vec4::ZERO, Vec4::ONE);
        let [x, y] = [x + share * dx, y + share * dy];
        x * x + y * y
    }

    /// Whether [`crosses`] holds for any, from the origin to the point at `sight` from it.
    /// `from_end` is where the walls start as seen from that point.
    #[inline(always)]
    fn cross(&self, sight: Vec2, from_end: [Vec4; 2]) -> bool {
        let side = |[x, y]: [Vec4; 2]| sight.x * y - sight.y * x;
        let face = |[x, y]: [Vec4; 2]| self.along[0] * y - self.along[1] * x;
        let straddles = (side(self.start) * side(self.end)).cmple(Vec4::ZERO);
        (straddles & (face(self.start) * face(from_end)).cmplt(Vec4::ZERO)).any()
    }
}

pub fn crosses_any(walls: &[Wall], origin: Vec2, destination: Vec2) -> bool {
    for walls in walls.chunks(4) {
        let from_destination = Four::new(walls, destination).start;
        if Four::new(walls, origin).cross(destination - origin, from_destination) {
            return true;
        }
    }
    false
}

/// The walls within reach of a position, in the order of their bucket. Among seats that is a
/// fraction of the bucket's, and no other has any effect on a body there.
#[derive(Default)]
pub struct Nearby {
    pub walls: Vec<Wall>,
    bearings: Vec<Bearing>,
}

impl Nearby {
    pub fn find(&mut self, steering: &Steering, all: &Walls, position: Vec2) {
        let reach = Vec4::splat(steering.wall_reach.powi(2));
        self.walls.clear();
        for walls in all.near(steering, position).chunks(4) {
            let is_near = Four::new(walls, position).squared_distances().cmple(reach).bitmask();
            for nth in ones(is_near & ((1 << walls.len()) - 1)) {
                self.walls.push(walls[nth as usize]);
            }
        }
        self.bearings.clear();
        self.bearings.extend(self.walls.iter().map(|&wall| bearing_of(wall, position)));
    }

    pub fn within(&self, distance: f32) -> impl Iterator<Item = &Bearing> + Clone {
        self.bearings.iter().filter(move |it| it.distance < distance)
    }
}

impl Walls {
    /// At least as many items as the lists of these walls take.
    pub fn size(steering: &Steering, walls: impl Iterator<Item = Wall>) -> usize {
        let across = 2.0 * steering.wall_reach * steering.bucket_scale + 2.0;
        let items =
            |[start, end]: Wall| across * (across + start.distance(end) * steering.bucket_scale);
        steering.buckets() + walls.map(|wall| items(wall) as usize).sum::<usize>()
    }

    pub fn new(steering: &Steering, walls: &[Wall]) -> Self {
        let (side, buckets) = (1.0 / steering.bucket_scale, steering.buckets());
        let near =
            |&wall: &Wall| buckets_near(steering, wall).into_iter().map(move |it| (it, wall));
        let mut listed = Vec::from_iter(walls.iter().flat_map(near));
        listed.sort_by_key(|(bucket, _)| *bucket);

        let mut words = vec![[0; 4]; buckets];
        let mut apart = vec![u32::from(u16::MAX); buckets];
        for list in listed.chunk_by(|a, b| a.0 == b.0) {
            let (bucket, start) = (list[0].0, words.len() as u32);
            words.extend(list.iter().map(|&(_, wall)| bytemuck::cast::<_, [u32; 4]>(wall)));
            (words[bucket], apart[bucket]) = ([start, words.len() as u32, 0, 0], 0);
        }
        spread(&mut apart, steering.columns as usize);
        for (header, apart) in words.iter_mut().zip(apart) {
            header[2] = (steering.wall_reach + apart.saturating_sub(1) as f32 * side).to_bits();
        }
        Self(words)
    }

    /// The walls near a position, and the distance within which there is no other.
    fn around(&self, steering: &Steering, position: Vec2) -> (&[Wall], f32) {
        let [start, end, clearance, _] = self.0[steering.bucket_of(position)];
        (bytemuck::cast_slice(&self.0[start as usize..end as usize]), f32::from_bits(clearance))
    }

    pub fn near(&self, steering: &Steering, position: Vec2) -> &[Wall] {
        self.around(steering, position).0
    }

    /// The distance to the nearest wall, or less if that is far.
    pub fn room_at(&self, steering: &Steering, position: Vec2) -> f32 {
        let (walls, clearance) = self.around(steering, position);
        let mut least = Vec4::INFINITY;
        for walls in walls.chunks(4) {
            least = least.min(Four::new(walls, position).squared_distances());
        }
        least.min_element().sqrt().min(clearance)
    }

    /// The distance within which a position surely has no wall.
    pub fn open_range(&self, steering: &Steering, position: Vec2) -> f32 {
        let (walls, clearance) = self.around(steering, position);
        if walls.is_empty() { clearance } else { 0.0 }
    }

    /// Whether no wall stands between two positions.
    pub fn is_clear(&self, steering: &Steering, origin: Vec2, destination: Vec2) -> bool {
        let length = origin.distance(destination);
        let mut covered = 0.0;
        while covered < length {
            let (walls, clearance) =
                self.around(steering, origin + (destination - origin) * (covered / length));
            if crosses_any(walls, origin, destination) {
                return false;
            }
            covered += clearance;
        }
        true
    }
}

/// The buckets that have a point within reach of a wall, and perhaps a few more.
fn buckets_near(steering: &Steering, wall @ [start, end]: Wall) -> Vec<usize> {
    let side = 1.0 / steering.bucket_scale;
    let reach = steering.wall_reach + side * std::f32::consts::FRAC_1_SQRT_2;
    let (pieces, mut buckets) = ((start.distance(end) / (4.0 * side)).ceil().max(1.0), Vec::new());
    for piece in 0..pieces as u32 {
        let [a, b] = [piece, piece + 1].map(|nth| start.lerp(end, nth as f32 / pieces));
        let [low, high] = [a.min(b) - reach, a.max(b) + reach].map(|it| steering.spot_of(it));
        let spots = (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| UVec2::new(x, y)));
        let is_near =
            |spot: &UVec2| bearing_of(wall, (spot.as_vec2() + 0.5) * side).distance <= reach;
        buckets.extend(spots.filter(is_near).map(|it| (it.y * steering.columns + it.x) as usize));
    }
    buckets.sort_unstable();
    buckets.dedup();
    buckets
}

/// Sets each item to its distance from the nearest 0, a diagonal step counting as 1. Rows run on
/// into each other, which can only shorten a distance.
fn spread(apart: &mut [u32], columns: usize) {
    for _ in 0..2 {
        for index in 0..apart.len() {
            let earlier =
                [1, columns - 1, columns, columns + 1].map(|back| index.checked_sub(back));
            apart[index] =
                earlier.into_iter().flatten().map(|it| apart[it] + 1).fold(apart[index], u32::min);
        }
        apart.reverse();
    }
}
