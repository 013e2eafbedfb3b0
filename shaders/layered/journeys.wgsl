// Which leg of their journey people are on. Twin of layered/journeys.rs.

fn source_at(index: u32) -> Source {
    return load_source(sections.sources, index);
}

// The index of the source that someone comes in at: the last that starts at or before their id.
fn source_of(id: u32) -> u32 {
    var index = 0u;
    for (var step = 1u << firstLeadingBit(max(rules.sources, 1u)); step != 0u; step >>= 1u) {
        let next = min(index + step, rules.sources - 1u);
        index = select(index, next, source_at(next).first_id <= id);
    }
    return index;
}

// Whether an exit can be reached from a cell, now or once something opens.
fn has_way_out(occupant_type: u32, cell: Cell) -> bool {
    return leads_from(leg_at(occupant_type).layer + rules.to_waiting, cell);
}

// Whether someone can come in at a cell, unless a hazard with the flag `barrier` is on it.
fn can_enter_at(source: Source, cell: Cell, barrier: u32) -> bool {
    return (trough_at(cell, HAZARDS) & barrier) == 0u && has_way_out(source.occupant_type, cell);
}

struct Route {
    leg: u32,
    layer: u32,
}

// The leg to be on and the layer to follow, for someone who was on `earlier_leg`.
fn route_of(earlier_leg: u32, id: u32, cell: Cell) -> Route {
    let occupant_type = people[id].occupant_type;
    var leg = earlier_leg;
    // A waypoint that is due to open is waited for, and one that is cut off for good is left out. Near
    // a hazard, or after responding to the alarm, all are left out but those that insist.
    let is_alarmed = trough_at(cell, HAZARDS) != 0u || clock.now >= leg_at(people[id].leg).responds_at;
    while leg_at(leg).dwell != NEVER && ((is_alarmed && leg_at(leg).insists == 0u) || clock.now >= leg_at(leg).until || !leads_from(leg_at(leg).layer + rules.to_waiting, cell)) {
        leg++;
    }
    let own = leg_at(leg);
    if leads_from(own.layer, cell) {
        return Route(leg, own.layer);
    }
    let nearest = leg_at(occupant_type).layer;
    let waits = own.dwell != NEVER || (own.waits != 0u && leads_from(own.layer + rules.to_waiting, cell));
    if !waits && leads_from(nearest, cell) {
        return Route(occupant_type, nearest);
    }
    return Route(leg, select(nearest, own.layer, leads_from(own.layer + rules.to_waiting, cell)) + rules.to_waiting);
}
