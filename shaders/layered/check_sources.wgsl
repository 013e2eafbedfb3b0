// Finds the sources that still have a cell to come in at. Twin in layered/recount.rs.

@group(0) @binding(5) var<storage, read_write> usable_sources: array<u32>;

@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let source = source_at(thread.x);
    var usable = false;
    for (var nth = 0u; nth < source.cells && !usable; nth++) {
        usable = can_enter_at(source, word_at(sections.source_cells + source.first_cell + nth), LASTING);
    }
    usable_sources[thread.x] = u32(usable);
}
