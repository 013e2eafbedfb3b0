// Colors the plan as it is seen from above.

@group(0) @binding(2) var plan: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4<f32> {
    return vec4(2.0 * around_disc(vertex), 0.0, 1.0);
}

@fragment
fn fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let marks = textureLoad(plan, vec2<u32>(pixel.xy), 0);
    let position = scene.center.xy + off_center(pixel.xy);
    var color = backdrop(position);
    if marks.r > 0.0 {
        color = mix(color, ground_color(unpack4x8unorm(FLOOR_COLOR).rgb, position, u32(marks.b)), saturate(marks.r));
    }
    return vec4(mix(color, unpack4x8unorm(WALL_COLOR).rgb, saturate(marks.g) * scene.wall_strength), 1.0);
}
