// Moves each person's sprite toward their cell, so that it arrives as their step ends. Someone who
// steers is drawn where their body is.

@group(0) @binding(2) var<storage, read> people: array<Person>;
@group(0) @binding(3) var<storage, read> tracks: array<Track>;
@group(0) @binding(4) var<storage, read> kinds: array<u32>;
@group(0) @binding(5) var<storage, read_write> sprites: array<Sprite>;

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
    let placing = placings[floor_of(cell, scene.width)];
    if status == ARRIVING || status == RIDING || status == TURNED_AWAY || has_gone || placing.z == 0.0 {
        sprites[id] = Sprite();
        return;
    }
    let kind = select(select(WALKER, SELECTED, id == scene.selected), FALLEN, status == CASUALTY);
    if uses(STEERING) {
        let size = u32(round(f32(FULL_SIZE) * bodies[id].radius / scene.cell_size / scene.radius));
        let color = color_of(id) | (kind << 24u) | (size << 26u);
        sprites[id] = Sprite(bodies[id].position / scene.cell_size + placing.xy, pack2x16snorm(bodies[id].heading), color);
        return;
    }
    let before = sprites[id];
    let goal = vec2<f32>(spot_of(cell, scene.width)) + 0.5 + placing.xy;
    let origin = select(before.position, goal, before.color == 0u);
    let lag = (origin - goal) * left / max(left + scene.elapsed, 1.0);
    let position = goal + lag * MOST_LAG / max(length(lag), MOST_LAG);

    // They turn within about a cell of walking.
    var heading = unpack2x16snorm(before.heading) + 1.5 * (position - origin);
    if before.heading == 0u {
        heading += vec2(f32(tracks[id].x), f32(tracks[id].y));
    }
    sprites[id] = Sprite(position, pack2x16snorm(heading / max(length(heading), 1e-3)), color_of(id) | (kind << 24u) | (FULL_SIZE << 26u));
}
