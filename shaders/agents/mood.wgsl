// A person's mood, and the layers that follow from moods. Twin of agents/mood.rs.

fn trait_of(mood: Mood, bits: u32) -> u32 {
    return (mood & bits) >> countTrailingZeros(bits);
}

fn as_trait(value: u32, bits: u32) -> Mood {
    return value << countTrailingZeros(bits);
}

// Whether a person's proxy covers the cell at `offset` from them.
fn covers(mood: Mood, offset: vec2<i32>) -> bool {
    let apart = offset - offset_of(trait_of(mood, PROXY_HEADING)) * i32(trait_of(mood, PROXY_DISTANCE));
    return u32(dot(apart, apart)) < trait_of(mood, PROXY_SIZE);
}

// The word of the occupancy buffer that counts the proxies on a cell, and where in it.
fn proxy_word(cell: Cell) -> u32 {
    return rules.cells / 32u + 1u + cell / 4u;
}

fn proxy_shift(cell: Cell) -> u32 {
    return 8u * (cell % 4u);
}
