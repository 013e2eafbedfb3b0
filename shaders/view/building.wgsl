// Colors the building as it is seen in 3D, and gives its depth to those who are drawn after it.

// Its alpha is the share of a pixel that people can walk on.
@group(0) @binding(2) var solid_colors: texture_2d<f32>;
@group(0) @binding(11) var solid_floors: texture_multisampled_2d<u32>;
@group(0) @binding(12) var solid_depths: texture_depth_multisampled_2d;

struct Fragment {
    @location(0) color: vec4<f32>,
    @builtin(frag_depth) depth: f32,
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4<f32> {
    return vec4(2.0 * around_disc(vertex), 0.0, 1.0);
}

@fragment
fn fragment(@builtin(position) pixel: vec4<f32>) -> Fragment {
    let texel = vec2<u32>(pixel.xy);
    let solid = textureLoad(solid_colors, texel, 0);
    let depth = textureLoad(solid_depths, texel, 0);
    let offset = off_center(pixel.xy);
    let on_screen = scene.center.xyz + offset.x * scene.right.xyz + offset.y * scene.up.xyz;
    var color = solid.rgb;
    if depth == 1.0 {
        // The line of sight goes on to the plane of the underlay.
        let rise = placings[scene.underlay_floor].elevation * scene.stretch - on_screen.z;
        color += backdrop(on_screen.xy + scene.toward.xy * rise / scene.toward.z) - unpack4x8unorm(OUTSIDE_COLOR).rgb;
    } else if solid.a > 0.0 && (OVERLAY != SHOW_NOTHING || uses(UNDERLAY)) {
        let position = on_screen.xy + scene.toward.xy * (0.5 - depth) / scene.depth_scale;
        color = mix(color, ground_color(color, position, textureLoad(solid_floors, texel, 0).r), solid.a);
    }
    return Fragment(vec4(color, 1.0), depth);
}
