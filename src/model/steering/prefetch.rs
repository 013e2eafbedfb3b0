//! Asks for the memory that a phase will need for the people to come. No result depends on this,
//! and the kernels have no twin of it.

use prefetch_index::prefetch_index as prefetch;

use super::{Body, Sight, Surroundings};
use crate::model::agents::Person;

/// The bodies' route nodes, and then the goals that those lead to.
pub fn for_plan(around: &Surroundings, bodies: &[Body]) {
    for body in bodies {
        prefetch(around.ways, body.node as usize);
    }
    for node in bodies.iter().filter_map(|body| around.ways.get(body.node as usize)) {
        prefetch(around.ways, node.goal as usize);
    }
}

pub fn for_forecast(bodies: &[Body], sight: Option<&Sight>) {
    for &id in sight.into_iter().flatten() {
        prefetch(bodies, id as usize);
    }
}

/// The walls and the people in their own row of buckets, and in the two beside it.
pub fn for_reaction(around: &Surroundings, body: &Body) {
    let Surroundings { steering, index, walls, .. } = around;
    let (bucket, columns) = (steering.bucket_of(body.position), steering.columns as usize);
    prefetch(&walls.0, bucket);
    for row in [bucket.wrapping_sub(columns), bucket, bucket + columns] {
        let start = index.starts.get(row.wrapping_sub(1)).map_or(0, |&it| it as usize);
        (start..start + 3).for_each(|slot| prefetch(&index.neighbors, slot));
    }
}

pub fn for_stride(around: &Surroundings, person: &Person, body: &Body) {
    prefetch(&around.walls.0, around.steering.bucket_of(body.position));
    prefetch(&around.env.grid.terrain, person.cell.index());
}
