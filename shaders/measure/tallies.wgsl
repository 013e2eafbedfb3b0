// What measuring keeps. The twins of these structs, in src/model/measure/mod.rs, say what each
// field means.

struct GaugeCounts {
    lines: u32,
    areas: u32,
}

struct Mark {
    gauge: u32,
    across: u32,
    next: u32,
}

struct LineTally {
    count: atomic<u32>,
    first: atomic<Time>,
    last: atomic<Time>,
}

struct AreaTally {
    start: Time,
    end: Time,
    present: atomic<i32>,
    headway: atomic<i32>,
    ticks: u32,
    most_present: i32,
    total_present: Sum,
    total_headway: Sum,
    entropy: atomic<i32>,
    surprise: atomic<u32>,
    polled: Sum,
    total_entropy: Sum,
    most_surprise: u32,
}

@group(0) @binding(5) var<uniform> gauge_counts: GaugeCounts;
@group(0) @binding(6) var<storage, read_write> areas: array<AreaTally>;
