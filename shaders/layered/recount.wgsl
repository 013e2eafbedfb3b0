// After the building has changed: wakes everyone, and counts who can still get out. Twin of
// layered/recount.rs.

@group(0) @binding(5) var<storage, read> usable_sources: array<u32>;
@group(0) @binding(6) var<storage, read_write> people: array<Person>;
@group(0) @binding(7) var<storage, read_write> alarms: array<Time>;
@group(0) @binding(8) var<storage, read_write> walking: atomic<u32>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id >= rules.people {
        return;
    }
    let cell = people[id].cell;
    var counts = false;
    if people[id].fate == ARRIVING {
        counts = usable_sources[cell] != 0u;
        alarms[id] = select(NEVER, people[id].due, counts);
    } else if people[id].fate == INSIDE {
        // Someone in a hazard's core falls in the next tick, which has to run for that.
        let doomed = is_deadly(cell);
        let has_own_goals = uses(ERRANDS) && people[id].leg == OWN_GOALS;
        if has_own_goals {
            counts = doomed || people[id].closest != UNREACHABLE;
        } else {
            counts = doomed || has_way_out(legs[people[id].leg].fallback, cell);
        }
        // Whoever steers has a turn in every tick, once they have started.
        alarms[id] = select(select(people[id].due, min(people[id].due, alarms[id]), uses(STEERING)), 0u, doomed);
        if people[id].closest != 0u && !has_own_goals {
            people[id].closest = max(distance_at(people[id].layer, cell), 1u);
        }
    }
    if counts {
        atomicAdd(&walking, 1u);
    }
}
