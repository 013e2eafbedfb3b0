// Steering in a crowd: reciprocal velocity obstacles, over a fan of velocities whose speeds keep the
// time gap. Twin of steering/crowd.rs.

// Four vectors, along the wished direction and to its left.
struct Fan {
    x: vec4<f32>,
    y: vec4<f32>,
}

// 0, -14, 14 and -30 degrees; then 30, -52, 52 and -75. People keep right.
const INNER = Fan(vec4(1.0, 0.9703, 0.9703, 0.866), vec4(0.0, -0.2419, 0.2419, -0.5));
const OUTER = Fan(vec4(0.866, 0.6157, 0.6157, 0.2588), vec4(0.5, -0.788, 0.788, -0.9659));

fn fan_dot(fan: Fan, vector: vec2<f32>) -> vec4<f32> {
    return fan.x * vector.x + fan.y * vector.y;
}

fn fan_distance(fan: Fan, vector: vec2<f32>) -> vec4<f32> {
    let x = fan.x - vector.x;
    let y = fan.y - vector.y;
    return sqrt(x * x + y * y);
}

// How far one can go in each direction before touching a disc. One that is abreast is no obstacle.
fn fan_room(fan: Fan, offset: vec2<f32>, contact: f32) -> vec4<f32> {
    let along = fan_dot(fan, offset);
    let depth = along * along - (dot(offset, offset) - contact * contact);
    return select(vec4(1e6), along - sqrt(max(depth, vec4(0.0))), (along > vec4(0.15 * contact)) & (depth > vec4(0.0)));
}

// 1 over the time until a disc is touched, by Eq. 1, at each velocity less `drift`.
fn fan_urgency(fan: Fan, drift: vec2<f32>, offset: vec2<f32>, contact: f32) -> vec4<f32> {
    let closing = Fan(fan.x - drift.x, fan.y - drift.y);
    let toward = fan_dot(closing, offset);
    let apart = max(dot(offset, offset) - contact * contact, 0.2 * contact * contact + 1e-3);
    let discriminant = toward * toward - (closing.x * closing.x + closing.y * closing.y) * apart;
    return select(vec4(0.0), (toward + sqrt(max(discriminant, vec4(0.0)))) / apart, (toward > vec4(0.0)) & (discriminant > vec4(0.0)));
}

fn share_of(bits: u32) -> f32 {
    return f32(trait_of(walker.mood, bits)) / f32(FULL_TRAIT);
}

// The speed in each direction that keeps the time gap.
struct Speeds {
    inner: vec4<f32>,
    outer: vec4<f32>,
}

fn speeds_along(way: vec2<f32>) -> Speeds {
    let usual_gap = max(steering.time_gap * (1.0 - share_of(HASTE)) + steering.careful_gap * share_of(CAUTION), SHORT_GAP);
    // On an escalator, whoever is ahead cannot stop.
    let is_carried = uses(DRIVES) && properties_of(terrain_at(people[walker.id].cell)).drive != 0u;
    let time_gap = select(usual_gap, SHORT_GAP, is_carried);
    var speeds = Speeds(vec4(1e6), vec4(1e6));
    for (var rest = contacts; has_any(rest); rest = without_first(rest, NOBODY)) {
        let contact = contact_with(first_slot(rest));
        let offset = relative_to(way, contact.offset);
        let gap = select(select(0.5 * time_gap, time_gap, contact.has_right_of_way), SHORT_GAP, contact.bent == FOLLOWS);
        speeds.inner = min(speeds.inner, fan_room(INNER, offset, berth_of(contact)) / gap);
        speeds.outer = min(speeds.outer, fan_room(OUTER, offset, berth_of(contact)) / gap);
    }
    return Speeds(max(speeds.inner, vec4(0.0)), max(speeds.outer, vec4(0.0)));
}

// The way to back off from someone who has the right of way and is too close.
fn retreat_from(contact: Contact) -> vec2<f32> {
    let pressure = saturate((berth_of(contact) + SPACING - contact.distance) / SPACING);
    let aside = select(0.5 * body.way, perp(body.way), contact.bent == ONCOMING);
    return select(ZERO, -(contact.normal + aside) * pressure, contact.has_right_of_way);
}

fn is_opposing(contact: Contact) -> bool {
    return contact.is_bound_elsewhere && dot(contact.way, body.way) < 0.3 && dot(contact.normal, body.way) > 0.0;
}

// How soon someone or their proxy is met at each velocity. `own` is the body's present one.
fn urgency_of(velocities: Fan, contact: Contact, way: vec2<f32>, own: vec2<f32>) -> vec4<f32> {
    // Each takes half of the change, so the obstacle lies at the mean of both velocities.
    let theirs = relative_to(way, contact.velocity);
    let drift = select(0.5 * (own + theirs), theirs, contact.bent == STANDS);
    var urgency = select(2.0, 1.0, contact.bent == STANDS) * fan_urgency(velocities, drift, relative_to(way, contact.offset), berth_of(contact));
    if (contact.mood & PROXY_SIZE) != 0u {
        let proxy = contact.offset + proxy_of(contact.mood, contact.way);
        let size = body.radius + 0.5 * steering.cell_size * f32(trait_of(contact.mood, PROXY_SIZE));
        urgency = max(urgency, fan_urgency(velocities, theirs, relative_to(way, proxy), size));
    }
    return urgency;
}

// The better of a velocity, whose z is its penalty, and the best of a fan.
fn best_of(so_far: vec3<f32>, velocities: Fan, urgency: vec4<f32>, speed: f32, own: vec2<f32>) -> vec3<f32> {
    let safety = SAFETY + (MOST_SAFETY - SAFETY) * share_of(CAUTION);
    let penalties = safety * urgency + fan_distance(Fan(velocities.x, SIDESTEP * velocities.y), vec2(speed, 0.0)) + 0.2 * fan_distance(velocities, own);
    var best = so_far;
    best = select(best, vec3(velocities.x.x, velocities.y.x, penalties.x), penalties.x < best.z);
    best = select(best, vec3(velocities.x.y, velocities.y.y, penalties.y), penalties.y < best.z);
    best = select(best, vec3(velocities.x.z, velocities.y.z, penalties.z), penalties.z < best.z);
    return select(best, vec3(velocities.x.w, velocities.y.w, penalties.w), penalties.w < best.z);
}

// The velocity with the least penalty: delta over the time to a collision, and the distance from the wish.
fn steer_in_crowd(way: vec2<f32>, speed: f32, most: Speeds) -> vec2<f32> {
    var inner_speeds = min(most.inner, speed * max(INNER.x, vec4(0.8)));
    var outer_speeds = min(most.outer, speed * max(OUTER.x, vec4(0.8)));
    for (var item = near_walls.start; item < near_walls.end; item++) {
        let bearing = bearing_of(wall_at(item), body.position);
        let offset = relative_to(way, bearing.normal * bearing.distance);
        inner_speeds = min(inner_speeds, max(fan_room(INNER, offset, body.radius), vec4(0.0)) / SHORT_GAP);
        outer_speeds = min(outer_speeds, max(fan_room(OUTER, offset, body.radius), vec4(0.0)) / SHORT_GAP);
    }
    let inner = Fan(INNER.x * inner_speeds, INNER.y * inner_speeds);
    let outer = Fan(OUTER.x * outer_speeds, OUTER.y * outer_speeds);
    let own = relative_to(way, body.velocity);
    var inner_urgency = vec4(0.0);
    var outer_urgency = vec4(0.0);
    for (var rest = contacts; has_any(rest); rest = without_first(rest, NOBODY)) {
        let contact = contact_with(first_slot(rest));
        inner_urgency = max(inner_urgency, urgency_of(inner, contact, way, own));
        outer_urgency = max(outer_urgency, urgency_of(outer, contact, way, own));
    }
    let best = best_of(best_of(vec3(ZERO, FAR), inner, inner_urgency, speed, own), outer, outer_urgency, speed, own);
    return rotate(way, best.xy);
}
