// Three feelers ahead and one to each side, and the rules for what they touch. Twin of
// steering/feelers.rs.

// The direction toward the aim, turned aside to pass the corners within reach.
fn around_corners() -> vec2<f32> {
    let far = distance(body.aim, body.position);
    if far < 1e-3 {
        return ZERO;
    }
    let way = (body.aim - body.position) / far;
    // The sines of the turns that are needed to the left and to the right, and for how near a corner.
    var left = vec2(-1.0, FAR);
    var right = vec2(-1.0, FAR);
    for (var end = 2u * near_walls.start; end < 2u * near_walls.end; end++) {
        let wall = wall_at(end / 2u);
        body.flags |= select(0u, URGENT, crosses(wall, body.position, body.aim));
        let offset = relative_to(way, select(wall.zw, wall.xy, end % 2u == 0u) - body.position);
        let apart = length(offset);
        if offset.x > 0.0 && offset.x < far && apart < body.radius + FEELER {
            let side = select(1.0, -1.0, offset.y > 0.0);
            let turn = side * tangent(offset, body.radius + BERTH, side).y;
            left = select(left, vec2(turn, apart), side > 0.0 && turn > left.x);
            right = select(right, vec2(turn, apart), side < 0.0 && turn > right.x);
        }
    }
    let sine = select(min(max(left.x, 0.0), -right.x), max(min(-right.x, 0.0), left.x), left.y < right.y);
    return rotate(way, vec2(sqrt(max(1.0 - sine * sine, 0.0)), sine));
}

struct Touch {
    // The place in the index of the nearest person on a forward feeler, or NOBODY.
    first: u32,
    is_surprise: bool,
    // Whether someone else is on a feeler of that side.
    left: bool,
    right: bool,
}

// With one more person, who is farther off than those before. The forward feelers start at the
// middle and at both shoulders.
fn touching(touch: Touch, slot: u32, contact: Contact, way: vec2<f32>) -> Touch {
    let offset = relative_to(way, contact.offset);
    let radius = contact.touching - body.radius;
    let is_ahead = offset.x > 0.0 && offset.x < contact.touching + FEELER;
    let hits = vec3(is_ahead) & (abs(offset.y - vec3(body.radius, 0.0, -body.radius)) < vec3(radius + BERTH));
    let is_beside = abs(offset.x) < radius && contact.distance < contact.touching + SIDE_FEELER;
    if touch.first == NOBODY && any(hits) {
        return Touch(slot, !contact.is_foreseen, touch.left, touch.right);
    }
    return Touch(
        touch.first,
        touch.is_surprise,
        touch.left | hits.x | (is_beside & (offset.y > 0.0)),
        touch.right | hits.z | (is_beside & (offset.y < 0.0)),
    );
}

// Goes around whoever is in the way, or else straight on, where the time gap slows them down.
fn follow_rules(touch: Touch, wish: vec2<f32>) -> vec2<f32> {
    let other = contact_with(touch.first);
    let speed = length(wish);
    let way = wish / speed;
    if other.bent == LEADS && (dot(other.way, way) < 0.5 || dot(other.velocity, way) > KEEPING_UP * speed) {
        return wish;
    }
    let berth = berth_of(other) + BERTH;
    let there = body.position + other.offset;
    // Head on, both keep right.
    var side = select(1.0, -1.0, perp_dot(way, other.offset) > -0.1 * berth);
    for (var attempt = 0u; attempt < 2u; attempt++) {
        let beside = there + perp(way) * side * berth;
        if !select(touch.right, touch.left, side > 0.0) && is_clear(there, beside) && room_at(beside) > body.radius - 4.0 * BERTH {
            let passing = tangent(other.offset, berth, side);
            return passing * speed * (0.6 + 0.4 * dot(passing, way));
        }
        side = -side;
    }
    return wish;
}
