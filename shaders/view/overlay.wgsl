// The color of a floor: one overlay, over any underlay.

@group(0) @binding(3) var<storage, read> patches: array<Patch>;
@group(0) @binding(4) var<storage, read> occupancy: array<u32>;
@group(0) @binding(5) var<storage, read> route: array<u32>;
@group(0) @binding(6) var<storage, read> troughs: array<u32>;
@group(0) @binding(7) var<storage, read> extinction: array<u32>;
@group(0) @binding(8) var underlay: texture_2d<f32>;
@group(0) @binding(9) var smoothing: sampler;

fn trough_word(index: u32) -> u32 {
    return troughs[index];
}

const OVERLAY = (FEATURES >> OVERLAY_SHIFT) & 0xffu;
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
fn smooth_value(position: vec2<f32>, floor: u32) -> f32 {
    let place = max((position - placings[floor].corner) / f32(map_rules.side) + 0.5, vec2(0.0));
    let spot = vec2<u32>(place);
    let first = patch_rows[placings[floor].first / scene.width].first - map_rules.columns - 1u + spot.y * map_rules.columns + spot.x;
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

// At a position in the grid.
fn overlay_at(position: vec2<f32>, floor: u32) -> f32 {
    let cell = cell_at(position, floor);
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
        value = value_of(patch_of(max(cell, placings[floor].first + MARGIN), scene.width));
    } else if OVERLAY != SHOW_NOTHING {
        value = smooth_value(position, floor);
    }
    return select(NONE, value, value > 0.0);
}

// The underlay at a position that is drawn, with an alpha of 0 beyond its edges.
fn underlay_at(position: vec2<f32>) -> vec4<f32> {
    if !uses(UNDERLAY) {
        return vec4(0.0);
    }
    let within = vec2(dot(scene.underlay_u.xyz, vec3(position, 1.0)), dot(scene.underlay_v.xyz, vec3(position, 1.0)));
    let color = textureSampleLevel(underlay, smoothing, within, scene.underlay_level);
    return vec4(color.rgb, select(0.0, color.a, all(within == saturate(within))));
}

// What lies around the floors. An underlay is dimmed, so that people and walls stand out from it.
fn backdrop(position: vec2<f32>) -> vec3<f32> {
    let picture = underlay_at(position);
    return mix(unpack4x8unorm(OUTSIDE_COLOR).rgb, picture.rgb, 0.45 * picture.a);
}

// `plain` is the floor's own color at a position that is drawn.
fn ground_color(plain: vec3<f32>, position: vec2<f32>, floor: u32) -> vec3<f32> {
    let picture = underlay_at(position);
    let ground = mix(plain, picture.rgb, select(0.0, 0.3 * picture.a, floor == scene.underlay_floor));
    if OVERLAY == SHOW_NOTHING {
        return ground;
    }
    let value = overlay_at(to_grid(position, floor), floor);
    let tint = unpack4x8unorm(palette[SHADES + shade_of(value * scene.overlay_scale)]);
    return mix(ground, tint.rgb, select(tint.a, 0.0, value == NONE));
}
