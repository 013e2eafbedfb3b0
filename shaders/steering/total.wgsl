// Sums the counts of each chunk.

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= chunk_count() {
        return;
    }
    var total = 0u;
    for (var nth = 0u; nth < CHUNK; nth++) {
        total += atomicLoad(&counts[thread.x * CHUNK + nth]);
    }
    chunks[thread.x] = total;
}
