// One thread sees to a venue's requests, and calls people to its free servers. Twin of `serve` in
// venues/cpu.rs.

@group(0) @binding(8) var<storage, read_write> servers: array<Server>;

// At a service, the tenths of a second until someone would be served. At a stage, how far back their
// spot would be, and how far off.
fn cost_of(index: u32, id: u32, venue_layer: u32) -> u32 {
    let queue = queue_at(index);
    let state = queue_states[index];
    let cell = people[id].cell;
    if queue.is_stage != 0u {
        let spot = spot_in(queue, state.issued);
        let apart = abs(vec2<i32>(spot_of(spot.cell, rules.width)) - vec2<i32>(spot_of(cell, rules.width)));
        let cells = u32(max(apart.x, apart.y)) + u32(min(apart.x, apart.y)) / 2u;
        let overflow = min(excess(state.issued + 1u, queue.spots), 1000u);
        return (overflow << 22u) + min(spot.depth + cells * STRAIGHT / EAGERNESS, (1u << 22u) - 1u);
    }
    let layer = venue_layer + queue.layer_offset;
    if !leads_from(layer, cell) {
        return ~0u;
    }
    let cells = (distance_at(layer, cell) >> fine_bits()) / STRAIGHT;
    let ahead = excess(state.expected + waiting_in(state) + state.busy + 1u, queue.servers);
    return min(ahead, 4000u) * queue.turnover + min(cells, 4000u) * people[id].base_pace / 1000u;
}

// Has someone choose a queue, or join the one that they chose. At a stage they do both at once.
fn see_to(venue: Venue, id: u32) {
    let leg = leg_at(people[id].leg);
    var visit = visits[leg.visit];
    let is_choosing = visit.queue == NOBODY;
    if is_choosing {
        var least = ~0u;
        visit.queue = venue.first_queue;
        for (var index = venue.first_queue; index < venue.first_queue + venue.queues; index++) {
            let cost = cost_of(index, id, leg.layer);
            visit.queue = select(visit.queue, index, cost < least);
            least = min(least, cost);
        }
        visit.is_expected = 1u;
        queue_states[visit.queue].expected += 1u;
    }
    if !is_choosing || queue_at(visit.queue).is_stage != 0u {
        var state = queue_states[visit.queue];
        if waiting_in(state) == 0u {
            state.head = leg.visit;
        } else {
            visits[state.tail].next = leg.visit;
        }
        state.expected -= visit.is_expected;
        visit.is_expected = 0u;
        visit.ticket = state.issued;
        visit.joined_at = clock.now;
        state.issued += 1u;
        state.tail = leg.visit;
        queue_states[visit.queue] = state;
    }
    visits[leg.visit] = visit;
}

fn is_there(visit: u32) -> bool {
    let id = visits[visit].person;
    return is_inside(id) && people[id].leg == visits[visit].leg;
}

// Frees the servers whose people have gone on, and calls the next in line to those that are free.
fn call(venue: Venue, queue: Queue, before: QueueState) -> QueueState {
    var state = before;
    for (var left = min(REQUESTS, waiting_in(state)) * min(queue.servers, 1u); left > 0u; left--) {
        if is_there(state.head) {
            break;
        }
        state.head = visits[state.head].next;
        state.called += 1u;
    }
    for (var nth = queue.first_server; nth < queue.first_server + queue.servers; nth++) {
        var served = servers[nth].visit;
        if served != NOBODY && !is_there(served) {
            served = NOBODY;
            state.busy -= 1u;
        }
        // Nobody is called before they have moved up.
        if served == NOBODY && waiting_in(state) > 0u && is_there(state.head) && is_in_line(visits[state.head].person, venue, queue, 0u) {
            served = state.head;
            visits[served].server = servers[nth].cell;
            visits[served].called_at = clock.now;
            state.head = visits[served].next;
            state.called += 1u;
            state.busy += 1u;
        }
        servers[nth].visit = served;
    }
    return state;
}

@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= rules.venues * clock.running {
        return;
    }
    let venue = load_venue(sections.venues, thread.x);
    for (var slot = 0u; slot < REQUESTS; slot++) {
        let request = atomicExchange(&desks[thread.x * DESK + slot], 0u);
        if request != 0u {
            see_to(venue, request - 1u);
        }
    }
    var farthest = Spot();
    for (var index = venue.first_queue; index < venue.first_queue + venue.queues; index++) {
        let queue = queue_at(index);
        var state = call(venue, queue, queue_states[index]);
        state.longest = max(state.longest, waiting_in(state));
        queue_states[index] = state;
        let end = spot_in(queue, waiting_in(state));
        if end.depth > farthest.depth || (end.depth == farthest.depth && end.cell > farthest.cell) {
            farthest = end;
        }
    }
    atomicStore(&desks[thread.x * DESK + REQUESTS], farthest.cell);
}
