// Puts every tile that has been in the front back into it.

@group(0) @binding(4) var<uniform> this_round: Round;

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let position = id.xy * TILE;
    if all(position < vec2(extent.width, extent.height)) && atomicLoad(&listed[tile_at(position, id.z)]) != 0u {
        wake(position, id.z, this_round.number + 1u);
    }
}
