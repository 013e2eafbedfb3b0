// Cells and the steps between them. Twin of grid/cell.rs.

// Whether the run uses one of the features in src/model/rules.rs.
fn uses(feature: u32) -> bool {
    return (FEATURES & feature) != 0u;
}

// How many bits finer than the lengths of steps the distances in the path layers are.
fn fine_bits() -> u32 {
    return select(0u, FINE_BITS, uses(ANY_ANGLE));
}

// A cell's column and row.
fn spot_of(cell: Cell, width: u32) -> vec2<u32> {
    return vec2(cell % width, cell / width);
}

fn offset_of(direction: Direction) -> vec2<i32> {
    return vec2(i32(direction % 3u), i32(direction / 3u)) - 1;
}

fn direction_of(offset: vec2<i32>) -> Direction {
    return u32(3 * (offset.y + 1) + offset.x + 1);
}

// The nearest of the eight to a vector, or STAY for none.
fn direction_toward(vector: vec2<i32>) -> Direction {
    let size = abs(vector);
    return direction_of(select(vec2(0), sign(vector), 12 * size >= 5 * size.yx));
}

fn neighbor(cell: Cell, direction: Direction, width: u32) -> Cell {
    return cell + (direction / 3u) * width + direction % 3u - width - 1u;
}

fn opposite(direction: Direction) -> Direction {
    return select(8u - direction, CROSS, direction == CROSS);
}

fn has(directions: u32, direction: Direction) -> bool {
    return ((directions >> direction) & 1u) != 0u;
}

// For a direction other than STAY.
fn is_diagonal(direction: Direction) -> bool {
    return (direction & 1u) == 0u;
}

fn length_of(direction: Direction) -> u32 {
    return select(STRAIGHT, DIAGONAL, is_diagonal(direction));
}

// A bit for each direction in which a step is allowed.
fn steps_of(ground: Terrain) -> u32 {
    return ground & STEPS;
}

fn is_exit(ground: Terrain) -> bool {
    return (ground & EXIT) != 0u;
}
