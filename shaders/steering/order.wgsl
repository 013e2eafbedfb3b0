// Writes each person into the index, after those of their bucket with lower ids. So the order of
// the atomics leaves no trace.

@group(0) @binding(9) var<storage, read_write> neighbors: array<Neighbor>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id >= rules.people || places[id].bucket == NOBODY {
        return;
    }
    let bucket = places[id].bucket;
    var slot = buckets[bucket];
    let end = buckets[bucket + 1u];
    for (var item = slot; item < end; item++) {
        slot += u32(unordered[item] < id);
    }
    let body = bodies[id];
    let layer = select(people[id].layer, NOBODY, uses(OWN_ROUTES) && people[id].leg == OWN_GOALS);
    neighbors[slot] = Neighbor(
        body.position, body.before, body.velocity, body.way, body.radius, body.give, body.beyond,
        id, people[id].mood, body.mode, layer, places[id].is_awake,
    );
}
