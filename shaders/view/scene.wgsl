// What a frame shows. Positions are in cells of the grid, with cells' corners on whole numbers.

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
// For each floor, what takes its cells to where they are drawn, and 1 if it is shown.
@group(0) @binding(10) var<storage, read> placings: array<vec4<f32>>;

fn shade_of(share: f32) -> u32 {
    return u32(saturate(share) * f32(SHADES - 1u) + 0.5);
}

// From a position and an offset in pixels, with y pointing up.
fn to_clip(position: vec2<f32>, pixels: vec2<f32>) -> vec4<f32> {
    return vec4(((position - scene.origin) * scene.scale + pixels) / scene.size * 2.0 - 1.0, 0.0, 1.0);
}

// One corner of a triangle that holds the unit disc.
fn around_disc(vertex: u32) -> vec2<f32> {
    let corner = vertex % 3u;
    return select(vec2(select(1.733, -1.733, corner == 1u), -1.0), vec2(0.0, 2.0), corner == 0u);
}

// The cell at a position, or one that is not walkable if that is off the floor.
fn cell_at(position: vec2<f32>) -> Cell {
    let spot = vec2<u32>(clamp(position, vec2(0.0), vec2(f32(scene.width - 1u), f32(scene.floor_end / scene.width))));
    let cell = spot.y * scene.width + spot.x;
    return select(scene.floor_start, cell, cell >= scene.floor_start && cell < scene.floor_end);
}
