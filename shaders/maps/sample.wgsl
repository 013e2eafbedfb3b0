// Everyone adds their velocity to the census of their patch. Twin of `sample` in maps/cpu.rs.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<storage, read> people: array<Person>;
@group(0) @binding(3) var<storage, read_write> tracks: array<Track>;
@group(0) @binding(4) var<storage, read_write> censuses: array<array<atomic<u32>, CENSUS>>;

fn bin_of(velocity: vec2<i32>, pace: Time) -> u32 {
    const BY_DIRECTION = array(6u, 3u, 7u, 2u, 0u, 0u, 5u, 1u, 4u);
    let square = u32(dot(velocity, velocity));
    let own = FINE_CELL * SECOND / pace;
    if square <= own * own / 81u {
        return STANDING;
    }
    return BY_DIRECTION[direction_toward(velocity)] + select(0u, 8u, square > own * own / 9u);
}

// Adds to a word of the census of a square, and of a plot unless that is 0.
fn count(patches: vec2<u32>, word: u32, amount: u32) {
    atomicAdd(&censuses[patches.x][word], amount);
    if patches.y != 0u {
        atomicAdd(&censuses[patches.y][word], amount);
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if clock.running == 0u || id >= rules.people || !is_seen(people[id].status, people[id].stepped_at, clock.now) {
        return;
    }
    let cell = people[id].cell;
    let patches = vec2(patch_of(cell, rules.width), word_at(sections.plots + cell));
    if people[id].status == CASUALTY {
        count(patches, STRUCK, 1u);
        return;
    }
    let track = tracks[id];
    if track.cell == 0u {
        tracks[id].cell = cell;
        count(patches, NEWCOMERS, 1u);
        return;
    }
    var stride = (vec2<i32>(spot_of(cell, rules.width)) - vec2<i32>(spot_of(track.cell, rules.width))) * i32(FINE_CELL);
    if uses(LINKS) && floor_of(cell, rules.width) != floor_of(track.cell, rules.width) {
        stride = vec2(track.x, track.y);
    }
    let velocity = vec2(divide(5 * stride.x + 3 * track.x, 8u), divide(5 * stride.y + 3 * track.y, 8u));
    tracks[id] = Track(cell, velocity.x, velocity.y);
    count(patches, bin_of(velocity, pace_of(id)), 1u);
    if any(stride != vec2(0)) {
        count(patches, DISTANCE, square_root(u32(dot(stride, stride))));
    }
}
