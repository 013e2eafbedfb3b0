// What the phases have in common. Twin of steering/mod.rs.
//
// A thread works on a copy of its body, and stores the fields that its phase changes.

// Where each bucket starts among the neighbors.
@group(0) @binding(43) var<storage, read> buckets: array<u32>;
@group(0) @binding(44) var<storage, read> neighbors: array<Neighbor>;
@group(0) @binding(45) var<storage, read> ways: array<Node>;
@group(0) @binding(46) var<storage, read_write> sights: array<array<u32, MOST_SEEN>>;

var<private> body: Body;

const ZERO = vec2(0.0);
const FAR = 3e38;

// The slow phases run only on a person's beat. Those with nearby ids share theirs.
fn is_beat(id: u32) -> bool {
    return (clock.now / rules.tick + id / GROUP_SIZE) % steering.beat == 0u;
}

fn is(flags: u32) -> bool {
    return (body.flags & flags) != 0u;
}

fn flag(flags: u32, on: bool) {
    body.flags = select(body.flags & ~flags, body.flags | flags, on);
}

// Section 4: only among few people does anyone plan in space and time.
fn may_request() -> bool {
    return steering.space_time_planning * u32(body.seen <= FEW && !is(CROWDED) && clock.now >= body.request_at) != 0u;
}

// In m/s, on the ground that they are on.
fn free_speed(id: u32) -> f32 {
    let pace = pace_on(id, people[id].cell, direction_toward(vec2<i32>(64.0 * body.way)));
    let is_behind = uses(LINKS) && !has_own_goals(id) && clock.now < body.deadline;
    return steering.cell_size * f32(SECOND * FACTOR_ONE) / f32(pace.x * pace.y) * select(body.tempo, 0.5, is_behind);
}

fn center_of(cell: Cell) -> vec2<f32> {
    return (vec2<f32>(spot_of(cell, rules.width)) + 0.5) * steering.cell_size + vec2(NUDGE_X, NUDGE_Y);
}

fn perp(vector: vec2<f32>) -> vec2<f32> {
    return vec2(-vector.y, vector.x);
}

fn perp_dot(a: vec2<f32>, b: vec2<f32>) -> f32 {
    return a.x * b.y - a.y * b.x;
}

fn is_zero(vector: vec2<f32>) -> bool {
    return all(vector == ZERO);
}

fn normalize_or(vector: vec2<f32>, otherwise: vec2<f32>) -> vec2<f32> {
    let size = length(vector);
    return select(otherwise, vector / max(size, 1e-18), size > 1e-18);
}

fn at_most(vector: vec2<f32>, most: f32) -> vec2<f32> {
    let size = length(vector);
    return select(vector, vector * (most / max(size, 1e-18)), size > most);
}

// A vector's parts along a unit vector, and to the left of it.
fn relative_to(way: vec2<f32>, vector: vec2<f32>) -> vec2<f32> {
    return vec2(dot(way, vector), perp_dot(way, vector));
}

// The other way round.
fn rotate(way: vec2<f32>, parts: vec2<f32>) -> vec2<f32> {
    return way * parts.x + perp(way) * parts.y;
}

// The direction that just passes a disc at `offset`, on its left for a `side` of 1.
fn tangent(offset: vec2<f32>, radius: f32, side: f32) -> vec2<f32> {
    let apart = max(length(offset), 1e-6);
    let sine = min(radius / apart, 1.0);
    return rotate(offset / apart, vec2(sqrt(1.0 - sine * sine), side * sine));
}

// Where the neighbors in some buckets of one row start and end.
fn slots_in(row: u32, first_column: u32, last_column: u32) -> vec2<u32> {
    let start = row * steering.columns;
    return vec2(buckets[start + first_column], buckets[start + last_column + 1u]);
}

// The velocity after one tick of trying for `wish`.
fn accelerated(wish: vec2<f32>) -> vec2<f32> {
    let change = wish - body.velocity;
    let is_sharp = dot(change, body.velocity) < 0.0 || body.mode == MANEUVERING;
    return body.velocity + at_most(change / RELAXATION, select(ACCELERATION, BRAKING, is_sharp)) * steering.tick;
}
