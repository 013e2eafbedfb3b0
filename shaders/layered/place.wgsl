// Someone with a place in a line or an audience goes straight for it, and stands there. Twin of
// layered/place.rs.

// How many cells farther from the stage a distance is than that of a spot.
fn cells_behind(distance: u32, there: u32) -> u32 {
    return ((distance - min(distance, there)) >> fine_bits()) / STRAIGHT;
}

// To the open cell that is nearest to their spot. No such step leads into an exit, or off their routes.
fn step_toward_place(id: u32) -> Direction {
    let cell = people[id].cell;
    let layer = people[id].layer;
    if cell == people[id].closest {
        return STAY;
    }
    let offset = clamp(offset_between(cell, people[id].closest), vec2(-10000), vec2(10000));
    let here = distance_at(layer, cell);
    let is_watching = people[id].status == WATCHING;
    let there = select(UNREACHABLE, distance_at(layer, people[id].closest), is_watching);
    let leeway = MOST_GAIN << fine_bits();
    let farthest = min(here, UNREACHABLE - leeway) + leeway;
    let berth = min(u32(max(abs(offset.x), abs(offset.y))) / 2u, OUTSKIRTS);

    var best = STAY;
    var least = 0xffffffffu;
    for (var rest = steps_of(moves_for(layer, cell)); rest != 0u; rest &= rest - 1u) {
        let direction = firstTrailingBit(rest);
        let next = neighbor(cell, direction, rules.width);
        let after = distance_at(layer, next);
        let behind = cells_behind(after, there);
        let left = offset - offset_of(direction);
        let is_nearer = dot(left, left) < dot(offset, offset);
        let is_useful = select(is_nearer && behind <= berth, is_nearer || cells_behind(here, there) > berth, after < here);
        let cuts_in = is_watching && after < here && behind < berth;
        let cost = (u32(!is_nearer) << 30u) + (u32(cuts_in) << 29u) + u32(dot(left, left));
        if is_useful && cost < least && slots[next].state <= clock.now && after <= farthest && !is_deadly(next) {
            best = direction;
            least = cost;
        }
    }
    return best;
}

// When they look again, should they stay.
fn next_glance(id: u32) -> Time {
    let has_stood = people[id].cell == people[id].closest || clock.now - people[id].stepped_at > LONG_GLANCE;
    return min(people[id].dwell_until, clock.now + select(GLANCE, LONG_GLANCE, people[id].status == WATCHING && has_stood));
}
