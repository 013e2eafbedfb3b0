// Prediction: collisions with the people in sight, by Eq. 1, and a dodge that avoids them. Twin of
// steering/predict.rs.

struct Forecast {
    mode: u32,
    dodge: vec2<f32>,
    threat: u32,
    is_deadlock: bool,
}

// Eq. 1: when two discs that close in at `closing` will first touch, or 0 if they do. It is
// FORESIGHT if that is later, or never.
fn time_to_collision(offset: vec2<f32>, closing: vec2<f32>, contact: f32) -> f32 {
    let toward = dot(offset, closing);
    let apart = dot(offset, offset) - contact * contact;
    let discriminant = toward * toward - dot(closing, closing) * apart;
    if toward <= 1e-3 || discriminant <= 0.0 {
        return FORESIGHT;
    }
    return clamp(apart / (toward + sqrt(discriminant)), 0.0, FORESIGHT);
}

fn forecast_for(id: u32) -> Forecast {
    var forecast = Forecast(ON_COURSE, ZERO, NOBODY, false);
    if is(CROWDED) || is_zero(body.way) {
        return forecast;
    }
    let speed = free_speed(id);
    let on_course = speed * body.way;
    let dodging = on_course + rotate(body.way, body.dodge);
    let berth = WIDE_BERTH * (1.0 + 2.0 * f32(trait_of(people[id].mood, CAUTION)) / f32(FULL_TRAIT));
    var change = ZERO;
    var soonest = FORESIGHT;
    var is_looming = false;
    let is_own = has_own_goals(id);
    // The first who comes against them: where, in how long, and at what distance they touch.
    var first_threat = vec2(FAR);
    var meeting = ZERO;
    for (var nth = 0u; nth < body.seen; nth++) {
        let other = sights[id][nth];
        let position = bodies[other].position;
        let velocity = bodies[other].velocity;
        let offset = position - body.position;
        let contact = body.radius + bodies[other].radius + berth;
        let closing = dodging - velocity;
        let time = time_to_collision(offset, closing, contact);
        let looms = time < FORESIGHT || (body.mode != ON_COURSE && time_to_collision(offset, on_course - velocity, contact) < FORESIGHT);
        let way = bodies[other].way;
        let keeps_up = dot(velocity, body.way) > KEEPING_UP * speed && dot(way, body.way) > 0.9;
        if !looms || keeps_up || !is_inside(other) {
            continue;
        }
        is_looming = true;
        if time == FORESIGHT {
            continue;
        }
        // Widening the miss has the one who is first speed up and turn outward, and the other slow
        // down and turn inward (Fig. 4). Head on, both keep right.
        let miss = perp_dot(normalize(closing), offset);
        let side = select(1.0, -1.0, miss > -0.1 * contact);
        let angle = (1.05 * contact + side * miss) / max(dot(offset, normalize(closing)), contact);
        change += perp(closing) * side * angle * select(0.65, 1.0, dot(way, body.way) > 0.5 || is_zero(way));
        forecast.threat = select(forecast.threat, other, time < soonest);
        soonest = min(soonest, time);
        if time < IMMINENT && dot(way, body.way) < -0.5 && (bodies[other].purpose != body.purpose || is_own) {
            meeting = select(meeting, vec2(time, contact), first_threat.x == FAR);
            first_threat = select(first_threat, position, first_threat.x == FAR);
            forecast.is_deadlock |= any(first_threat != position) && distance(first_threat, position) < 2.0 * contact;
        }
    }
    if first_threat.x != FAR && may_request() {
        // There may be no room for two abreast where they will meet.
        let place = body.position + on_course * meeting.x + body.way * meeting.y / 2.0;
        let aside = perp(body.way) * body.radius;
        forecast.is_deadlock |= max(max(room_at(place - aside), room_at(place)), room_at(place + aside)) < meeting.y - berth;
    }
    if soonest < FORESIGHT {
        forecast.dodge = clamp(body.dodge + relative_to(body.way, change), speed * vec2(-0.6, -0.5), speed * vec2(0.1, 0.5));
        forecast.mode = AVOIDING;
    } else if is_looming {
        return Forecast(LETTING_PASS, body.dodge, body.threat, false);
    }
    return forecast;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = summoned(thread.x);
    if id == NOBODY || !is_beat(id) || bodies[id].mode >= MANEUVERING {
        return;
    }
    body = bodies[id];
    let forecast = forecast_for(id);
    bodies[id].mode = forecast.mode;
    bodies[id].dodge = forecast.dodge;
    bodies[id].threat = forecast.threat;
    if forecast.is_deadlock && may_request() {
        bodies[id].flags = body.flags | DEADLOCKED;
    }
}
