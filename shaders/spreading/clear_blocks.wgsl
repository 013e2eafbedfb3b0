// Takes the people out of the blocks' tallies, for the next count.

@group(0) @binding(0) var<storage, read_write> block_tallies: array<BlockTally>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    for (var block = thread.x * CLEAR_RUN; block < min((thread.x + 1u) * CLEAR_RUN, arrayLength(&block_tallies)); block++) {
        block_tallies[block] = BlockTally(block_tallies[block].counts & 0xffff0000u, 0);
    }
}
