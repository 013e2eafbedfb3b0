// Everyone who is on a visit finds out where to stand, or asks for its next stage. Twin of `approach`
// in venues/cpu.rs.

// For someone who has a ticket. Whoever lags behind their spot follows the path layer, so no wall can
// keep them from their turn.
fn take_place(id: u32, leg: Leg, visit: Visit, venue: Venue) {
    let queue = queue_at(visit.queue);
    let place = excess(visit.ticket, queue_states[visit.queue].called);
    let spot = select(people[id].cell, spot_in(queue, place).cell, place < queue.spots);
    let is_called = visit.called_at != NEVER;
    if queue.is_stage != 0u {
        settle(id, WATCHING, spot, deadline_of(leg));
    } else if is_called && distance_at(people[id].layer, people[id].cell) == 0u {
        settle(id, DWELLING, visit.server, min(deadline_of(leg), visit.called_at + leg.dwell));
    } else if !is_called && is_in_line(id, venue, queue, place) {
        settle(id, QUEUING, spot, deadline_of(leg));
    } else if is_dwelling(id) {
        set_out_along(id, people[id].layer);
    }
}

fn approach(id: u32, leg: Leg) {
    let cell = people[id].cell;
    let visit = visits[leg.visit];
    let venue = load_venue(sections.venues, visit.venue);
    var own = leg.layer;
    if visit.queue != NOBODY {
        own += queue_at(visit.queue).layer_offset;
    }
    let is_open = leads_from(own, cell);
    let layer = select(own + rules.to_waiting, own, is_open);
    if !leads_from(layer, cell) {
        // The service that they chose is cut off for good.
        people[id].leg += 1u;
        set_out_along(id, leg.layer + rules.to_waiting);
        return;
    }
    if layer != people[id].layer {
        set_out_along(id, layer);
    }

    var asks = false;
    if visit.queue == NOBODY {
        asks = is_within(id, atomicLoad(&desks[visit.venue * DESK + REQUESTS]), venue.sight);
    } else if visit.joined_at == NEVER {
        asks = is_in_line(id, venue, queue_at(visit.queue), waiting_in(queue_states[visit.queue]));
    } else {
        take_place(id, leg, visit, venue);
    }
    if asks && is_open {
        atomicMax(&desks[visit.venue * DESK + id % REQUESTS], id + 1u);
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns || is_event(turns[thread.x].kind) {
        return;
    }
    let id = turns[thread.x].id;
    if (people[id].status == WALKING || people[id].status == QUEUING) && !has_own_goals(id) {
        let leg = leg_at(people[id].leg);
        if leg.visit != NOBODY {
            approach(id, leg);
        }
    }
}
