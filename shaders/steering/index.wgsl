// What the kernels that sort people by bucket share. Their twin is steering/index.rs.

// What counting found out about a person.
struct Place {
    // NOBODY unless they are inside.
    bucket: u32,
    // How many were counted in that bucket before them.
    rank: u32,
    is_awake: u32,
}

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<storage, read> people: array<Person>;
// How many people are in each bucket. It is 0 between ticks.
@group(0) @binding(3) var<storage, read_write> counts: array<atomic<u32>>;
@group(0) @binding(4) var<storage, read_write> places: array<Place>;
// How many people each chunk of buckets has, and later how many those before it have.
@group(0) @binding(5) var<storage, read_write> chunks: array<u32>;
// Where each bucket starts.
@group(0) @binding(6) var<storage, read_write> buckets: array<u32>;
// The ids by bucket, in whatever order the atomics gave.
@group(0) @binding(7) var<storage, read_write> unordered: array<u32>;

// With a spare bucket, whose start is the end of the last.
fn chunk_count() -> u32 {
    return steering.columns * steering.rows / CHUNK + 1u;
}
