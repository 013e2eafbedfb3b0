// Draws a strip along each side of every wall. Its red corrects the floor's hard edge to the share
// of the pixel that is walkable, so that walls thinner than a pixel do not shimmer. Its green is
// the line of the wall.

struct Varying {
    @builtin(position) clip: vec4<f32>,
    // In pixels from the wall.
    @location(0) distance: f32,
}

@vertex
fn vertex(@location(0) position: vec2<f32>, @location(1) outward: vec2<f32>, @builtin(instance_index) floor: u32) -> Varying {
    let reach = scene.point + 0.5;
    return Varying(to_clip(position + placings[floor].shift, outward * reach), length(outward) * reach);
}

// The strip on the floor's side faces the front.
@fragment
fn fragment(in: Varying, @builtin(front_facing) on_floor: bool) -> @location(0) vec4<f32> {
    let near = saturate(1.0 - in.distance);
    return vec4(select(0.5, -0.5, on_floor) * near * near, saturate(0.65 * scene.point + 0.5 - in.distance), 0.0, 0.0);
}
