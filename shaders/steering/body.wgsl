// The state that steering adds. The twins of these structs, in src/model/steering/body.rs and
// index.rs, say what each field means.

struct Steering {
    cell_size: f32,
    tick: f32,
    bucket_scale: f32,
    columns: u32,
    rows: u32,
    widest: f32,
    wall_reach: f32,
    time_gap: f32,
    careful_gap: f32,
    patience: f32,
    beat: u32,
    plan_interval: Time,
    look_interval: Time,
    is_adaptive: u32,
    top_speed: f32,
    space_time_planning: u32,
    finish: u32,
    epoch: u32,
}

struct Body {
    position: vec2<f32>,
    before: vec2<f32>,
    velocity: vec2<f32>,
    heading: vec2<f32>,
    command: vec2<f32>,
    aim: vec2<f32>,
    way: vec2<f32>,
    sway: vec2<f32>,
    dodge: vec2<f32>,
    radius: f32,
    beyond: f32,
    tempo: f32,
    strain: f32,
    give: f32,
    headway: f32,
    energy: f32,
    acceleration: f32,
    collisions: u32,
    mode: u32,
    flags: u32,
    plan_at: Time,
    look_at: Time,
    react_at: Time,
    plead_at: Time,
    purpose: u32,
    node: u32,
    maneuver: u32,
    deadline: Time,
    threat: u32,
    seen: u32,
    link: Cell,
}

struct Node {
    position: vec2<f32>,
    extent: vec2<f32>,
    goal: u32,
    tempo: f32,
    time: Time,
    wait: Time,
}

struct Neighbor {
    position: vec2<f32>,
    before: vec2<f32>,
    velocity: vec2<f32>,
    way: vec2<f32>,
    radius: f32,
    give: f32,
    beyond: f32,
    id: u32,
    mood: Mood,
    mode: u32,
    layer: u32,
    is_awake: u32,
}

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
