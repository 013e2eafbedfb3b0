// Draws the sprites in 3D, upright and facing the viewer: from afar as a wedge, and close up with a head.
// Casualties lie flat, and are white.

@group(0) @binding(2) var<storage, read> sprites: array<Sprite>;

struct Varying {
    @builtin(position) clip: vec4<f32>,
    // In pixels from the feet.
    @location(0) offset: vec2<f32>,
    @location(1) @interpolate(flat) color: u32,
}

// Half the width of the shoulders, and the height, in pixels.
fn size_of(color: u32) -> vec2<f32> {
    let radius = max(1.15 * pixels_of(color), 0.55);
    if kind_of(color) == FALLEN {
        return vec2(max(1.6 * radius, 2.0 * scene.point), 0.5);
    }
    return vec2(radius, max(BODY_HEIGHT / scene.cell_size * scene.scale * scene.up.z, 1.6));
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) squad: u32) -> Varying {
    let sprite = sprites[squad * SQUAD + vertex / 3u];
    let size = size_of(sprite.color);
    // The triangle stands on its tip.
    let corner = -around_disc(vertex);
    var offset = vec2(0.8 * size.x * corner.x, max(size.y, 2.0 * size.x) * (corner.y + 2.0) / 3.0);
    if uses(CLOSE_UP) {
        offset = vec2(1.05 * (size.x + 1.5) * corner.x, size.y / 2.0 + (size.y / 2.0 + size.x + 1.5) * corner.y);
    }
    offset *= f32(kind_of(sprite.color) != HIDDEN);
    var clip = to_clip_in_space(vec3(sprite.position, sprite.elevation * scene.stretch), offset);
    // Each part is as deep as the front of an upright body is there.
    clip.z -= (offset.y / scene.up.z * scene.toward.z + size.x / scene.up.z) / scene.scale * scene.depth_scale;
    return Varying(clip, offset, sprite.color);
}

@fragment
fn fragment(in: Varying) -> @location(0) vec4<f32> {
    let kind = kind_of(in.color);
    let size = size_of(in.color);
    let paint = select(unpack4x8unorm(in.color).rgb, vec3(1.0), kind != WALKER);
    if !uses(CLOSE_UP) {
        return vec4(paint * (0.5 + 0.6 * saturate(in.offset.y / size.y)), 1.0);
    }
    // The body widens from the feet to the shoulders.
    let along = saturate((in.offset.y - 0.08 * size.y) / (0.6 * size.y));
    let girth = size.x * mix(0.55, 1.0, along);
    let off_body = in.offset - vec2(0.0, size.y * (0.08 + 0.6 * along));
    let off_head = in.offset - vec2(0.0, 0.93 * size.y);
    let in_head = select(0.6 * size.x - length(off_head), -1.0, kind == FALLEN);
    let in_body = girth - length(off_body);
    let alpha = cover(max(in_head, in_body));
    if alpha < 0.35 {
        discard;
    }
    let slope = select(off_body / girth, off_head / (0.6 * size.x), in_head > 0.0);
    let light = dot(vec3(slope, sqrt(saturate(1.0 - dot(slope, slope)))), vec3(-0.35, 0.45, 0.82));
    let color = select(paint * mix(0.7, 1.0, along), mix(paint, vec3(1.0), 0.3), in_head > 0.0);
    return vec4(color * (0.4 + 0.65 * saturate(light)) * alpha, alpha);
}
