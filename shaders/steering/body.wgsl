// The state that steering adds, and its buckets.

@group(0) @binding(40) var<uniform> steering: Steering;
@group(0) @binding(41) var<storage, read_write> bodies: array<Body>;

// The column and row of the bucket that is nearest to a position.
fn bucket_spot(position: vec2<f32>) -> vec2<u32> {
    return min(vec2<u32>(max(position * steering.bucket_scale, vec2(0.0))), vec2(steering.columns, steering.rows) - 1u);
}

fn bucket_of(position: vec2<f32>) -> u32 {
    let spot = bucket_spot(position);
    return spot.y * steering.columns + spot.x;
}
