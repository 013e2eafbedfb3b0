// Draws the slabs, walls and stairs in 3D, and notes which floor each sample shows.

struct Varying {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat) color: u32,
    @location(1) @interpolate(flat) floor: u32,
}

struct Sample {
    @location(0) color: vec4<f32>,
    @location(1) floor: u32,
}

@vertex
fn vertex(@location(0) position: vec4<f32>, @location(1) color: u32, @builtin(instance_index) floor: u32) -> Varying {
    return Varying(to_clip_in_space(vec3(position.xy, position.z * scene.stretch + position.w), vec2(0.0)), color, floor);
}

@fragment
fn fragment(in: Varying) -> Sample {
    return Sample(unpack4x8unorm(in.color), in.floor);
}
