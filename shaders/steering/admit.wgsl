// Finds out whether anyone is where a person is to come in or change floors, or is about to be.
// Twin of `admit` in steering/stride.rs.

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns {
        return;
    }
    let turn = turns[thread.x];
    if turn.kind != ENTER && turn.direction != CROSS {
        return;
    }
    body = bodies[turn.id];
    let center = center_of(select(properties_of(terrain_at(turn.origin)).link, turn.origin, turn.kind == ENTER));
    let range = body.radius + steering.widest + FEELER;
    let low = bucket_spot(center - range);
    let high = bucket_spot(center + range);
    for (var row = low.y; row <= high.y; row++) {
        let slots = slots_in(row, low.x, high.x);
        for (var slot = slots.x; slot < slots.y; slot++) {
            let other = neighbors[slot];
            let contact = (body.radius + other.radius) * (1.0 - max(body.give, other.give));
            let soon = other.position + other.velocity * 0.2;
            if min(distance(other.position, center), distance(soon, center)) < contact && is_clear(center, other.position) {
                body.flags |= CRAMPED | select(0u, OPPOSED, other.layer != people[turn.id].layer || is_zero(other.way));
            }
        }
    }
    bodies[turn.id].flags = body.flags;
}
