// What every kernel that runs once per person starts from.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<storage, read> roster: Roster;
// The path layers, one after the other.
@group(0) @binding(3) var<storage, read> paths: array<u32>;

// The id of the person that a thread works for, or NOBODY.
fn person_of(thread: u32) -> u32 {
    if clock.running == 0u || thread >= roster.length {
        return NOBODY;
    }
    return roster.ids[thread];
}

fn distance_at(layer: u32, cell: Cell) -> u32 {
    return paths[layer * rules.cells + cell];
}

// How much closer to the goal a step between two distances leads.
fn gain_of(before: u32, after: u32) -> i32 {
    let change = i32(min(max(before, after) - min(before, after), MOST_GAIN));
    return select(-change, change, after < before);
}

fn gain_between(layer: u32, origin: Cell, destination: Cell) -> i32 {
    return gain_of(distance_at(layer, origin), distance_at(layer, destination));
}
