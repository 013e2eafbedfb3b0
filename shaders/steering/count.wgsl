// Counts the people in each bucket, and notes whether anyone asks the host for help.

@group(0) @binding(8) var<storage, read_write> pleaded_at: atomic<Time>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id >= rules.people {
        return;
    }
    var place = vec2(NOBODY, 0u);
    if people[id].fate == INSIDE {
        let bucket = bucket_of(bodies[id].position);
        place = vec2(bucket, atomicAdd(&counts[bucket], 1u));
        if (bodies[id].flags & (ASTRAY | DEADLOCKED)) != 0u {
            atomicMax(&pleaded_at, clock.now);
        }
    }
    places[id] = place;
}
