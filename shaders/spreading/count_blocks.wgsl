// Everyone adds themselves, and the direction of their route, to their block. Twin in spreading/cpu.rs.

@group(0) @binding(5) var<storage, read_write> block_tallies: array<AtomicBlockTally>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id >= rules.people * clock.running || !is_inside(id) {
        return;
    }
    let cell = people[id].cell;
    let block = neighborhood_of(cell).block;
    let moves = moves_for(people[id].layer, cell);
    let along = direction_among(distances_around(people[id].layer, cell), moves);
    if block != 0u {
        atomicAdd(&block_tallies[block].counts, 1u);
        atomicAdd(&block_tallies[block].flow, pack_halves((along + 8) >> vec2(4u)));
    }
}
