// The nearest eight of many, in order. Twin of steering/nearest.rs.
//
// Each key has a distance in its high bits, and a place in the index below. They stay in
// registers, since nothing indexes them.

struct Nearest {
    low: vec4<u32>,
    high: vec4<u32>,
}

const NONE_NEAR = Nearest(vec4(NOBODY), vec4(NOBODY));

// `share` is the distance over the farthest that counts.
fn key_of(share: f32, slot: u32) -> u32 {
    return u32(share * f32(NOBODY / (ID_BITS + 1u) - 1u)) * (ID_BITS + 1u) + slot;
}

fn with_key(keys: Nearest, key: u32) -> Nearest {
    return Nearest(
        max(min(keys.low, vec4(key)), vec4(0u, keys.low.xyz)),
        max(min(keys.high, vec4(key)), vec4(keys.low.w, keys.high.xyz)),
    );
}

fn has_any(keys: Nearest) -> bool {
    return keys.low.x != NOBODY;
}

fn first_slot(keys: Nearest) -> u32 {
    return keys.low.x & ID_BITS;
}

// `last` fills the place that comes free.
fn without_first(keys: Nearest, last: u32) -> Nearest {
    return Nearest(vec4(keys.low.yzw, keys.high.x), vec4(keys.high.yzw, last));
}
