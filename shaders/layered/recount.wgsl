// After the building has changed: wakes everyone, and counts who can still get out. Twin of
// layered/recount.rs.

@group(0) @binding(5) var<storage, read> usable_sources: array<u32>;

// On foot or by a lift, now or once something opens.
fn can_get_out(id: u32, cell: Cell) -> bool {
    if has_own_goals(id) {
        return people[id].closest != 0u;
    }
    var has_way = has_way_out(people[id].occupant_type, cell);
    for (var index = people[id].leg; uses(LIFTS) && leg_at(index).dwell != NEVER; index++) {
        let leg = leg_at(index);
        has_way |= leg.insists != 0u && leg.visit != NOBODY && leads_from(leg.layer + rules.to_waiting, cell);
    }
    return has_way;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id >= rules.people {
        return;
    }
    let cell = people[id].cell;
    var counts = false;
    if uses(SOURCES) && people[id].status == ARRIVING {
        counts = usable_sources[source_of(id)] != 0u;
        agenda.wake_times[id] = select(NEVER, people[id].due, counts);
    } else if uses(LIFTS) && people[id].status == RIDING {
        counts = true;
    } else if is_inside(id) {
        // Someone in a hazard's core falls in the next tick, which has to run for that.
        let doomed = is_deadly(cell);
        // Whoever is trapped goes on breathing, so the run goes on for them.
        counts = doomed || uses(DOSES) || can_get_out(id, cell);
        // Whoever steers has a turn in every tick, once they have started.
        agenda.wake_times[id] = select(select(people[id].due, min(people[id].due, agenda.wake_times[id]), uses(STEERING)), 0u, doomed);
        // A new plan must not make progress of a step back and forth, or patience would never run out.
        let layer = people[id].layer;
        let starts_anew = !uses(ANY_ANGLE) || distance_at(layer, cell) < distance_at(layer, people[id].closest);
        if starts_anew && !is_dwelling(id) && !has_own_goals(id) {
            people[id].closest = cell;
        }
    }
    if counts {
        atomicAdd(&agenda.counters.walking, 1u);
    }
}
