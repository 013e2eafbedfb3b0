// Folds this tick's counts into each area's totals.

fn add(sum: Sum, term: i32) -> Sum {
    let low = sum.low + bitcast<u32>(term);
    return Sum(low, sum.high + u32(low < sum.low) - u32(term < 0));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if clock.running == 0u || thread.x >= gauge_counts.areas {
        return;
    }
    let area = &areas[thread.x];
    let present = atomicLoad(&(*area).present);
    let headway = atomicExchange(&(*area).headway, 0);
    if (*area).start < clock.now && clock.now <= (*area).end {
        (*area).ticks += 1u;
        (*area).most_present = max((*area).most_present, present);
        (*area).total_present = add((*area).total_present, present);
        (*area).total_headway = add((*area).total_headway, headway);
    }
}
