// The coarse grid of the maps. The twins of these structs, in src/model/maps/mod.rs, say what each
// field means.

struct MapRules {
    side: u32,
    columns: u32,
    patches: u32,
    retention: u32,
    entropy_weight: u32,
}

struct Patch {
    floor: u32,
    dense_above: u32,
    people: u32,
    entropy: u32,
    surprise: u32,
    blend: u32,
    drive: u32,
    wariness: u32,
}

struct PatchRow {
    first: u32,
    floor: u32,
}

struct Track {
    cell: Cell,
    x: i32,
    y: i32,
}

@group(0) @binding(30) var<uniform> map_rules: MapRules;
@group(0) @binding(31) var<storage, read> patch_rows: array<PatchRow>;

fn patch_of(cell: Cell, width: u32) -> u32 {
    let spot = spot_of(cell, width);
    return patch_rows[spot.y].first + (spot.x - MARGIN) / map_rules.side;
}

fn floor_of(cell: Cell, width: u32) -> u32 {
    return patch_rows[cell / width].floor;
}

// A casualty is someone who has suddenly stopped, for as long as that is news.
fn is_seen(fate: u32, stepped_at: Time, now: Time) -> bool {
    return fate == INSIDE || (fate == CASUALTY && now - stepped_at < 2u * RECENT * SECOND);
}
