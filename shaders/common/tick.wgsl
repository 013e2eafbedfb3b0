// What every kernel that runs once per turn starts from.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<uniform> roll_call: RollCall;
@group(0) @binding(3) var<storage, read_write> turns: array<Turn>;
// The path layers, one after the other.
@group(0) @binding(4) var<storage, read> paths: array<u32>;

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
