// Puts a bank of layers on the shelf.

@group(0) @binding(4) var<storage, read> paths: array<u32>;
@group(0) @binding(5) var shelf: texture_storage_2d_array<r32uint, write>;

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let in_bank = layer_start(id.z) + cell_at(id.xy);
    let word = layer_start(extent.first_layer) + in_bank;
    textureStore(shelf, texel_of(word), sheet_of(word), vec4(paths[in_bank]));
}
