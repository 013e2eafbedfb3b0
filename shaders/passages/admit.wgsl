// Opens a lane for each free place of a density limit, on its two sides in turn. Twin of `admit` in
// passages/cpu.rs.

@group(0) @binding(5) var<storage, read_write> passages: array<PassageTally>;
@group(0) @binding(6) var<storage, read_write> slots: array<Slot>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= rules.density_limits * clock.running {
        return;
    }
    let limit = load_density_limit(sections.density_limits, thread.x);
    let tally = rules.openings + thread.x;
    let balance = clamp(passages[tally].balance, -i32(MOST_OWED), i32(MOST_OWED));
    passages[tally].balance = balance;
    let tick = clock.now / rules.tick;
    let first_side = limit.takes_turns & u32((balance > 0) != (tick % TICKS_PER_OFFER == 0u));
    let is_queuing = passages[limit.feeder].count >= limit.queue_from;
    let second_waits = is_queuing && balance < 0;
    for (var nth = 0u; nth < 2u * limit.lanes_per_side; nth++) {
        let side = (nth + first_side) % 2u;
        let slot = limit.first_slot + side * limit.lanes_per_side + nth / 2u;
        let is_spared = nth < 2u && tick % TICKS_PER_WAIT == 0u;
        let has_room = passages[tally].count + i32(nth) < limit.capacity && !(side == 1u && second_waits && !is_spared);
        slots[slot].state = select(NEVER, 0u, has_room);
    }
}
