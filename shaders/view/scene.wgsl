// What a frame shows. Positions are in cells of the plan, with cells' corners on whole numbers.

const HIDDEN = 0u;
const WALKER = 1u;
const SELECTED = 2u;
const FALLEN = 3u;

// The size of the largest sprite.
const FULL_SIZE = 63u;

fn kind_of(color: u32) -> u32 {
    return (color >> 24u) & 3u;
}

// A sprite's radius.
fn pixels_of(color: u32) -> f32 {
    return scene.radius * scene.scale * f32(color >> 26u) / f32(FULL_SIZE);
}

@group(0) @binding(0) var<uniform> scene: Scene;
// SHADES colors for people, then as many for the overlay.
@group(0) @binding(1) var<storage, read> palette: array<u32>;
// One for each floor.
@group(0) @binding(10) var<storage, read> placings: array<Placing>;

fn shade_of(share: f32) -> u32 {
    return u32(saturate(share) * f32(SHADES - 1u) + 0.5);
}

// From a position and an offset in pixels, with y pointing up. The first is seen from above, the second in 3D.
fn to_clip(position: vec2<f32>, pixels: vec2<f32>) -> vec4<f32> {
    return vec4(((position - scene.center.xy) * scene.scale + scene.middle + pixels) / scene.size * 2.0 - 1.0, 0.0, 1.0);
}

fn to_clip_in_space(position: vec3<f32>, pixels: vec2<f32>) -> vec4<f32> {
    let seen = (position - scene.center.xyz) * mat3x3(scene.right.xyz, scene.up.xyz, scene.toward.xyz);
    return vec4((seen.xy * scene.scale + scene.middle + pixels) / scene.size * 2.0 - 1.0, 0.5 - seen.z * scene.depth_scale, 1.0);
}

// How far a fragment is to the right of the center and above it, in cells.
fn off_center(pixel: vec2<f32>) -> vec2<f32> {
    return (vec2(pixel.x, scene.size.y - pixel.y) - scene.middle) / scene.scale;
}

// One corner of a triangle that holds the unit disc.
fn around_disc(vertex: u32) -> vec2<f32> {
    let corner = vertex % 3u;
    return select(vec2(select(1.733, -1.733, corner == 1u), -1.0), vec2(0.0, 2.0), corner == 0u);
}

// How much of a pixel is inside a shape, from how far inside its center is.
fn cover(depth: f32) -> f32 {
    return saturate(depth + 0.5);
}

// From where something of a floor is drawn to that floor's part of the grid.
fn to_grid(position: vec2<f32>, floor: u32) -> vec2<f32> {
    return position - placings[floor].shift - placings[floor].to_plan;
}

// The cell at a position in the grid, or one that is not walkable if that is off the floor.
fn cell_at(position: vec2<f32>, floor: u32) -> Cell {
    let spot = vec2<u32>(clamp(position, vec2(0.0), vec2(f32(scene.width - 1u), 1e6)));
    let cell = min(spot.y, placings[floor].end / scene.width) * scene.width + spot.x;
    return select(placings[floor].first, cell, cell >= placings[floor].first && cell < placings[floor].end);
}
