// Doors and exits that cap their flow. Twin of layered/gates.rs.

struct Gate {
    first_slot: u32,
    lanes: u32,
    interval: Time,
    padding: u32,
}

@group(0) @binding(21) var<uniform> gates: array<Gate, MOST_GATES>;
@group(0) @binding(22) var<storage, read> terrain: array<Terrain>;

// The slot of the gate that a move passes, or 0 for none.
struct Lane {
    slot: u32,
    interval: Time,
}

fn lane_of(origin: Cell, destination: Cell, priority: u32) -> Lane {
    if !uses(GATES) {
        return Lane();
    }
    let ground = terrain[destination];
    let side = gate_side_of(ground);
    if side == 0u || (exit_of(ground) == 0u && gate_side_of(terrain[origin]) != (side ^ 1u)) {
        return Lane();
    }
    let gate = gates[side / 2u - 1u];
    return Lane(gate.first_slot + hash(priority) % gate.lanes, gate.interval);
}
