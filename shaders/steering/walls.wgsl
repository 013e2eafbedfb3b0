// The true outline of the floors, sorted into buckets. Twin of steering/walls.rs.

// From one end to the other, with the floor on its left.
alias Wall = vec4<f32>;

// An item of their section of the store: the header of a bucket, or the bits of a wall.
fn wall_item(index: u32) -> vec4<u32> {
    let at = sections.walls + 4u * index;
    return vec4(word_at(at), word_at(at + 1u), word_at(at + 2u), word_at(at + 3u));
}

// The walls near a position, and the distance within which there is no other.
struct WallList {
    start: u32,
    end: u32,
    clearance: f32,
}

// The direction toward something, and how far off it is.
struct Bearing {
    normal: vec2<f32>,
    distance: f32,
}

fn walls_around(position: vec2<f32>) -> WallList {
    let header = wall_item(bucket_of(position));
    return WallList(header.x, header.y, bitcast<f32>(header.z));
}

fn wall_at(item: u32) -> Wall {
    return bitcast<Wall>(wall_item(item));
}

fn bearing_of(wall: Wall, position: vec2<f32>) -> Bearing {
    let along = wall.zw - wall.xy;
    let offset = wall.xy - position + saturate(dot(position - wall.xy, along) / dot(along, along)) * along;
    let apart = length(offset);
    // So near, only the side is sure. A closed door has floor on both.
    let side = select(-1.0, 1.0, perp_dot(along, position - wall.xy) < 0.0);
    return Bearing(select(side * normalize(perp(along)), offset / max(apart, 1e-3), apart > 1e-3), apart);
}

fn crosses(wall: Wall, origin: vec2<f32>, destination: vec2<f32>) -> bool {
    let sight = destination - origin;
    let along = wall.zw - wall.xy;
    return perp_dot(sight, wall.xy - origin) * perp_dot(sight, wall.zw - origin) <= 0.0
        && perp_dot(along, origin - wall.xy) * perp_dot(along, destination - wall.xy) < 0.0;
}

// The distance to the nearest wall, or less if that is far.
fn room_at(position: vec2<f32>) -> f32 {
    let list = walls_around(position);
    var room = list.clearance;
    for (var item = list.start; item < list.end; item++) {
        room = min(room, bearing_of(wall_at(item), position).distance);
    }
    return room;
}

// Whether no wall stands between two positions.
fn is_clear(origin: vec2<f32>, destination: vec2<f32>) -> bool {
    let apart = distance(origin, destination);
    var covered = 0.0;
    while covered < apart {
        let list = walls_around(origin + (destination - origin) * (covered / apart));
        for (var item = list.start; item < list.end; item++) {
            if crosses(wall_at(item), origin, destination) {
                return false;
            }
        }
        covered += list.clearance;
    }
    return true;
}

// The distance within which a position surely has no wall.
fn open_range(position: vec2<f32>) -> f32 {
    let list = walls_around(position);
    return select(0.0, list.clearance, list.start == list.end);
}
