// Folds this tick's counts into each area's totals.

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if clock.running == 0u || thread.x >= gauge_counts.areas {
        return;
    }
    let area = &areas[thread.x];
    let present = atomicLoad(&(*area).present);
    let headway = atomicExchange(&(*area).headway, 0);
    let entropy = atomicExchange(&(*area).entropy, 0);
    let surprise = atomicExchange(&(*area).surprise, 0u);
    if present > 0 {
        (*area).cleared_at = clock.now + rules.tick;
    }
    if (*area).start < clock.now && clock.now <= (*area).end {
        (*area).ticks += 1u;
        (*area).most_present = max((*area).most_present, present);
        (*area).total_present = add((*area).total_present, present);
        (*area).total_headway = add((*area).total_headway, headway);
        (*area).polled = add((*area).polled, select(0, present, clock.now % SECOND == 0u));
        (*area).total_entropy = add((*area).total_entropy, entropy);
        (*area).most_surprise = max((*area).most_surprise, surprise);
    }
}
