// The layered model's soft layers, as a pull on someone who steers. Twin of steering/sway.rs.

// The way down those layers, where the pull of the route has the length 1.
fn sway_of(id: u32) -> vec2<f32> {
    let person = people[id];
    var outlook = Outlook();
    outlook.frustration = (clock.now - min(person.progressed_at, clock.now)) / rules.patience;
    outlook.mood = person.mood;
    outlook.stranded = !has_own_goals(id) && (!leads_from(person.layer, person.cell) || person.layer >= rules.goals);
    outlook.depth = depth_of(trough_at(person.cell, HAZARDS));
    outlook.congested = (trough_at(person.cell, CONGESTIONS) & CORE) != 0u;
    if uses(COMPANY) && person.closest != 0u {
        outlook.pull = pull_on(id, person.cell, person.layer, select(0u, ID_BITS, is(CROWDED)));
    }
    let route = normalize_or(body.aim - body.position, ZERO);
    var from_troughs = ZERO;
    var from_others = ZERO;
    for (var direction = 1u; direction < 8u; direction += 2u) {
        let offset = vec2<f32>(offset_of(direction));
        let stride = offset / f32(2u * STEP_WORTH);
        if uses(TROUGHS) && has(terrain[person.cell], direction) {
            let cell = neighbor(person.cell, direction, rules.width);
            let rise = congestion_layer(outlook, cell) - congestion_layer(outlook, person.cell);
            from_troughs -= stride * f32(hazard_layer(outlook, cell) + rise);
        }
        let path = i32(-dot(route, offset) * f32(STEP_WORTH));
        let cost = company_layer(outlook.pull, direction, path) + lean_layer(outlook, direction);
        from_others -= stride * f32(cost >> fade(outlook));
    }
    // Only a trough turns anyone back.
    return from_troughs + at_most(from_others, 1.0);
}
