// Eq. 8: everyone who had a turn reacts to the maps. Twin of temperament/react.rs.

@group(0) @binding(6) var<storage, read_write> occupancy: array<atomic<u32>>;
@group(0) @binding(9) var<storage, read> patches: array<Patch>;

// From a response in parts of UNIT to the nearest of `steps` equal steps.
fn graded(response: u32, steps: u32) -> u32 {
    return (response * steps + UNIT / 2u) / UNIT;
}

// v_b: the way down the blend of the maps, among the patches around that have a floor.
fn calmer_way(here: u32) -> Direction {
    var slope = vec2(0);
    for (var direction = 0u; direction < 9u; direction++) {
        let there = &patches[neighbor(here, direction, map_rules.columns)];
        if (*there).floor != 0u {
            slope += offset_of(direction) * (i32(patches[here].blend) - i32((*there).blend));
        }
    }
    return direction_toward(slope);
}

// The step that gains the most for its length, or STAY if none gains.
fn heading_of(layer: u32, cell: Cell) -> Direction {
    var heading = STAY;
    var most = 0;
    for (var rest = steps_of(terrain_at(cell)); rest != 0u; rest &= rest - 1u) {
        let direction = firstTrailingBit(rest);
        let gain = gain_between(layer, cell, neighbor(cell, direction, rules.width)) * i32(STEP_WORTH / length_of(direction));
        if gain > most {
            heading = direction;
            most = gain;
        }
    }
    return heading;
}

// A proxy `reach` cells ahead, or as far as the walls allow.
fn proxy_for(layer: u32, cell: Cell, reach: u32, size: u32) -> Mood {
    if reach == 0u {
        return as_trait(select(size, 0u, size == 1u), PROXY_SIZE);
    }
    let heading = heading_of(layer, cell);
    var distance = 0u;
    for (var at = cell; distance < reach && has(terrain_at(at), heading); distance++) {
        at = neighbor(at, heading, rules.width);
    }
    return as_trait(heading, PROXY_HEADING) | as_trait(distance, PROXY_DISTANCE) | as_trait(size, PROXY_SIZE);
}

// Adds a proxy to the layer, or with a `change` of -1 takes it out.
fn cast_proxy(cell: Cell, mood: Mood, change: i32) {
    let size = trait_of(mood, PROXY_SIZE);
    let ahead = offset_of(trait_of(mood, PROXY_HEADING)) * i32(trait_of(mood, PROXY_DISTANCE));
    let center = u32(i32(cell) + ahead.y * i32(rules.width) + ahead.x);
    for (var rest = select(0u, PROXY_SHAPES >> ((9u * (size - 1u)) & 31u), size != 0u) & STEPS; rest != 0u; rest &= rest - 1u) {
        let covered = neighbor(center, firstTrailingBit(rest), rules.width);
        atomicAdd(&occupancy[proxy_word(covered)], bitcast<u32>(change) << proxy_shift(covered));
    }
}

fn mood_for(id: u32, cell: Cell) -> Mood {
    let here = patch_of(cell, rules.width);
    let roots = load_temperament(sections.temperaments, id).roots;
    let response = vec4(roots[0], roots[1], roots[2], roots[3]) * patches[here].drive / UNIT;
    let caution = roots[4] * patches[here].wariness / UNIT;
    let step_share = UNIT * UNIT / (UNIT + rules.hurry * response[3] / UNIT);
    people[id].mood_factor = step_share;

    let lean = graded(response[2], FULL_TRAIT);
    var mood = as_trait(graded(max(response[0], response[1]), FULL_TRAIT), PUSH)
        | as_trait(graded(caution, FULL_TRAIT), CAUTION)
        | as_trait(graded(UNIT - step_share, FULL_TRAIT), HASTE);
    if lean != 0u {
        mood |= as_trait(lean, LEAN) | as_trait(calmer_way(here), LEAN_DIRECTION);
    }
    return mood | proxy_for(people[id].layer, cell, graded(response[0], 3u), min(1u + 3u * response[1] / UNIT, 3u));
}

fn react(id: u32, origin: Cell) {
    let before = people[id].mood;
    let cell = people[id].cell;
    var mood = before & WANDERING;
    if is_inside(id) {
        mood |= mood_for(id, cell);
    }
    people[id].mood = mood;
    if cell != origin || ((before ^ mood) & PROXY) != 0u {
        cast_proxy(origin, before, -1);
        cast_proxy(cell, mood, 1);
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns {
        return;
    }
    let turn = turns[thread.x];
    // Someone who was swapped is seen to by their partner's thread.
    if !is_event(turn.kind) && turn.direction == STAY && people[turn.id].cell != turn.origin {
        return;
    }
    react(turn.id, turn.origin);
    if turn.direction != STAY && turn.partner != NOBODY {
        react(turn.partner, destination_of(turn.origin, turn.direction, rules.width));
    }
}
