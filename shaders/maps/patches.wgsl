// The coarse grid of the maps.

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
fn is_seen(status: Status, stepped_at: Time, now: Time) -> bool {
    return status < RIDING || (status == CASUALTY && now - stepped_at < 2u * RECENT * SECOND);
}
