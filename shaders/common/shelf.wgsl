// Where a word of the path layers lies on the shelf, which src/model/planning/shelf.rs describes.

fn texel_of(word: u32) -> vec2<u32> {
    return vec2(word, word / SHEET_SIDE) % SHEET_SIDE;
}

fn sheet_of(word: u32) -> u32 {
    return word / (SHEET_SIDE * SHEET_SIDE);
}
