// Marks the pixels whose centers are walkable, in the red channel of the plan.

@vertex
fn vertex(@location(0) position: vec2<f32>, @builtin(instance_index) floor: u32) -> @builtin(position) vec4<f32> {
    return to_clip(position + placings[floor].xy, vec2(0.0));
}

@fragment
fn fragment() -> @location(0) vec4<f32> {
    return vec4(1.0, 0.0, 0.0, 0.0);
}
