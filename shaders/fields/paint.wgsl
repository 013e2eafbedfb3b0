// Adds Eq. 4 to the layer of troughs: a workgroup per strip, a thread per cell.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(2) var<storage, read> trough_list: array<Trough>;
@group(0) @binding(3) var<storage, read> strips: array<Strip>;
@group(0) @binding(4) var<storage, read> logarithms: array<u32>;
@group(0) @binding(5) var<storage, read_write> troughs: array<atomic<u32>>;

fn goes(cell: Cell, first: Direction, second: Direction) -> bool {
    return has(terrain_at(cell), first) && has(terrain_at(neighbor(cell, first, rules.width)), second);
}

// Sight grazes the corners that a step may not cut.
fn sees_along(cell: Cell, offset: vec2<i32>) -> bool {
    let across = direction_of(vec2(offset.x, 0));
    let up = direction_of(vec2(0, offset.y));
    return has(terrain_at(cell), direction_of(offset)) || goes(cell, across, up) || goes(cell, up, across);
}

// Section 5.2: whether Bresenham's line between two cells meets no wall. A line that starts
// within an obstacle first leaves it.
fn in_sight(eye: Cell, cell: Cell) -> bool {
    let way = vec2<i32>(spot_of(cell, rules.width)) - vec2<i32>(spot_of(eye, rules.width));
    let size = abs(way);
    var error = size.x - size.y;
    var at = eye;
    var emerged = false;
    for (var left = max(size.x, size.y); left > 0; left--) {
        let moves = vec2(i32(2 * error > -size.y), i32(2 * error < size.x));
        error += moves.y * size.x - moves.x * size.y;
        emerged = emerged || steps_of(terrain_at(at)) != 0u;
        if emerged && !sees_along(at, moves * sign(way)) {
            return false;
        }
        at = neighbor(at, direction_of(moves * sign(way)), rules.width);
    }
    return true;
}

@compute @workgroup_size(PAGE)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let strip = strips[group.x];
    let trough = trough_list[strip.trough];
    let cell = strip.page * PAGE + thread;
    let center = spot_of(cell, rules.width) * FINE + FINE / 2u;
    let offset = min(vec2<u32>(abs(vec2<i32>(center) - vec2<i32>(vec2(trough.x, trough.y)))), vec2(trough.outer));
    let distance = square_root(dot(offset, offset));
    let on_its_floor = trough.floor_start <= cell && cell < trough.floor_end;
    if !on_its_floor || distance >= trough.outer || (terrain_at(cell) & WALKABLE) == 0u {
        return;
    }
    if trough.channel == HAZARDS && !in_sight(trough.eye, cell) {
        return;
    }
    let index = atomicLoad(&troughs[strip.page]) + 2u * thread + trough.channel;
    if distance <= trough.inner {
        atomicOr(&troughs[index], trough.flags);
    }
    // The core is as deep as its rim, for those who are allowed into it.
    let depth = logarithms[trough.outer - trough.inner] - logarithms[max(distance, trough.inner) - trough.inner];
    atomicAdd(&troughs[index], depth * trough.intensity / UNIT_INTENSITY);
}
