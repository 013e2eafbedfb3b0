// Reaction: the priorities of section 3.1 choose how to steer. Twin of steering/react.rs.

// All that takes only one look at each contact.
struct Survey {
    count: u32,
    opposing: u32,
    // The least distance to anyone's body.
    gap: f32,
    // A bit for each bent of the people just in front.
    in_front: u32,
    retreat: vec2<f32>,
    touch: Touch,
    // Those who could be touched in this tick.
    close: Nearest,
}

fn survey_of(wish: vec2<f32>) -> Survey {
    let way = normalize_or(wish, ZERO);
    var survey = Survey(0u, 0u, REAR, 0u, ZERO, Touch(NOBODY, false, false, false), NONE_NEAR);
    for (var rest = contacts; has_any(rest); rest = without_first(rest, NOBODY)) {
        let contact = contact_with(first_slot(rest));
        let gap = contact.distance - contact.touching;
        survey.count++;
        survey.opposing += u32(is_opposing(contact));
        survey.gap = min(survey.gap, gap);
        survey.in_front |= u32(is_in_front(contact)) << contact.bent;
        survey.retreat += retreat_from(contact);
        survey.touch = touching(survey.touch, first_slot(rest), contact, way);
        survey.close = with_key(survey.close, select(NOBODY, rest.low.x, gap < close_gap()));
    }
    return survey;
}

fn close_gap() -> f32 {
    return 2.0 * (steering.top_speed + PARTING_SPEED) * steering.tick + SKIN;
}

// The velocity that the state machine of Fig. 5 asks for.
fn wish_of(speed: f32) -> vec2<f32> {
    if body.mode == MANEUVERING {
        let first = bodies[walker.id].maneuver;
        let steps = f32(clock.now - ways[first].time) / f32(MANEUVER_STEP);
        let node = first + u32(steps);
        if node + 2u <= ways[first].goal {
            let b = ways[node + 1u].position;
            let c = ways[node + 2u].position;
            if distance(mix(ways[node].position, b, fract(steps)), body.position) < FEELER {
                let seconds = f32(MANEUVER_STEP) / f32(SECOND);
                return at_most((mix(b, c, fract(steps)) - body.position) / seconds, 1.2 * max(speed, distance(b, c) / seconds));
            }
        }
        body.mode = ON_COURSE;
    }
    let facing = select(1.0, dot(body.heading, body.way), speed > 0.0 && !is_zero(body.heading));
    if facing < 0.0 || (body.mode == TURNING && facing < 0.7) {
        body.mode = TURNING;
        return 0.3 * speed * body.way;
    }
    if body.mode == AVOIDING || body.mode == LETTING_PASS {
        return at_most(speed * body.way + rotate(body.way, bodies[walker.id].dodge), 1.1 * speed);
    }
    body.mode = ON_COURSE;
    return speed * body.way;
}

// Whoever is kept from their way for long squeezes past: in a crowd once their patience is up, and
// otherwise only in desperation. Queuing does not count.
fn bear_up(in_front: u32, gap: f32) {
    let progress = dot(body.velocity, body.way);
    let is_waiting = is(HELD | LIMITED) || walker.layer >= rules.goals;
    // With nobody to queue behind, being hemmed in by those who should give way is being blocked too.
    let is_wedged = !has(in_front, LEADS) && (has(in_front, FOLLOWS) || gap < 3.0 * SKIN) && !is_zero(body.way);
    let is_blocked = is_wedged || has(in_front, ONCOMING) || has(in_front, STANDS);
    let is_obstructed = is(CRAMPED) || (is_blocked && !is_waiting && body.mode != MANEUVERING);
    let rate = select(-max(4.0 * progress, 0.5), 1.0 - progress / CRAWL, is_obstructed);
    let is_pressed = select(is(CROWDED) || body.seen > FEW, is(OPPOSED), is(CRAMPED));
    // Wider bodies take longer to get around each other.
    let patience = select(f32(DESPERATE), max(body.radius / 0.2, 1.0), is_pressed) * steering.patience;
    body.strain = clamp(body.strain + min(rate, 2.0) * steering.tick, 0.0, patience + 4.0 * steering.patience);
    bodies[walker.id].give = max((body.strain - patience) / (4.0 * steering.patience), 0.0);
    let is_stuck = select(!has(in_front, STANDS) && body.strain > steering.patience, body.strain > STUCK, has(in_front, ONCOMING));
    if is_obstructed && is_stuck && !is(CRAMPED) && may_request() {
        flag(DEADLOCKED, true);
    }
}

// Section 5.3: 10 Hz with nothing on a feeler, and 5 Hz with no threat either. A dodge changes only
// when it is predicted again, so unlike in the paper a threat alone does not call for 20 Hz.
fn rest_of(leeway: f32) -> Time {
    let is_calm = !is(REACTING) && body.mode < MANEUVERING && body.strain == 0.0 && leeway >= 0.1;
    return steering.is_adaptive * u32(is_calm) * select(1000u, 2000u, body.mode != AVOIDING && leeway >= 0.2);
}

// What is left of a wish among the people nearby.
fn among_others(wished: vec2<f32>, survey: Survey) -> vec2<f32> {
    let is_dense = is(CROWDED) || (body.seen > FEW && body.strain > STUCK);
    if !is_dense && (survey.count == 0u || (body.mode == MANEUVERING && !survey.touch.is_surprise)) {
        return wished;
    }
    var wish = wished;
    if !is_dense && survey.touch.is_surprise && body.mode != TURNING {
        wish = follow_rules(survey.touch, wish);
    }
    // Among few people, the gap has to be kept in the direction that the walls leave.
    for (var item = near_walls.start; item < near_walls.end && !is_dense; item++) {
        let bearing = bearing_of(wall_at(item), body.position);
        wish -= bearing.normal * max(dot(wish, bearing.normal) - max(bearing.distance - body.radius, 0.0) / SHORT_GAP, 0.0);
    }
    let veer = select(0.0, VEER * f32(min(survey.opposing, 2u)), is_dense);
    let way = normalize(rotate(normalize_or(wish, vec2(1.0, 0.0)), vec2(1.0, -veer)));
    let speeds = speeds_along(way);
    let giving_way = at_most(survey.retreat, 1.0) * YIELD_SPEED;
    if is_dense {
        return steer_in_crowd(way, length(wish), speeds) + giving_way;
    }
    return at_most(wish, speeds.inner.x) + giving_way;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    // A thread takes a place of the index, so a workgroup's people are near each other.
    if thread.x >= buckets[steering.columns * steering.rows] {
        return;
    }
    let id = neighbors[thread.x].id;
    if clock.running * neighbors[thread.x].is_awake == 0u || clock.now < bodies[id].react_at {
        return;
    }
    body = bodies[id];
    let mood = select(0u, people[id].mood, uses(TEMPERAMENT));
    walker = Walker(id, people[id].layer, mood, has_own_goals(id), body.seen > FEW || is(CROWDED));
    near_walls = walls_around(body.position);

    var course = select(ZERO, body.sway, uses(FURTHER_LAYERS | ANY_ANGLE));
    if !is(HELD | IDLE) {
        course += around_corners();
    }
    let eagerness = min(length(course), 1.0);
    body.way = select(select(ZERO, body.way, is(HELD)), normalize_or(course, ZERO), eagerness > 0.1);
    let speed = free_speed(id);
    let wish = wish_of(select(0.0, speed * eagerness, eagerness > 0.1));

    find_contacts(speed);
    let survey = survey_of(wish);
    flag(CROWDED, survey.count > FEW);
    flag(REACTING, survey.touch.first != NOBODY);
    var command = among_others(wish, survey);
    if is(BALKED) {
        // It slides along the edge of where its cell can follow.
        let off = (body.position - center_of(people[id].cell)) / steering.cell_size;
        command = select(command, ZERO, (abs(off) > vec2(1.0)) & (off * command > ZERO));
    }
    command = at_most(command, steering.top_speed);
    bear_up(survey.in_front, survey.gap);

    // The seconds for which nothing can be touched, whatever anyone does.
    let room = room_at(body.position) - body.radius;
    let leeway = (min(room, survey.gap / 2.0) - SKIN) / steering.top_speed;
    flag(AT_WALL, room < 3.0 * SKIN);
    flag(CLOSE, leeway < steering.tick);
    if is(CLOSE) {
        count_collisions(survey.close);
        command = keep_clear(accelerated(command), survey.close);
    }
    bodies[id].command = command;
    bodies[id].way = body.way;
    bodies[id].strain = body.strain;
    bodies[id].mode = body.mode;
    bodies[id].flags = body.flags;
    bodies[id].react_at = clock.now + rest_of(leeway);
}
