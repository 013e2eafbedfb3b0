// Perception: who is in the half disc ahead, and hidden by no wall and nobody nearer. Twin of
// steering/perceive.rs.

const SECTORS_PER_RADIAN = 32.0 / 3.14159265;
const_assert MOST_NOTICED == 32u;

// The nearest people in the half disc, in order.
struct Noticed {
    first: Nearest,
    second: Nearest,
    third: Nearest,
    fourth: Nearest,
}

fn with_noticed(keys: Noticed, key: u32) -> Noticed {
    return Noticed(
        with_key(keys.first, key),
        with_key(keys.second, max(key, keys.first.high.w)),
        with_key(keys.third, max(key, keys.second.high.w)),
        with_key(keys.fourth, max(key, keys.third.high.w)),
    );
}

fn without_nearest(keys: Noticed) -> Noticed {
    return Noticed(
        without_first(keys.first, keys.second.low.x),
        without_first(keys.second, keys.third.low.x),
        without_first(keys.third, keys.fourth.low.x),
        without_first(keys.fourth, NOBODY),
    );
}

// Section 5.3. Whoever has just set off is slow for another reason, and soon looks again.
fn interval() -> Time {
    let own = select(steering.look_interval, select(32500u, 40000u, is(REACTING)), length(body.velocity) < 1.1);
    return select(own, steering.look_interval, steering.is_adaptive * body.look_at == 0u);
}

// The bits of the sectors before this one.
fn below(sector: f32) -> u32 {
    return select((1u << (u32(max(sector, 0.0)) & 31u)) - 1u, 0xffffffffu, sector >= 32.0);
}

fn sectors(first: f32, end: f32) -> u32 {
    return below(end) & ~below(first);
}

fn notice(heading: vec2<f32>, minds_walls: bool) -> Noticed {
    // The half disc reaches back along an axis only as far as its straight edge does.
    let edge = abs(perp(heading));
    let low = bucket_spot(body.position - SIGHT * select(edge, vec2(1.0), heading < ZERO));
    let high = bucket_spot(body.position + SIGHT * select(edge, vec2(1.0), heading > ZERO));
    var keys = Noticed(NONE_NEAR, NONE_NEAR, NONE_NEAR, NONE_NEAR);
    for (var row = low.y; row <= high.y; row++) {
        let slots = slots_in(row, low.x, high.x);
        for (var slot = slots.x; slot < slots.y; slot++) {
            let position = neighbors[slot].position;
            let offset = position - body.position;
            let square = dot(offset, offset);
            var key = select(NOBODY, key_of(min(sqrt(square) / SIGHT, 1.0), slot), square < SIGHT * SIGHT && square > 0.0 && dot(offset, heading) >= 0.0);
            if minds_walls && key < keys.fourth.high.w && !is_clear(body.position, position) {
                key = NOBODY;
            }
            keys = with_noticed(keys, key);
        }
    }
    return keys;
}

// Returns how many they see.
fn look_around(id: u32) -> u32 {
    let heading = select(body.heading, normalize_or(body.aim - body.position, vec2(1.0, 0.0)), is_zero(body.heading));
    var keys = Noticed();
    // Lanes that take a branch make all others wait, so the open floor has a loop of its own.
    if open_range(body.position) > SIGHT {
        keys = notice(heading, false);
    } else {
        keys = notice(heading, true);
    }

    // The view is cut into 32 sectors. Someone is hidden if nearer people fill all they are in.
    var filled = 0u;
    var seen = 0u;
    for (; has_any(keys.first) && seen < MOST_SEEN; keys = without_nearest(keys)) {
        let other = neighbors[first_slot(keys.first)];
        let offset = relative_to(heading, other.position - body.position);
        let middle = atan2(offset.y, max(offset.x, 1e-3)) * SECTORS_PER_RADIAN + 16.0;
        let half = other.radius / max(length(offset), other.radius) * SECTORS_PER_RADIAN;
        if (sectors(floor(middle - half), ceil(middle + half)) & ~filled) != 0u {
            sights[id][seen] = other.id;
            seen++;
        }
        filled |= sectors(ceil(middle - half), floor(middle + half));
    }
    return seen;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = summoned(thread.x);
    if id == NOBODY || !is_beat(id) || clock.now < bodies[id].look_at {
        return;
    }
    body = bodies[id];
    bodies[id].seen = look_around(id);
    bodies[id].look_at = clock.now + interval();
}
