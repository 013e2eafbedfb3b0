// What measuring keeps.

@group(0) @binding(5) var<uniform> gauge_counts: GaugeCounts;
@group(0) @binding(6) var<storage, read_write> areas: array<AtomicAreaTally>;

// The index of a cell's first mark, or 0.
fn first_mark_at(cell: Cell) -> u32 {
    return word_at(sections.first_marks + cell);
}

fn mark_at(index: u32) -> Mark {
    return load_mark(sections.marks, index);
}
