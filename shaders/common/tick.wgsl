// What the kernels that work for one person each start from.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<uniform> roll_call: RollCall;
@group(0) @binding(3) var<storage, read_write> turns: array<Turn>;
// As src/model/planning/mod.rs describes them.
@group(0) @binding(4) var<storage, read> paths: array<u32>;
@group(0) @binding(21) var shelf: texture_2d_array<u32>;

fn distance_at(layer: u32, cell: Cell) -> u32 {
    let word = layer * rules.cells + cell;
    if uses(SHELF) {
        return textureLoad(shelf, texel_of(word), sheet_of(word), 0).x;
    }
    return paths[word];
}

fn leads_from(layer: u32, cell: Cell) -> bool {
    return distance_at(layer, cell) != UNREACHABLE;
}

// 1 over how many times its length a step out of a cell costs, in parts of FULL_EASE.
fn ease_at(cell: Cell) -> u32 {
    var ease = FULL_EASE;
    if uses(SLOWNESS) {
        ease = FULL_EASE * BRISK / (BRISK + (paths[rules.slowness_start + cell] & SLOWEST));
    }
    if uses(COSTS) {
        ease = max(ease * PLAIN / fixture_of(terrain[cell]).costs.x, 1u);
    }
    return ease;
}

// How much closer to the goal a step between two distances leads. The best step gains its own
// length, however slow the cell is.
fn gain_of(before: u32, after: u32, ease: u32) -> i32 {
    let change = i32(min(max(before, after) - min(before, after), MOST_GAIN) * ease / FULL_EASE);
    return select(-change, change, after < before);
}

fn gain_between(layer: u32, origin: Cell, destination: Cell) -> i32 {
    return gain_of(distance_at(layer, origin), distance_at(layer, destination), ease_at(origin));
}

// Whether a turn is ENTER, FALL or PASS.
fn is_event(direction: Direction) -> bool {
    return uses(EVENTS | STEERING) && direction >= ENTER;
}

// Whether anyone may look at who is in their way, and so contest an occupied cell.
fn may_swap() -> bool {
    return uses(SWAPS) && clock.now < rules.only_queues_from;
}

// Whether anyone's mood can be other than none.
fn has_moods() -> bool {
    return uses(SWAPS | TEMPERAMENT);
}
