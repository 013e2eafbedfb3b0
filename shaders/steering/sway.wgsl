// The layered model's soft layers, as a pull on someone who steers. Twin of steering/sway.rs.

fn has_room(way: vec2<f32>) -> bool {
    return is_clear(body.position, body.position + normalize(way) * SPREAD_ROOM);
}

// Across the route and down the density, where no wall is in the way. In a doorway that would only
// steer people into its jambs.
fn spread_of(id: u32, route: vec2<f32>) -> vec2<f32> {
    let push = perp_dot(route, vec2<f32>(unpack_halves(people[id].thinning))) * SPREAD / 256.0;
    let side = perp(route) * clamp(push, -MOST_SPREAD, MOST_SPREAD);
    let spreads = uses(ANY_ANGLE) && !has_own_goals(id) && !is_dwelling(id) && push != 0.0;
    return select(ZERO, side, spreads && has_room(side) && has_room(route + side));
}

// The way down those layers, where the pull of the route has the length 1.
fn sway_of(id: u32) -> vec2<f32> {
    let person = people[id];
    var outlook = Outlook();
    outlook.frustration = waited(id) / rules.patience;
    outlook.mood = person.mood;
    outlook.stranded = !has_own_goals(id) && (!leads_from(person.layer, person.cell) || person.layer >= rules.goals);
    outlook.depth = depth_of(trough_at(person.cell, HAZARDS));
    outlook.congested = (trough_at(person.cell, CONGESTIONS) & CORE) != 0u;
    if uses(COMPANY) && !is_dwelling(id) {
        outlook.pull = pull_on(id, person.cell, person.layer, select(0u, ID_BITS, is(CROWDED)));
    }
    let route = normalize_or(body.aim - body.position, ZERO);
    var from_places = ZERO;
    var from_others = ZERO;
    for (var direction = 1u; direction < 8u; direction += 2u) {
        let offset = vec2<f32>(offset_of(direction));
        let stride = offset / f32(2u * STEP_WORTH);
        if has(terrain_at(person.cell), direction) {
            let cell = neighbor(person.cell, direction, rules.width);
            from_places -= stride * f32(place_layers(outlook, cell) - place_layers(outlook, person.cell));
        }
        let path = i32(-dot(route, offset) * f32(STEP_WORTH));
        let cost = company_layer(outlook.pull, direction, path) + lean_layer(outlook, direction);
        from_others -= stride * f32(cost >> fade(outlook));
    }
    // Only a place turns anyone back.
    return from_places + at_most(from_others, 1.0) + spread_of(id, route);
}
