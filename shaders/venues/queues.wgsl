// What both kernels of the venues work on. src/model/venues/mod.rs explains it.

@group(0) @binding(5) var<storage, read_write> visits: array<Visit>;
@group(0) @binding(6) var<storage, read_write> queue_states: array<QueueState>;
@group(0) @binding(7) var<storage, read_write> desks: array<atomic<u32>>;

fn queue_at(index: u32) -> Queue {
    return load_queue(sections.venue_queues, index);
}

fn waiting_in(state: QueueState) -> u32 {
    return state.issued - state.called;
}

// The spot with so many ahead of it, or the last.
fn spot_in(queue: Queue, place: u32) -> Spot {
    return load_spot(sections.spots, queue.first_spot + min(place, queue.spots - 1u));
}

fn excess(value: u32, limit: u32) -> u32 {
    return value - min(value, limit);
}

// Whether someone is no more than `leeway` farther along their layer than a cell is.
fn is_within(id: u32, cell: Cell, leeway: u32) -> bool {
    let layer = people[id].layer;
    return distance_at(layer, people[id].cell) <= min(distance_at(layer, cell), UNREACHABLE - leeway) + leeway;
}

// Whether someone is near enough to stand in a queue with so many ahead of them.
fn is_in_line(id: u32, venue: Venue, queue: Queue, place: u32) -> bool {
    let beyond = excess(place + 1u, queue.spots) * OVERFLOW;
    return is_within(id, spot_in(queue, place).cell, venue.leeway + (beyond << fine_bits()));
}
