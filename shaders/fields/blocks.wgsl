// The squares that people are counted in. Twin of fields/blocks.rs.

struct Neighborhood {
    // The index of a cell's block.
    block: u32,
    // A bit for that block, and for each around it that it is joined to.
    joints: u32,
}

fn neighborhood_of(cell: Cell) -> Neighborhood {
    let word = word_at(sections.cell_blocks + cell);
    return Neighborhood(word >> BLOCK_SHIFT, word & STEPS);
}
