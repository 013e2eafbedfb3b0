// Draws the sprites from afar, as plain specks. Casualties are larger, and white.

@group(0) @binding(2) var<storage, read> sprites: array<Sprite>;

// A smaller speck is drawn this large, in pixels, and fainter.
const SMALLEST = 0.7;

struct Varying {
    @builtin(position) clip: vec4<f32>,
    // In pixels from the center, and then the radius at which it has faded out.
    @location(0) offset: vec3<f32>,
    @location(1) @interpolate(flat) color: vec4<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) squad: u32) -> Varying {
    let sprite = sprites[squad * SQUAD + vertex / 3u];
    let kind = kind_of(sprite.color);
    let radius = pixels_of(sprite.color);
    var reach = max(radius, SMALLEST) + 0.5;
    var color = vec4(unpack4x8unorm(sprite.color).rgb, 1.0) * scene.opacity * saturate(2.0 * radius / SMALLEST);
    if kind == FALLEN {
        reach = max(reach, 2.5 * scene.point);
        color = vec4(1.0);
    }
    let offset = around_disc(vertex) * select(reach, 0.0, kind == HIDDEN || color.a == 0.0);
    return Varying(to_clip(sprite.position, offset), vec3(offset, reach), color);
}

@fragment
fn fragment(in: Varying) -> @location(0) vec4<f32> {
    return in.color * saturate(in.offset.z - length(in.offset.xy));
}
