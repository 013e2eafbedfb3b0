// Colors the plan, with one overlay on its floor.

@group(0) @binding(2) var plan: texture_2d<f32>;
@group(0) @binding(3) var<storage, read> patches: array<Patch>;
@group(0) @binding(4) var<storage, read> occupancy: array<u32>;
@group(0) @binding(5) var<storage, read> route: array<u32>;
@group(0) @binding(6) var<storage, read> troughs: array<u32>;
@group(0) @binding(7) var<storage, read> extinction: array<u32>;

fn trough_word(index: u32) -> u32 {
    return troughs[index];
}

const OVERLAY = FEATURES >> OVERLAY_SHIFT;
// As a value: there is none, and the floor shows.
const NONE = -1.0;

fn value_of(index: u32) -> f32 {
    switch OVERLAY {
        case SHOW_ENTROPY: { return f32(patches[index].entropy); }
        case SHOW_SURPRISE: { return f32(patches[index].surprise); }
        case SHOW_BLEND: { return f32(patches[index].blend); }
        default: { return f32(patches[index].people) / f32(max(patches[index].floor, 1u)); }
    }
}

// Interpolated between the centers of the four nearest patches, as far as they have a floor.
fn smooth_value(position: vec2<f32>) -> f32 {
    let place = max((position - scene.corner) / f32(map_rules.side) + 0.5, vec2(0.0));
    let spot = vec2<u32>(place);
    let first = patch_rows[scene.floor_start / scene.width].first - map_rules.columns - 1u + spot.y * map_rules.columns + spot.x;
    let four = min(first + vec4(0u, 1u, map_rules.columns, map_rules.columns + 1u), vec4(map_rules.patches - 1u));
    let far = fract(place);
    let near = 1.0 - far;
    let floors = vec4(patches[four.x].floor, patches[four.y].floor, patches[four.z].floor, patches[four.w].floor);
    let weights = vec4(near.x * near.y, far.x * near.y, near.x * far.y, far.x * far.y) * vec4<f32>(floors);
    let values = vec4(value_of(four.x), value_of(four.y), value_of(four.z), value_of(four.w));
    return dot(weights, values) / max(dot(weights, vec4(1.0)), 1e-6);
}

fn three_from(first: Cell) -> u32 {
    let shift = first % 32u;
    return ((occupancy[first / 32u] >> shift) | ((occupancy[first / 32u + 1u] << 1u) << (31u - shift))) & 7u;
}

// k of Eq. 2, or 9 for an occupied cell.
fn crowding(cell: Cell) -> u32 {
    let middle = three_from(cell - 1u);
    let around = middle | (three_from(cell - scene.width - 1u) << 3u) | (three_from(cell + scene.width - 1u) << 6u);
    return select(countOneBits(around), 9u, (middle & 2u) != 0u);
}

// 1 minus the value of Eq. 4.
fn trough_value(word: u32) -> f32 {
    return select(1.0 - exp(-f32(depth_of(word)) / f32(NAT)), 1.0, (word & CORE) != 0u);
}

fn overlay_at(position: vec2<f32>) -> f32 {
    let cell = cell_at(position);
    var value = 0.0;
    if OVERLAY == SHOW_ROUTE {
        return select(f32(route[cell] >> 8u), NONE, route[cell] == UNREACHABLE);
    } else if OVERLAY == SHOW_OCCUPANCY {
        value = f32(crowding(cell));
    } else if OVERLAY == SHOW_HAZARDS || OVERLAY == SHOW_BOTTLENECKS {
        value = trough_value(trough_at(cell, select(CONGESTIONS, HAZARDS, OVERLAY == SHOW_HAZARDS)));
    } else if OVERLAY == SHOW_SMOKE {
        value = f32(extinction[min(cell, arrayLength(&extinction) - 1u)]);
    } else if OVERLAY == SHOW_SERVICE {
        value = value_of(patch_of(max(cell, scene.floor_start + MARGIN), scene.width));
    } else if OVERLAY != SHOW_NOTHING {
        value = smooth_value(position);
    }
    return select(NONE, value, value > 0.0);
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4<f32> {
    return vec4(2.0 * around_disc(vertex), 0.0, 1.0);
}

@fragment
fn fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let marks = saturate(textureLoad(plan, vec2<u32>(pixel.xy), 0).rg);
    var ground = unpack4x8unorm(FLOOR_COLOR).rgb;
    if OVERLAY != SHOW_NOTHING && marks.r > 0.0 {
        let value = overlay_at(scene.origin + vec2(pixel.x, scene.size.y - pixel.y) / scene.scale);
        let tint = unpack4x8unorm(palette[SHADES + shade_of(value * scene.overlay_scale)]);
        ground = mix(ground, tint.rgb, select(tint.a, 0.0, value == NONE));
    }
    let filled = mix(unpack4x8unorm(OUTSIDE_COLOR).rgb, ground, marks.r);
    return vec4(mix(filled, unpack4x8unorm(WALL_COLOR).rgb, marks.g * scene.wall_strength), 1.0);
}
