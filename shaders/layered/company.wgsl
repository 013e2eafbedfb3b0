// The layer that keeps groups together and followers with their leader. Twin of
// layered/company.rs.

// How a person's company draws them.
struct Pull {
    // Toward the centroid of the others, and the stronger the farther off that is.
    slope: vec2<i32>,
    // Whether the person is nearer to the goal than the others are on average.
    ahead: bool,
}

// Rounds toward zero. GPUs do not agree on dividing negative numbers.
fn divide(value: i32, divisor: u32) -> i32 {
    return sign(value) * i32(u32(abs(value)) / divisor);
}

fn pull_on(id: u32, cell: Cell, layer: u32) -> Pull {
    if !uses(COMPANY) {
        return Pull();
    }
    let first = people[id].company & ID_BITS;
    var count = 0u;
    var sum = vec2(0);
    var lead = 0;
    for (var other = first; other < first + people[id].company / (ID_BITS + 1u); other++) {
        let theirs = people[other].cell;
        let offset = vec2<i32>(spot_of(theirs, rules.width)) - vec2<i32>(spot_of(cell, rules.width));
        let is_near = all(abs(offset) <= vec2(i32(rules.company_range)));
        if other != id && people[other].fate == INSIDE && is_near && leads_from(layer, theirs) {
            count++;
            sum += offset;
            lead -= gain_between(layer, cell, theirs);
        }
    }
    sum *= i32(rules.cohesion);
    return Pull(vec2(divide(sum.x, max(count, 1u)), divide(sum.y, max(count, 1u))), lead > 0);
}

// A bowl around the centroid. It draws less than the goal does, so that nobody turns back, and
// holds back only those who are ahead, so that the others can follow them around a wall.
fn company_layer(pull: Pull, direction: Direction) -> i32 {
    let toward = divide(dot(pull.slope, offset_of(direction)), length_of(direction)) * i32(STRAIGHT);
    return clamp(-toward, -i32(STEP_WORTH / 2u), select(0, i32(2u * STEP_WORTH), pull.ahead));
}
