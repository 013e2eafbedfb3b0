// The people who are near someone, who of them goes first, and the limits that keep bodies out of
// each other and out of walls. Twin of steering/contact.rs.
//
// A contact is worked out again wherever it is needed, since an array of them would not stay in
// registers.

const_assert MOST_NEAR == 8u;

// How another person's way lies to one's own.
const LEADS = 0u;
const FOLLOWS = 1u;
const ONCOMING = 2u;
const STANDS = 3u;

struct Contact {
    offset: vec2<f32>,
    normal: vec2<f32>,
    velocity: vec2<f32>,
    way: vec2<f32>,
    distance: f32,
    touching: f32,
    closest: f32,
    bent: u32,
    is_bound_elsewhere: bool,
    has_right_of_way: bool,
    is_foreseen: bool,
    mood: Mood,
}

// Whose turn it is.
struct Walker {
    id: u32,
    layer: u32,
    mood: Mood,
    has_own_goals: bool,
    // Whether they were in a crowd when the tick began.
    is_crowd: bool,
}

var<private> walker: Walker;
var<private> contacts: Nearest;
var<private> near_walls: WallList;

// The distance to steer by. Nobody squeezes past the person that they queue behind.
fn berth_of(contact: Contact) -> f32 {
    return select(contact.closest, contact.touching, contact.bent == LEADS);
}

fn is_in_front(contact: Contact) -> bool {
    return dot(contact.normal, body.way) > 0.2 && contact.distance < contact.touching + 0.35;
}

// The nearest people within `range` of the body. With `is_careful` it leaves out the body itself
// and whoever is behind a wall. Without, it leaves out all at its very position, and counts them.
struct Scan {
    keys: Nearest,
    coinciding: u32,
}

fn scan_near(range: f32, is_careful: bool) -> Scan {
    let low = bucket_spot(body.position - range);
    let high = bucket_spot(body.position + range);
    var scan = Scan(NONE_NEAR, 0u);
    for (var row = low.y; row <= high.y; row++) {
        let slots = slots_in(row, low.x, high.x);
        for (var slot = slots.x; slot < slots.y; slot++) {
            let position = neighbors[slot].position;
            let square = dot(position - body.position, position - body.position);
            let reach = select(range, body.radius + steering.widest + REAR, dot(position - body.position, body.way) < 0.0);
            var key = select(NOBODY, key_of(min(sqrt(square) / range, 1.0), slot), square < reach * reach);
            if !is_careful {
                scan.coinciding += u32(square == 0.0);
                key = select(key, NOBODY, square == 0.0);
            } else if key < scan.keys.high.w && (neighbors[slot].id == walker.id || !is_clear(body.position, position)) {
                key = NOBODY;
            }
            scan.keys = with_key(scan.keys, key);
        }
    }
    return scan;
}

// Lanes that take a branch make all others wait, so the open floor has a loop of its own.
fn find_contacts(speed: f32) {
    let range = body.radius + steering.widest + clamp(speed * steering.time_gap, FEELER, 3.0 * FEELER);
    var scan = Scan();
    if near_walls.start == near_walls.end && near_walls.clearance > range {
        scan = scan_near(range, false);
    }
    if scan.coinciding != 1u {
        scan = scan_near(range, true);
    }
    contacts = scan.keys;
}

fn proxy_of(mood: Mood, way: vec2<f32>) -> vec2<f32> {
    return way * f32(trait_of(mood, PROXY_DISTANCE)) * steering.cell_size;
}

fn contact_with(slot: u32) -> Contact {
    let other = neighbors[slot];
    let mood = select(0u, other.mood, uses(TEMPERAMENT));
    let offset = other.position - body.position;
    let apart = length(offset);
    let touching = body.radius + other.radius;
    let normal = select(vec2(select(-1.0, 1.0, walker.id < other.id), 0.0), offset / max(apart, 1e-4), apart > 1e-4);
    // Who is ahead is judged by the proxies, which is how the aggressive get through.
    let lead = dot(offset + proxy_of(mood, other.way) - proxy_of(walker.mood, body.way), body.way + other.way);
    let is_bound_elsewhere = other.layer != walker.layer || walker.has_own_goals;
    let is_head_on = dot(other.way, body.way) < -0.5 && dot(other.way, normal) < 0.0 && dot(body.way, normal) > 0.0 && abs(lead) < apart * 0.5;
    var bent = select(FOLLOWS, LEADS, is_zero(body.way) || lead > 0.0 || (lead == 0.0 && other.id < walker.id));
    bent = select(bent, ONCOMING, is_bound_elsewhere && is_head_on);
    let is_first = other.beyond < body.beyond || (other.beyond == body.beyond && other.id < walker.id);
    // Around one point, each could be behind the next. So there the nearest goes first.
    let converges = walker.has_own_goals && max(body.beyond, other.beyond) < 3.0 * touching && !is_zero(body.way);
    bent = select(select(bent, select(FOLLOWS, LEADS, is_first), converges), STANDS, is_zero(other.way));
    let has_right_of_way = bent == LEADS || (bent == ONCOMING && is_first && walker.is_crowd);
    var is_foreseen = body.mode != ON_COURSE && other.id == body.threat;
    if body.mode == MANEUVERING {
        is_foreseen = neighbors[slot].mode == MANEUVERING || bent == STANDS;
    }
    let closest = touching * (1.0 - max(body.give, other.give));
    return Contact(offset, normal, other.velocity, other.way, apart, touching, closest, bent, is_bound_elsewhere, has_right_of_way, is_foreseen, mood);
}

// Counts the overlaps that began in the last tick, unless the other person does.
fn count_collisions(close: Nearest) {
    var begun = 0u;
    for (var rest = close; has_any(rest); rest = without_first(rest, NOBODY)) {
        let other = neighbors[first_slot(rest)];
        let overlapping = body.radius + other.radius - OVERLAP;
        let is_new = distance(other.position, body.position) < overlapping && distance(other.before, body.before) >= overlapping;
        begun += u32(is_new && (walker.id < other.id || other.is_awake == 0u));
    }
    bodies[walker.id].collisions += begun;
}

// Holds a velocity to one limit: a direction, the gap there, and the speed per meter of it that
// closes one's share. The first round also parts what is too close, which the second may take back
// in a wedge. The third finds, as z, the factor by which it has to shrink.
fn limited(velocity: vec3<f32>, normal: vec2<f32>, gap: f32, rate: f32, round: u32) -> vec3<f32> {
    let toward = dot(velocity.xy, normal);
    if round < 2u {
        return vec3(velocity.xy - normal * max(toward - max((gap - SKIN) * rate, select(0.0, -PARTING_SPEED, round == 0u)), 0.0), 1.0);
    }
    let most = max(gap * rate, CREEP);
    return vec3(velocity.xy, min(velocity.z, most / max(toward, most)));
}

// The velocity nearest to a wished one that takes a body no more than halfway to anyone, and into
// no wall. It slides along both. Only those in `close` are near enough to matter.
fn keep_clear(wish: vec2<f32>, close: Nearest) -> vec2<f32> {
    var velocity = vec3(wish, 1.0);
    // Sliding can leave a limit broken, so the last round slows down instead. Standing still breaks none.
    for (var round = 0u; round < 3u; round++) {
        for (var rest = close; has_any(rest); rest = without_first(rest, NOBODY)) {
            let contact = contact_with(first_slot(rest));
            velocity = limited(velocity, contact.normal, contact.distance - contact.closest, 0.5 / steering.tick, round);
        }
        for (var item = near_walls.start; item < near_walls.end; item++) {
            let bearing = bearing_of(wall_at(item), body.position);
            velocity = limited(velocity, bearing.normal, bearing.distance - body.radius, 1.0 / steering.tick, round);
        }
    }
    return velocity.xy * velocity.z;
}
