// Moves each person's sprite toward their own place in their cell, so that it arrives as their step ends. Someone who
// steers is drawn where their body is.

@group(0) @binding(2) var<storage, read> people: array<Person>;
@group(0) @binding(3) var<storage, read> tracks: array<Track>;
@group(0) @binding(4) var<storage, read> kinds: array<u32>;
@group(0) @binding(5) var<storage, read_write> sprites: array<Sprite>;
@group(0) @binding(6) var<storage, read> footings: array<Footing>;

// How many cells a sprite may lag behind.
const MOST_LAG = 1.5;

fn color_of(id: u32) -> u32 {
    var shade = 0u;
    if scene.coloring == BY_SPEED {
        shade = shade_of(length(vec2(f32(tracks[id].x), f32(tracks[id].y))) * scene.color_scale);
    } else if scene.coloring == BY_WAITING {
        let waited = scene.time - min(people[id].progressed_at, scene.time);
        shade = shade_of(f32(select(waited, 0u, people[id].status != WALKING)) * scene.color_scale);
    } else {
        shade = kinds[id];
    }
    return palette[shade] & 0xffffffu;
}

// How far off the middle of a cell someone stands. It is their own, as far as the walls allow.
fn scatter_of(id: u32, room: vec4<f32>) -> vec2<f32> {
    var hash = (id + 1u) * 0x9e3779b9u;
    hash = (hash ^ (hash >> 15u)) * 0x85ebca6bu;
    hash = (hash ^ (hash >> 13u)) * 0xc2b2ae35u;
    return mix(room.xy, room.zw, unpack2x16unorm(hash ^ (hash >> 16u)));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id >= scene.people {
        return;
    }
    let status = people[id].status;
    let cell = people[id].cell;
    let left = f32(people[id].due - min(people[id].due, scene.time));
    let has_gone = status == EVACUATED && (left == 0.0 || uses(STEERING) || people[id].stepped_at == 0u);
    if status == ARRIVING || status == RIDING || status == TURNED_AWAY || has_gone {
        sprites[id] = Sprite();
        return;
    }
    let footing = footings[cell];
    let placing = placings[footing.level & 0xff];
    let before = sprites[id];
    var goal = vec3(vec2<f32>(spot_of(cell, scene.width)) + 0.5, f32(footing.level >> 8u) / f32(ELEVATION_PARTS));
    goal += vec3(placing.to_plan + scatter_of(id, unpack4x8snorm(footing.room)), 0.0);
    let origin = select(goal, vec3(before.in_plan, before.elevation), before.is_placed != 0u);
    let lag = (origin - goal) * left / max(left + scene.elapsed, 1.0);
    var position = goal + lag * MOST_LAG / max(length(lag), MOST_LAG);

    // They turn within about a cell of walking.
    var heading = unpack2x16snorm(before.heading) + 1.5 * (position.xy - origin.xy);
    if before.heading == 0u {
        heading += vec2(f32(tracks[id].x), f32(tracks[id].y));
    }
    var size = FULL_SIZE;
    if uses(STEERING) {
        position = vec3(bodies[id].position / scene.cell_size + placing.to_plan, position.z);
        heading = bodies[id].heading;
        size = u32(round(f32(FULL_SIZE) * bodies[id].radius / scene.cell_size / scene.radius));
    }
    let kind = select(select(WALKER, SELECTED, id == scene.selected), FALLEN, status == CASUALTY);
    let color = (color_of(id) | (kind << 24u) | (size << 26u)) * placing.is_shown;
    let facing = pack2x16snorm(heading / max(length(heading), 1e-3));
    sprites[id] = Sprite(position.xy + placing.shift, facing, color, position.xy, position.z, 1u);
}
