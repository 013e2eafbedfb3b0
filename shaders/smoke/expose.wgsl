// Everyone inside breathes the air of their cell. Whoever is overcome gets a turn, in which they fall. Twin of
// `expose` in src/model/smoke/mod.rs.

@group(0) @binding(5) var<storage, read_write> exposures: array<Exposure>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id >= rules.people * clock.running || !is_inside(id) {
        return;
    }
    let air = air_at(people[id].cell);
    var exposure = exposures[id];
    exposure.toxic_dose = min(exposure.toxic_dose + air.toxic_rate, FULL_DOSE);
    exposure.heat_dose = min(exposure.heat_dose + air.heat_rate, FULL_DOSE);
    let aset = word_at(sections.asets + air_sample_of(people[id].cell));
    if aset != NEVER {
        // They may stay for up to a second.
        exposure.margin = min(exposure.margin, i32(aset) - i32(clock.now + SECOND));
    }
    exposures[id] = exposure;
    if max(exposure.toxic_dose, exposure.heat_dose) >= FULL_DOSE {
        agenda.wake_times[id] = clock.now;
    }
}
