// Draws smoke in 3D, as gray sheets above each floor.

@group(0) @binding(2) var<storage, read> extinction: array<u32>;

// In meters: the height of the lowest sheet, and how far apart they are.
const LOWEST = 1.2;
const SPACING = 0.6;
// Each dims as this many meters of the smoke would, up to 1/m. The truth would hide everyone in it.
const THICKNESS = 0.3;

struct Varying {
    @builtin(position) clip: vec4<f32>,
    // In the grid.
    @location(0) position: vec2<f32>,
    @location(1) @interpolate(flat) floor: u32,
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) floor: u32) -> Varying {
    let corner = vertex % 3u + vertex % 6u / 3u;
    let position = placings[floor].corner + vec2(f32(corner % 2u), f32(corner / 2u)) * placings[floor].size;
    let height = placings[floor].elevation * scene.stretch + (LOWEST + SPACING * f32(vertex / 6u)) / scene.cell_size;
    return Varying(to_clip_in_space(vec3(position + placings[floor].to_plan, height), vec2(0.0)), position, floor);
}

fn extinction_at(position: vec2<f32>, floor: u32) -> f32 {
    return f32(extinction[min(cell_at(position, floor), arrayLength(&extinction) - 1u)]) / f32(UNIT);
}

@fragment
fn fragment(in: Varying) -> @location(0) vec4<f32> {
    let alpha = 1.0 - exp(-THICKNESS * min(extinction_at(in.position, in.floor), 1.0));
    return vec4(vec3(0.66, 0.66, 0.68) * alpha, alpha);
}
