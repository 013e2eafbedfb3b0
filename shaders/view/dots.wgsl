// Draws the sprites from so far that each is a single pixel. That takes a third of the vertices that specks do.

@group(0) @binding(2) var<storage, read> sprites: array<Sprite>;

struct Varying {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat) color: vec4<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) id: u32) -> Varying {
    let color = sprites[id].color;
    // About as bright as a speck of the same size is in all.
    let alpha = scene.opacity * saturate(5.0 * pixels_of(color));
    let out_of_view = vec4(2.0, 2.0, 0.0, 1.0);
    return Varying(select(out_of_view, to_clip(sprites[id].position, vec2(0.0)), alpha > 0.0), vec4(unpack4x8unorm(color).rgb, 1.0) * alpha);
}

@fragment
fn fragment(in: Varying) -> @location(0) vec4<f32> {
    return in.color;
}
