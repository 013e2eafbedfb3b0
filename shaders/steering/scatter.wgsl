// Lists each person's id in their bucket.

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x < rules.people && places[thread.x].bucket != NOBODY {
        let place = places[thread.x];
        unordered[buckets[place.bucket] + place.rank] = thread.x;
    }
}
