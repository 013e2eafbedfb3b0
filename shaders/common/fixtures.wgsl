// What is special about a cell. The twins of these structs, in src/model/fixtures.rs, say what each
// field means.

struct Gate {
    first_slot: u32,
    lanes: u32,
    interval: u32,
    slack: u32,
}

struct Fixture {
    exit: u32,
    time_gap: u32,
    barred: u32,
    uphill: u32,
    paces: vec2<u32>,
    costs: vec2<u32>,
    is_stair: u32,
    link: Cell,
    across: u32,
    gate: Gate,
}

// The building as it is, then as it will be if that differs, and from the end backward the
// fixtures. They share a buffer, since a kernel can bind only eight.
@group(0) @binding(22) var<storage, read> terrain: array<Terrain>;

// The compiler drops the loads of fields that are not used.
fn fixture_of(ground: Terrain) -> Fixture {
    let at = arrayLength(&terrain) - FIXTURE_WORDS * ((ground >> FIXTURE_SHIFT) + 1u);
    return Fixture(
        terrain[at],
        terrain[at + 1u],
        terrain[at + 2u],
        terrain[at + 3u],
        vec2(terrain[at + 4u], terrain[at + 5u]),
        vec2(terrain[at + 6u], terrain[at + 7u]),
        terrain[at + 8u],
        terrain[at + 9u],
        terrain[at + 10u],
        Gate(terrain[at + 11u], terrain[at + 12u], terrain[at + 13u], terrain[at + 14u]),
    );
}

// A bit for each direction in which a person may leave a cell, CROSS included.
fn moves_of(ground: Terrain) -> u32 {
    if uses(ONE_WAYS) {
        return ground & MOVES & ~fixture_of(ground).barred;
    }
    return ground & MOVES;
}

fn is_crossing(direction: Direction) -> bool {
    return uses(LINKS) && direction == CROSS;
}

fn destination_of(cell: Cell, direction: Direction, width: u32) -> Cell {
    if is_crossing(direction) {
        return fixture_of(terrain[cell]).link;
    }
    return neighbor(cell, direction, width);
}
