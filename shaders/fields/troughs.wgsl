// Reads the sparse layer of troughs, which src/model/fields/troughs/mod.rs describes. The
// shader declares `trough_word`.

fn trough_at(cell: Cell, channel: u32) -> u32 {
    if !uses(TROUGHS) {
        return 0u;
    }
    let page = trough_word(cell / PAGE);
    if page == 0u {
        return 0u;
    }
    return trough_word(page + 2u * (cell % PAGE) + channel);
}

// The cost in a word, without its flags.
fn depth_of(word: u32) -> u32 {
    return min(word & (LASTING - 1u), DEEPEST);
}

fn is_deadly(cell: Cell) -> bool {
    return (trough_at(cell, HAZARDS) & CORE) != 0u;
}
