// Each patch turns its census into the maps. Twin of `digest` in maps/cpu.rs.

@group(0) @binding(0) var<uniform> clock: Clock;
@group(0) @binding(1) var<storage, read_write> censuses: array<Histogram>;
@group(0) @binding(2) var<storage, read_write> memories: array<Memory>;
@group(0) @binding(3) var<storage, read_write> patches: array<Patch>;
@group(0) @binding(4) var<storage, read_write> records: array<Record>;

fn scaled(counts: Histogram, factor: u32, divisor: u32) -> Histogram {
    return Histogram(
        counts[0] / divisor * factor,
        counts[1] / divisor * factor,
        counts[2] / divisor * factor,
        counts[3] / divisor * factor,
        counts[4] / divisor * factor,
    );
}

fn joined(a: Histogram, b: Histogram) -> Histogram {
    return Histogram(a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4]);
}

// Eq. 3 to 5. Returns how much the patch remembers.
fn update_maps(index: u32, counts: Histogram) -> u32 {
    let before = memories[index];
    let recent = joined(scaled(before.recent, RECENT - 1u, RECENT), scaled(counts, PERSON, 1u));
    let past = joined(scaled(before.past, map_rules.retention, FULL_RETENTION), scaled(before.recent, 1u, RECENT));
    memories[index] = Memory(recent, past);

    let all = joined(recent, past);
    let trust = trust_in(min(total_of(recent), total_of(past)) / RECENT);
    let surprise = divergence_of(shares_of(past), shares_of(recent), trust);
    let entropy = entropy_of(shares_of(all)) * min(total_of(all), QUORUM) / QUORUM;
    let disorder = map_rules.entropy_weight * entropy;
    let shock = (UNIT - map_rules.entropy_weight) * surprise;
    patches[index].entropy = entropy;
    patches[index].surprise = surprise;
    patches[index].blend = (disorder + shock) / UNIT;
    if uses(TEMPERAMENT) {
        patches[index].drive = square_root(disorder + shock);
        patches[index].wariness = square_root(disorder - min(shock, disorder));
    }
    return total_of(all);
}

fn note(index: u32, people: u32, strides: u32, distance: u32) {
    let record = &records[index];
    (*record).most_surprise = max((*record).most_surprise, patches[index].surprise);
    if people == 0u {
        return;
    }
    (*record).most_people = max((*record).most_people, people);
    (*record).last_occupied = clock.now;
    (*record).person_seconds += people;
    (*record).seconds_occupied += 1u;
    (*record).seconds_alone += u32(people == 1u);
    (*record).seconds_dense += u32(people > patches[index].dense_above);
    (*record).strides += strides;
    (*record).distance = add((*record).distance, i32(distance));
    (*record).entropy = add((*record).entropy, i32(people * patches[index].entropy));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let index = thread.x;
    if clock.running == 0u || index >= map_rules.patches || patches[index].floor == 0u {
        return;
    }
    var counts = censuses[index];
    let newcomers = counts[4][NEWCOMERS - STANDING];
    let distance = counts[4][DISTANCE - STANDING];
    let struck = counts[4][STRUCK - STANDING];
    counts[4] = vec4(counts[4].x + struck, 0u, 0u, 0u);
    let strides = total_of(counts) - struck;
    patches[index].people = strides + newcomers;
    if strides + newcomers + struck + records[index].remembered == 0u {
        return;
    }
    censuses[index] = Histogram();
    records[index].remembered = update_maps(index, counts);
    if map_rules.start <= clock.now && clock.now <= map_rules.end {
        note(index, strides + newcomers, strides, distance);
    }
}
