// Keeps people to the true direction of their route, and has crowds spread across it. Twin of
// layered/course.rs, which says what each field means.

const LOWER = vec4<Direction>(0u, 1u, 2u, 3u);
const UPPER = vec4<Direction>(5u, 6u, 7u, 8u);

// The distances of a cell, and of the eight around it in the order of LOWER and UPPER.
struct Distances {
    here: u32,
    lower: vec4<u32>,
    upper: vec4<u32>,
}

struct Course {
    along: vec2<i32>,
    sideways: vec2<i32>,
    push: i32,
    offset: i32,
}

fn distances_around(layer: u32, cell: Cell) -> Distances {
    let below = cell - rules.width;
    let above = cell + rules.width;
    return Distances(
        distance_at(layer, cell),
        vec4(distance_at(layer, below - 1u), distance_at(layer, below), distance_at(layer, below + 1u), distance_at(layer, cell - 1u)),
        vec4(distance_at(layer, cell + 1u), distance_at(layer, above - 1u), distance_at(layer, above), distance_at(layer, above + 1u)),
    );
}

fn drops_to(here: u32, there: vec4<u32>, ways: vec4<Direction>, moves: u32) -> vec4<u32> {
    return min(here - min(there, vec4(here)), vec4(1u << 22u)) * ((vec4(moves) >> ways) & vec4(1u));
}

fn left_of(vector: vec2<i32>) -> vec2<i32> {
    return vec2(-vector.y, vector.x);
}

fn within(value: i32, most: u32) -> i32 {
    return clamp(value, -i32(most), i32(most));
}

// The direction of the best backup at a cell, in 256ths: between the straight step that gains the
// most, and the better of the diagonal ones beside it.
fn direction_among(distances: Distances, moves: u32) -> vec2<i32> {
    let lower = drops_to(distances.here, distances.lower, LOWER, moves);
    let upper = drops_to(distances.here, distances.upper, UPPER, moves);
    // Each is the straight step's gain, and those of the diagonal ones to its left and right.
    let in_x = select(vec3(lower.wx, upper.y), vec3(upper.xw, lower.z), upper.x >= lower.w);
    let in_y = select(lower.yzx, upper.zyw, upper.z >= lower.y);
    let gains = select(in_y, in_x, in_x.x >= in_y.x);
    let axis = select(vec2(0, select(-1, 1, upper.z >= lower.y)), vec2(select(-1, 1, upper.x >= lower.w), 0), in_x.x >= in_y.x);
    let tangent = i32((min(max(max(gains.y, gains.z), gains.x) - gains.x, gains.x) << 8u) / max(gains.x, 1u));
    // 1 / sqrt(1 + t * t), to a part in a thousand.
    let square = (tangent * tangent) >> 6u;
    let cosine = (1026 - ((square * (495 - ((square * (282 - ((square * 87) >> 10u))) >> 10u))) >> 10u)) >> 2u;
    let sine = (cosine * tangent + 128) >> 8u;
    return (axis * cosine + left_of(axis) * select(-sine, sine, gains.y >= gains.z)) * i32(gains.x != 0u);
}

fn bent(along: vec2<i32>, push: i32, offset: i32) -> Course {
    let bend = push - within((offset * i32(CORRECTION)) >> 8u, MOST_CORRECTION);
    return Course(along, (left_of(along) * (bend * i32(STRAIGHT)) + 0x8000) >> vec2(16u), push, offset);
}

// For someone who is about to decide.
fn course_of(id: u32, distances: Distances, moves: u32, frustration: u32) -> Course {
    if !uses(ANY_ANGLE) {
        return Course();
    }
    let along = direction_among(distances, moves);
    let push = within(dot(left_of(along), unpack_halves(people[id].thinning)) >> 8u, MOST_PUSH) >> min(frustration / 4u, 31u);
    // Without progress the offset halves every 0.4 s, or queues would grow corners.
    let faded = people[id].offset >> min(waited(id) >> 12u, 31u);
    return bent(along, push, select(faded, 0, u32(abs(push)) > STRONG_PUSH));
}

// For following a route cell by cell, with nobody around.
fn course_alone(distances: Distances, moves: u32, offset: i32) -> Course {
    if !uses(ANY_ANGLE) {
        return Course();
    }
    return bent(direction_among(distances, moves), 0, offset);
}

// What a step on the floor is worth besides its gain, in the same unit.
fn bonus_of(course: Course, direction: Direction) -> i32 {
    return dot(course.sideways, offset_of(direction));
}

// The headway of a step, by which its time is measured, and the offset after it.
fn after(course: Course, direction: Direction) -> vec2<i32> {
    let ahead = dot(course.along, offset_of(direction));
    let left = dot(left_of(course.along), offset_of(direction));
    let offset = within(course.offset + left - ((course.push * max(ahead, 0)) >> 8u), MOST_OFFSET);
    let headway = max((ahead * i32(STRAIGHT) + 128) >> 8u, i32(LEAST_HEADWAY));
    return select(vec2(headway, offset), vec2(i32(length_of(direction)), 0), is_crossing(direction) || all(course.along == vec2(0)));
}
