// The state of a run. The twins of these structs, in src/model/layered/state.rs, say what each
// field means.

// A moment or a duration, in tenths of a millisecond.
alias Time = u32;
// How a person behaves for now: the bits that src/model/temperament/mod.rs lists.
alias Mood = u32;

struct Rules {
    features: u32,
    seed: u32,
    width: u32,
    cells: u32,
    people: u32,
    goals: u32,
    to_waiting: u32,
    slowness_start: u32,
    tick: Time,
    diagonal_cost: u32,
    straight_worth: u32,
    diagonal_worth: u32,
    neighbor_cost: u32,
    hazard_cost: u32,
    congestion_cost: u32,
    hazard_sway: i32,
    cohesion: u32,
    company_range: u32,
    may_stay: u32,
    time_gap: Time,
    patience: Time,
    swap_time: Time,
    only_queues_from: Time,
    hurry: u32,
    careful_gap: Time,
    tussle_time: Time,
}

struct Clock {
    now: Time,
    running: u32,
    beats: u32,
}

struct Person {
    cell: Cell,
    layer: u32,
    pace: Time,
    due: Time,
    stepped_at: Time,
    closest: u32,
    progressed_at: Time,
    mood: Mood,
    fate: u32,
    leg: u32,
    company: u32,
}

struct Turn {
    id: u32,
    origin: Cell,
    direction: Direction,
    partner: u32,
    mood: Mood,
}

struct Slot {
    state: u32,
    claim: atomic<u32>,
}

// How many turns this tick has, after the size of a dispatch with a thread for each.
struct RollCall {
    groups_x: u32,
    groups_y: u32,
    groups_z: u32,
    turns: u32,
}

// A RollCall while it is being taken.
struct OpenRollCall {
    groups_x: atomic<u32>,
    groups_y: u32,
    groups_z: u32,
    turns: atomic<u32>,
}
