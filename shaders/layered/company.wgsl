// The layer that keeps groups together and followers with their leader. Twin of
// layered/company.rs.

// How a place nearby draws a person.
struct Pull {
    // Toward it, and the stronger the farther off it is.
    slope: vec2<i32>,
    // Whether it also holds them back.
    holds: bool,
    // Whether they are to make no progress at all, so that their leader stays in front.
    halts: bool,
}

fn offset_between(cell: Cell, other: Cell) -> vec2<i32> {
    return vec2<i32>(spot_of(other, rules.width)) - vec2<i32>(spot_of(cell, rules.width));
}

// Toward the centroid of the others. `nearby` is how many people are in the 5 x 5 around.
fn pull_on(id: u32, cell: Cell, layer: u32, nearby: u32) -> Pull {
    let first = people[id].company & ID_BITS;
    let end = first + people[id].company / (ID_BITS + 1u);
    var count = 0u;
    var sum = vec2(0);
    var lead = 0;
    var strangers = nearby;
    var queuing = false;
    for (var other = first; other < end; other++) {
        let theirs = people[other].cell;
        let offset = offset_between(cell, theirs);
        let apart = u32(max(abs(offset.x), abs(offset.y)));
        if other != id && is_inside(other) && apart <= rules.company_range && leads_from(layer, theirs) {
            count++;
            sum += offset;
            let behind = -gain_between(layer, cell, theirs);
            lead += behind;
            queuing = queuing || (behind > 0 && people[other].due + rules.tick < clock.now);
            strangers -= min(strangers, u32(apart <= 2u));
        }
    }
    sum *= i32(rules.cohesion);
    let slope = vec2(divide(sum.x, max(count, 1u)), divide(sum.y, max(count, 1u)));
    if id < first || id >= end {
        let is_led = count > 0u && rules.cohesion > 0u && !is_dwelling(first);
        return Pull(slope, false, is_led && lead > -i32(TRAIL) && !queuing);
    }
    // Only those ahead wait, so that the others can follow them around a wall. They do not wait
    // among strangers for someone who is held up, or they would block the queue that holds them.
    return Pull(slope, lead > 0 && (strangers == 0u || !queuing), false);
}

// Toward the spot that someone strolls to while they dwell.
fn pull_toward(cell: Cell, spot: Cell) -> Pull {
    return Pull(clamp(offset_between(cell, spot), vec2(-1000), vec2(1000)) * i32(STEP_WORTH / 4u), false, false);
}

// A bowl around that place. It draws less than the goal does, so that nobody turns back.
// `path` is what the path layer makes of the same step.
fn company_layer(pull: Pull, direction: Direction, path: i32) -> i32 {
    let toward = divide(dot(pull.slope, offset_of(direction)), length_of(direction)) * i32(STRAIGHT);
    let bowl = clamp(-toward, -i32(STEP_WORTH / 2u), select(0, i32(2u * STEP_WORTH), pull.holds));
    return bowl + select(0, -2 * min(path, 0), pull.halts);
}
