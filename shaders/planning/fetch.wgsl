// Copies a bank of layers from the shelf, for the host to read.

@group(0) @binding(4) var<storage, read_write> paths: array<u32>;
@group(0) @binding(5) var shelf: texture_2d_array<u32>;

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let in_bank = layer_start(id.z) + cell_at(id.xy);
    let word = layer_start(extent.first_layer) + in_bank;
    paths[in_bank] = textureLoad(shelf, texel_of(word), sheet_of(word), 0).x;
}
