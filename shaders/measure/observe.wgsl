// Adds everyone to the lines that they just crossed and the areas that they are in.

@group(0) @binding(6) var<storage, read> people: array<Person>;
@group(0) @binding(7) var<storage, read> first_mark: array<u32>;
@group(0) @binding(8) var<storage, read> marks: array<Mark>;
@group(0) @binding(9) var<storage, read_write> lines: array<LineTally>;
@group(0) @binding(10) var<storage, read_write> crossed: array<atomic<u32>>;

// How far a person's last step took them along their route. Shuffling sideways in a queue is
// not speed.
fn headway(id: u32) -> i32 {
    let direction = direction_between(people[id].previous, people[id].cell, rules.width);
    let cost = select(STRAIGHT, rules.diagonal_cost, is_diagonal(direction));
    let gain = gain_between(people[id].layer, people[id].previous, people[id].cell);
    return sign(gain) * i32(min(u32(abs(gain)), cost) * length_of(direction) / cost);
}

fn count_once(id: u32, gauge: u32) {
    let index = id * gauge_counts.lines + gauge;
    let bit = 1u << (index % 32u);
    if (atomicOr(&crossed[index / 32u], bit) & bit) == 0u {
        atomicAdd(&lines[gauge].count, 1u);
        atomicMin(&lines[gauge].first, clock.now);
        atomicMax(&lines[gauge].last, clock.now);
    }
}

@compute @workgroup_size(PEOPLE_PER_GROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = person_of(thread.x);
    if id == NOBODY {
        return;
    }
    let cell = people[id].cell;
    for (var index = first_mark[cell]; index != 0u; index = marks[index].next) {
        let mark = marks[index];
        let stepped = people[id].stepped_at == clock.now;
        if mark.across == 0u {
            if people[id].exit == 0u {
                atomicAdd(&areas[mark.gauge].present, 1);
                if stepped {
                    atomicAdd(&areas[mark.gauge].headway, headway(id));
                }
            }
        } else if stepped && has(mark.across, direction_between(cell, people[id].previous, rules.width)) {
            count_once(id, mark.gauge);
        }
    }
}
