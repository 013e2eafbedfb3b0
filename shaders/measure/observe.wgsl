// Tells lines and areas about the moves that were just made.

// The words of a `LineTally` for each line, and then each person's table of crossed lines.
@group(0) @binding(10) var<storage, read_write> crossings: array<atomic<u32>>;

// How far a step took a person along their route. Shuffling sideways in a queue is not speed.
fn headway(id: u32, origin: Cell, direction: Direction) -> i32 {
    let cost = select(STRAIGHT, rules.diagonal_cost, is_diagonal(direction));
    let gain = gain_between(people[id].layer, origin, destination_of(origin, direction, rules.width));
    return sign(gain) * i32(min(u32(abs(gain)), cost) * length_of(direction) / cost);
}

// Only one thread moves a person in a tick, so no other touches their table.
fn count_once(id: u32, line: u32) {
    let words = gauge_counts.words_per_person;
    let group = line / LINES_PER_WORD;
    let bit = 1u << (line % LINES_PER_WORD);
    for (var probe = 0u; probe < words; probe++) {
        let index = LINE_WORDS * gauge_counts.lines + id * words + (group + probe) % words;
        let word = atomicLoad(&crossings[index]);
        if word == 0u || word >> LINES_PER_WORD == group {
            if (word & bit) != 0u {
                return;
            }
            atomicOr(&crossings[index], (group << LINES_PER_WORD) | bit);
            break;
        }
    }
    atomicAdd(&crossings[LINE_WORDS * line], 1u);
    atomicMin(&crossings[LINE_WORDS * line + 1u], clock.now);
    atomicMax(&crossings[LINE_WORDS * line + 2u], clock.now);
}

fn observe_step(turn: Turn, id: u32, origin: Cell, direction: Direction) {
    for (var index = first_mark_at(origin); index != 0u; index = mark_at(index).next) {
        let mark = mark_at(index);
        if mark.across == 0u {
            atomicSub(&areas[mark.gauge].present, 1);
        } else if has(mark.across, direction) {
            count_once(id, mark.gauge);
            atomicAdd(&crossings[LINE_WORDS * mark.gauge + 3u + mark.is_forward], 1u);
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
