// Random numbers as a hash of seed, person, time and purpose. Twin of agents/chance.rs.

// Chris Wellons's lowbias32.
fn hash(value: u32) -> u32 {
    var x = (value ^ (value >> 16u)) * 0x7feb352du;
    x = (x ^ (x >> 15u)) * 0x846ca68bu;
    return x ^ (x >> 16u);
}

// The id takes 21 bits of a word, and the purpose those below and above it.
fn roll(id: u32, purpose: u32) -> u32 {
    return hash(hash(rules.seed ^ hash(clock.now)) ^ (((purpose >> 2u) << 23u) | (id << 2u) | (purpose & 3u)));
}

// A number for each of four directions.
fn tie_breaks_of(draw: u32, ways: vec4<Direction>) -> vec4<u32> {
    return vec4(hash(draw ^ ways.x), hash(draw ^ ways.y), hash(draw ^ ways.z), hash(draw ^ ways.w));
}

// A rank for claims that is random, new in every tick, unique, and never 0.
fn priority_of(id: u32, mood: Mood) -> u32 {
    let rank = (roll(id, FOR_CLAIM) & ~ID_BITS) | (id + 1u);
    if uses(TEMPERAMENT) {
        return (rank & ~PUSHED) | select(0u, PUSHED, (mood & PUSHING) != 0u);
    }
    return rank;
}
