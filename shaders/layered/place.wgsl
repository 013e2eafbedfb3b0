// Someone with a place in a line or an audience goes straight for it, and stands there. Twin of
// layered/place.rs.

// To the open cell that is nearest to their spot. No such step leads into an exit, or off their routes.
fn step_toward_place(id: u32) -> Direction {
    let cell = people[id].cell;
    let layer = people[id].layer;
    if cell == people[id].closest {
        return STAY;
    }
    let offset = clamp(offset_between(cell, people[id].closest), vec2(-10000), vec2(10000));
    let leeway = MOST_GAIN << fine_bits();
    let farthest = min(distance_at(layer, cell), UNREACHABLE - leeway) + leeway;
    var best = STAY;
    var least = dot(offset, offset);
    for (var rest = steps_of(moves_for(layer, cell)); rest != 0u; rest &= rest - 1u) {
        let direction = firstTrailingBit(rest);
        let next = neighbor(cell, direction, rules.width);
        let left = offset - offset_of(direction);
        if dot(left, left) < least && slots[next].state <= clock.now && distance_at(layer, next) <= farthest && !is_deadly(next) {
            best = direction;
            least = dot(left, left);
        }
    }
    return best;
}

// When they look again, should they stay.
fn next_glance(id: u32) -> Time {
    let has_stood = people[id].cell == people[id].closest || clock.now - people[id].stepped_at > LONG_GLANCE;
    return min(people[id].dwell_until, clock.now + select(GLANCE, LONG_GLANCE, people[id].status == WATCHING && has_stood));
}
