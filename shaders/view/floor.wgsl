// Marks the pixels whose centers are walkable, in the red channel of the plan. The blue one says on which floor.

struct Varying {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat) floor: u32,
}

@vertex
fn vertex(@location(0) position: vec2<f32>, @builtin(instance_index) floor: u32) -> Varying {
    return Varying(to_clip(position + placings[floor].shift, vec2(0.0)), floor);
}

@fragment
fn fragment(in: Varying) -> @location(0) vec4<f32> {
    return vec4(1.0, 0.0, f32(in.floor), 0.0);
}
