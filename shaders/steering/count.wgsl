// Counts the people in each bucket, and notes whether anyone asks the host for help.

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id >= rules.people {
        return;
    }
    var place = Place(NOBODY, 0u, 0u);
    if people[id].status < RIDING {
        let bucket = bucket_of(bodies[id].position);
        place = Place(bucket, atomicAdd(&counts[bucket], 1u), u32(agenda.wake_times[id] <= clock.now));
        if (bodies[id].flags & (ASTRAY | DEADLOCKED)) != 0u {
            atomicMax(&agenda.counters.requested_at, clock.now);
        }
    }
    places[id] = place;
}
