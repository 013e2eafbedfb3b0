//! The true outline of the floors, sorted into buckets. Twin of `steering/walls.wgsl`.

use glam::{UVec2, Vec2};

use super::Steering;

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
    let normal = if distance > 1e-3 { offset / distance } else { -along.perp().normalize() };
    Bearing { normal, distance }
}

pub fn crosses([start, end]: Wall, origin: Vec2, destination: Vec2) -> bool {
    let (sight, along) = (destination - origin, end - start);
    sight.perp_dot(start - origin) * sight.perp_dot(end - origin) <= 0.0
        && along.perp_dot(origin - start) * along.perp_dot(destination - start) < 0.0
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
        walls.iter().map(|&wall| bearing_of(wall, position).distance).fold(clearance, f32::min)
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
            if walls.iter().any(|&wall| crosses(wall, origin, destination)) {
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

/// Makes each item its distance from the nearest 0, in moves of a king. Rows run on into each
/// other, which can only shorten a distance.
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
