// What a move takes besides its two cells: a lane of a gate, and time. Twin of layered/gates.rs.

// The gate that a move passes, with the slot of its lane as the first; or no gate.
fn lane_of(turn: Turn, destination: Cell, priority: u32) -> Gate {
    var gate = Gate();
    if uses(GATES) && has(fixture_of(terrain[turn.origin]).across, turn.direction) {
        gate = fixture_of(terrain[turn.origin]).gate;
    }
    if uses(CAPPED_EXITS) && is_exit(terrain[destination]) && fixture_of(terrain[destination]).gate.first_slot != 0u {
        gate = fixture_of(terrain[destination]).gate;
    }
    if gate.lanes > 1u {
        gate.first_slot += hash(priority) % gate.lanes;
    }
    return gate;
}

// How long a cell stays closed behind someone.
fn time_gap_of(ground: Terrain) -> Time {
    if uses(GATES) {
        return fixture_of(ground).time_gap;
    }
    return rules.time_gap;
}

fn duration_of(pace: Time, origin: Cell, direction: Direction) -> Time {
    let level = (pace * length_of(direction) + STRAIGHT - 1u) / STRAIGHT;
    if !uses(PACES) {
        return level;
    }
    let fixture = fixture_of(terrain[origin]);
    return level * select(fixture.paces.x, fixture.paces.y, has(fixture.uphill, direction)) / PLAIN;
}
