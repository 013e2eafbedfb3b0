// Tells the tallies about the moves that were just made. Twin of `count` in passages/cpu.rs.

@group(0) @binding(5) var<storage, read_write> passages: array<AtomicPassageTally>;
@group(0) @binding(6) var<storage, read_write> last_passages: array<u32>;

fn count_move(id: u32, origin: Cell, direction: Direction, sign: i32) {
    for (var index = properties_of(terrain_at(origin)).first_limit; index != 0u; index = limit_at(index).next) {
        if !has(limit_at(index).across, direction) {
            continue;
        }
        let limit = limit_at(index);
        var change = sign * limit.change;
        // Whoever steps back through the opening that they last passed, on the same leg, has not passed it.
        if limit.tally < rules.openings {
            let passage = ((limit.tally + 1u) << 8u) | ((people[id].leg & 0x7fu) << 1u) | u32(limit.side > 0);
            let steps_back = last_passages[id] == (passage ^ 1u);
            change = select(1, -1, steps_back);
            last_passages[id] = select(passage, 0u, steps_back);
        }
        atomicAdd(&passages[limit.tally].count, change);
        if limit.tally < rules.first_gap || limit.tally >= rules.openings {
            atomicAdd(&passages[limit.tally].balance, limit.side);
            atomicStore(&passages[limit.tally].last, clock.now);
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns {
        return;
    }
    let turn = turns[thread.x];
    var direction = turn.direction;
    var sign = i32(direction != STAY);
    if is_event(turn.kind) {
        direction = STAY;
        sign = i32(turn.kind == ENTER) - i32(turn.kind == FALL || turn.kind == FINISH);
    }
    if sign != 0 {
        count_move(turn.id, turn.origin, direction, sign);
    }
    if uses(SWAPS) && direction != STAY && turn.partner != NOBODY {
        count_move(turn.partner, destination_of(turn.origin, direction, rules.width), opposite(direction), 1);
    }
}
