// Notes how far each person has walked, and whether they are queuing. Twin of src/model/trips.rs.

@group(0) @binding(5) var<storage, read_write> trips: array<Trip>;

fn in_plan(cell: Cell) -> vec2<i32> {
    let spot = spot_of(cell, rules.width);
    let origin = load_row_origin(sections.row_origins, spot.y);
    return vec2(origin.x + i32(spot.x * FINE_CELL), origin.y);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id >= rules.people * clock.running || !is_inside(id) {
        return;
    }
    var trip = trips[id];
    if trip.cell == 0u {
        // They came in half a second ago, on average.
        trip.distance = FINE_CELL * SECOND / 2u / people[id].base_pace;
    } else if trip.cell != people[id].cell {
        let stride = clamp(in_plan(people[id].cell) - in_plan(trip.cell), vec2(-30000), vec2(30000));
        trip.distance += square_root(u32(dot(stride, stride)));
    }
    // A body does not cross cells at even intervals.
    let pause = select(rules.tick, people[id].base_pace, uses(STEERING));
    trip.seconds_queuing += u32(people[id].status == QUEUING || waited(id) > pause);
    trip.cell = people[id].cell;
    trips[id] = trip;
}
