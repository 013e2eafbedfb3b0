// Gives each bucket its start, and clears its count for the next tick.

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= chunk_count() {
        return;
    }
    var start = chunks[thread.x];
    for (var bucket = thread.x * CHUNK; bucket < (thread.x + 1u) * CHUNK; bucket++) {
        buckets[bucket] = start;
        start += atomicLoad(&counts[bucket]);
        atomicStore(&counts[bucket], 0u);
    }
}
