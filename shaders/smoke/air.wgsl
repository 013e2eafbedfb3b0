// The air of a cell, and how it slows people. Twin of src/model/smoke/mod.rs.

fn air_sample_of(cell: Cell) -> u32 {
    return word_at(sections.air_samples_of + cell);
}

fn air_at(cell: Cell) -> Air {
    return load_air(sections.air_samples, air_sample_of(cell));
}

// The time of a step out of a cell, for someone who takes `pace` in clean air.
fn slowed_by_smoke(pace: Time, cell: Cell) -> Time {
    if !uses(SMOKE) {
        return pace;
    }
    let air = air_at(cell);
    var slowed = pace + min(pace, LONGEST_PACE) * air.delay / UNIT;
    if air.speed_loss != 0u {
        let speed = RATE_SCALE / slowed;
        slowed = RATE_SCALE / max(speed - min(speed, air.speed_loss), min(speed, rules.groping_speed));
    }
    return max(min(slowed, LONGEST_PACE), pace);
}
