// Draws the sprites close up, as discs with a heading. Casualties are crosses.

@group(0) @binding(2) var<storage, read> sprites: array<Sprite>;

struct Varying {
    @builtin(position) clip: vec4<f32>,
    // In pixels from the center.
    @location(0) offset: vec2<f32>,
    @location(1) @interpolate(flat) heading: u32,
    @location(2) @interpolate(flat) color: u32,
}

fn radius_of(color: u32) -> f32 {
    return max(pixels_of(color), select(0.0, 4.0 * scene.point, kind_of(color) == FALLEN));
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) squad: u32) -> Varying {
    let sprite = sprites[squad * SQUAD + vertex / 3u];
    let kind = kind_of(sprite.color);
    let reach = radius_of(sprite.color) + select(0.5, 4.0 * scene.point, kind == SELECTED);
    let offset = around_disc(vertex) * select(reach, 0.0, kind == HIDDEN);
    return Varying(to_clip(sprite.position, offset), offset, sprite.heading, sprite.color);
}

@fragment
fn fragment(in: Varying) -> @location(0) vec4<f32> {
    let kind = kind_of(in.color);
    let radius = radius_of(in.color);
    let depth = radius - length(in.offset);
    // It sets in gradually, so that nothing jumps where specks become discs.
    let detail = saturate((radius - f32(LEAST_DISC)) / 2.0);

    // A chevron points the way, and a dark rim parts neighbors.
    let heading = unpack2x16snorm(in.heading);
    let local = vec2(dot(in.offset, heading), abs(dot(in.offset, vec2(-heading.y, heading.x))));
    let chevron = cover(0.1 * radius - 0.707 * abs(local.x + local.y - 0.48 * radius)) * cover(0.55 * radius - local.y);
    let dark = max(chevron * step(0.5, dot(heading, heading)), 1.0 - cover(depth - min(0.1 * radius, scene.point)));
    var color = unpack4x8unorm(in.color).rgb * (1.0 - 0.7 * dark * detail);
    var alpha = cover(depth) * mix(scene.opacity, 1.0, detail);

    if kind == FALLEN {
        let off_diagonal = 0.707 * abs(abs(in.offset.x) - abs(in.offset.y));
        color = vec3(cover(0.2 * radius - off_diagonal) * cover(depth - 0.1 * radius));
        alpha = cover(depth);
    } else if kind == SELECTED {
        color = mix(color, vec3(1.0), cover(-depth - 0.5));
        alpha = max(cover(depth), cover(scene.point - abs(depth + 2.5 * scene.point)));
    }
    return vec4(color * alpha, alpha);
}
