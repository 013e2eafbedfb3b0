// Tells lines and areas about the moves that were just made.

@group(0) @binding(10) var<storage, read_write> crossings: Crossings;

struct Crossings {
    lines: array<AtomicLineTally, MOST_LINES>,
    // For each person, a bit per line.
    crossed: array<atomic<u32>>,
}

// How far a step took a person along their route. Shuffling sideways in a queue is not speed.
fn headway(id: u32, origin: Cell, direction: Direction) -> i32 {
    let cost = select(STRAIGHT, rules.diagonal_cost, is_diagonal(direction));
    let gain = gain_between(people[id].layer, origin, destination_of(origin, direction, rules.width));
    return sign(gain) * i32(min(u32(abs(gain)), cost) * length_of(direction) / cost);
}

fn count_once(id: u32, gauge: u32) {
    let index = id * gauge_counts.lines + gauge;
    let bit = 1u << (index % 32u);
    if (atomicOr(&crossings.crossed[index / 32u], bit) & bit) == 0u {
        atomicAdd(&crossings.lines[gauge].count, 1u);
        atomicMin(&crossings.lines[gauge].first, clock.now);
        atomicMax(&crossings.lines[gauge].last, clock.now);
    }
}

fn observe_step(turn: Turn, id: u32, origin: Cell, direction: Direction) {
    for (var index = first_mark_at(origin); index != 0u; index = mark_at(index).next) {
        let mark = mark_at(index);
        if mark.across == 0u {
            atomicSub(&areas[mark.gauge].present, 1);
        } else if has(mark.across, direction) {
            count_once(id, mark.gauge);
        }
    }
    let destination = destination_of(origin, direction, rules.width);
    for (var index = first_mark_at(destination); index != 0u; index = mark_at(index).next) {
        let mark = mark_at(index);
        if mark.across == 0u && is_inside(id) {
            atomicAdd(&areas[mark.gauge].present, 1);
            atomicAdd(&areas[mark.gauge].headway, select(headway(id, origin, direction), turn.headway, uses(STEERING)));
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns || (turns[thread.x].direction == STAY && !is_event(turns[thread.x].kind)) {
        return;
    }
    let turn = turns[thread.x];
    if is_event(turn.kind) {
        let change = i32(turn.kind == ENTER) - i32(turn.kind == FALL || turn.kind == FINISH);
        for (var index = select(first_mark_at(turn.origin), 0u, change == 0); index != 0u; index = mark_at(index).next) {
            if mark_at(index).across == 0u {
                atomicAdd(&areas[mark_at(index).gauge].present, change);
            }
        }
        return;
    }
    observe_step(turn, turn.id, turn.origin, turn.direction);
    if turn.partner != NOBODY {
        observe_step(turn, turn.partner, destination_of(turn.origin, turn.direction, rules.width), opposite(turn.direction));
    }
}
