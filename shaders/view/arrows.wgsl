// Draws which way a path layer leads, on every so many cells.

@group(0) @binding(2) var<storage, read> route: array<u32>;
@group(0) @binding(3) var plan: texture_2d<f32>;

struct Varying {
    @builtin(position) clip: vec4<f32>,
    // In pixels from the middle of the arrow, which points along x.
    @location(0) offset: vec2<f32>,
}

// Half an arrow's length, in points.
const REACH = 7.0;

@vertex
fn vertex(@builtin(vertex_index) vertex: u32) -> Varying {
    let stride = f32(scene.arrow_stride);
    let nth = vec2<f32>(spot_of(vertex / 3u, scene.arrow_columns));
    let first = floor((scene.center.xy - scene.middle / scene.scale) / stride);
    let position = (first + nth) * stride + 0.5;
    let pixel = (to_clip(position, vec2(0.0)).xy * vec2(0.5, -0.5) + 0.5) * scene.size;
    let marks = textureLoad(plan, vec2<u32>(clamp(pixel, vec2(0.0), scene.size - 1.0)), 0);
    let word = route[cell_at(to_grid(position, u32(marks.b)), u32(marks.b))];
    let has_arrow = marks.r > 0.5 && word != UNREACHABLE && (word & 0xffu) != 0u;
    let angle = f32((word & 0xffu) - 1u) * radians(360.0) / f32(BEARINGS);
    let offset = around_disc(vertex) * select(0.0, (REACH + 2.0) * scene.point, has_arrow);
    return Varying(to_clip(position, mat2x2(cos(angle), sin(angle), -sin(angle), cos(angle)) * offset), offset);
}

fn distance_to(at: vec2<f32>, start: vec2<f32>, end: vec2<f32>) -> f32 {
    let along = end - start;
    return distance(at, start + along * saturate(dot(at - start, along) / dot(along, along)));
}

@fragment
fn fragment(in: Varying) -> @location(0) vec4<f32> {
    let at = vec2(in.offset.x, abs(in.offset.y)) / scene.point;
    let tip = vec2(REACH, 0.0);
    let apart = min(distance_to(at, -tip, tip), distance_to(at, tip - vec2(4.5, -3.2), tip)) * scene.point;
    // White, with a dark edge that sets it off from light colors.
    return vec4(vec3(0.85 * saturate(0.6 * scene.point + 0.5 - apart)), 0.85 * saturate(scene.point + 0.6 - apart));
}
