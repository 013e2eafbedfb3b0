// Where people come from and where they go. Twin of layered/journeys.rs.

struct Leg {
    layer: u32,
    dwell: Time,
    spot: Cell,
    fallback: u32,
}

struct Source {
    first_cell: u32,
    cells: u32,
    first_id: u32,
    queues: u32,
    fallback: u32,
}

@group(0) @binding(23) var<storage, read> legs: array<Leg>;
@group(0) @binding(24) var<storage, read> sources: array<Source>;
@group(0) @binding(25) var<storage, read> source_cells: array<Cell>;

// Whether an exit can be reached from a cell, now or once something opens.
fn has_way_out(fallback: u32, cell: Cell) -> bool {
    return leads_from(legs[fallback].layer + rules.to_waiting, cell);
}

// Whether someone can come in at a cell, unless a hazard with the flag `barrier` is on it.
fn can_enter_at(source: Source, cell: Cell, barrier: u32) -> bool {
    return (trough_at(cell, HAZARDS) & barrier) == 0u && has_way_out(source.fallback, cell);
}

struct Route {
    leg: u32,
    layer: u32,
}

// The leg to be on and the layer to follow, for someone who was on `earlier_leg`.
fn route_of(earlier_leg: u32, cell: Cell) -> Route {
    var leg = earlier_leg;
    // A waypoint is waited for if it can be, and left out if not. Near a hazard, all are.
    let is_alarmed = trough_at(cell, HAZARDS) != 0u;
    while legs[leg].dwell != NEVER && (is_alarmed || !leads_from(legs[leg].layer + rules.to_waiting, cell)) {
        leg++;
    }
    let own = legs[leg];
    if leads_from(own.layer, cell) {
        return Route(leg, own.layer);
    }
    let nearest = legs[own.fallback].layer;
    if own.dwell == NEVER && leads_from(nearest, cell) {
        return Route(own.fallback, nearest);
    }
    return Route(leg, select(nearest, own.layer, leads_from(own.layer + rules.to_waiting, cell)) + rules.to_waiting);
}
