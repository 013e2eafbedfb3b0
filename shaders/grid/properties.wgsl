// What is special about a cell. Twin of grid/properties.rs.

fn properties_of(ground: Terrain) -> CellProperties {
    return load_cell_properties(sections.cell_properties, ground >> PROPERTIES_SHIFT);
}

fn limit_at(index: u32) -> FlowLimit {
    return load_flow_limit(sections.flow_limits, index);
}

// A bit for each direction in which a person may leave a cell, CROSS included.
fn moves_of(ground: Terrain) -> u32 {
    if uses(ONE_WAYS) {
        return ground & MOVES & ~properties_of(ground).barred;
    }
    return ground & MOVES;
}

fn is_crossing(direction: Direction) -> bool {
    return uses(LINKS) && direction == CROSS;
}

fn destination_of(cell: Cell, direction: Direction, width: u32) -> Cell {
    if is_crossing(direction) {
        return properties_of(terrain_at(cell)).link;
    }
    return neighbor(cell, direction, width);
}

// The type of occupant whose routes the layers of a goal are.
fn occupants_of(goal: u32) -> OccupantType {
    return load_occupant_type(sections.occupant_types, word_at(sections.goal_types + goal));
}

// The directions in which they may not leave a cell, though others may.
fn restrictions_at(ground: Terrain, goal: u32) -> u32 {
    return word_at(sections.restrictions + properties_of(ground).restriction + occupants_of(goal).column);
}
