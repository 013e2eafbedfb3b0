// Reads the store, which src/model/fields/store.rs describes. For a table of structs, call `load_`
// with the struct's name in snake case: that function is generated.

@group(0) @binding(20) var<uniform> sections: Sections;
@group(0) @binding(21) var<storage, read> store: array<u32>;
@group(0) @binding(22) var store_texture: texture_2d_array<u32>;

fn word_at(index: u32) -> u32 {
    if uses(STORE_IN_TEXTURE) {
        let row = index / TEXTURE_SIDE;
        return textureLoad(store_texture, vec2(index, row) % TEXTURE_SIDE, row / TEXTURE_SIDE, 0).x;
    }
    return store[index];
}

fn terrain_at(cell: Cell) -> Terrain {
    return word_at(cell);
}

fn slowness_at(cell: Cell) -> u32 {
    if !uses(SLOWNESS) {
        return 0u;
    }
    return word_at(sections.slowness + cell);
}

fn trough_word(index: u32) -> u32 {
    return word_at(sections.troughs + index);
}
