// Short-term planning: the aim is the farthest point of the route up to which all of it is in
// sight (Fig. 3). Twin of steering/plan.rs.

// Section 5.3: 3.75 s within 5 m of the aim, and longer the farther off that is.
fn interval() -> Time {
    let seconds = 3.75 + 0.25 * max(distance(body.position, body.aim) - 5.0, 0.0);
    return steering.is_adaptive * u32(seconds * f32(SECOND)) + (1u - steering.is_adaptive) * steering.plan_interval;
}

fn sees(cell: Cell) -> bool {
    return is_clear(body.position, center_of(cell));
}

// The move that gains the most for its length. A straight and a diagonal one take turns: so as to
// keep the `offset` from the route's true line small or, without routes at any angle, where they are alike.
fn way_down(layer: u32, cell: Cell, nth: u32, offset: ptr<function, i32>) -> Direction {
    let distances = distances_around(layer, cell);
    let moves = moves_for(layer, cell);
    let course = course_alone(distances, moves, *offset);
    let ease = ease_at(cell);
    var best = STAY;
    var most = -0x7fffffff;
    for (var rest = moves; rest != 0u; rest &= rest - 1u) {
        let direction = firstTrailingBit(rest);
        let there = distance_at(layer, destination_of(cell, direction, rules.width));
        let drop = distances.here - min(distances.here, there);
        let bonus = bonus_of(course, on_the_floor(direction));
        let gain = select(i32(min(drop, MOST_GAIN)), gain_of(distances.here, there, ease) + bonus, uses(ANY_ANGLE));
        let is_turn = u32(is_diagonal(direction)) == nth % 2u;
        let worth = 2 * gain * i32(select(DIAGONAL, STRAIGHT, is_diagonal(direction))) + i32(is_turn);
        if drop > 0u && worth > most {
            best = direction;
            most = worth;
        }
    }
    *offset = after(course, best).y;
    return best;
}

fn aim_down_layer(layer: u32, own: Cell, most: u32) {
    var lookahead = most;
    var cell = own;
    var taken = 0u;
    var offset = 0;
    flag(LAST_AIM | HELD, false);
    body.link = 0u;
    for (var nth = 0u; nth < lookahead; nth++) {
        let direction = way_down(layer, cell, nth, &offset);
        if direction == STAY || direction == CROSS {
            flag(LAST_AIM, true);
            flag(HELD, nth == 0u);
            body.link = select(0u, cell, direction == CROSS);
            break;
        }
        let next = neighbor(cell, direction, rules.width);
        // A shortcut could lead through what the route bends around.
        if trough_at(next, HAZARDS) != 0u {
            lookahead = min(lookahead, nth + SHORT_LOOKAHEAD);
        }
        taken |= 1u << direction;
        let bends = nth >= SHORT_LOOKAHEAD && countOneBits(taken) > 2u;
        if bends || !sees(next) {
            break;
        }
        cell = next;
    }
    if cell == own && !is(LAST_AIM) {
        // A corner hides the very next cell.
        for (var rest = steps_of(moves_for(layer, own)); rest != 0u; rest &= rest - 1u) {
            let next = neighbor(own, firstTrailingBit(rest), rules.width);
            if distance_at(layer, next) < distance_at(layer, cell) && sees(next) {
                cell = next;
            }
        }
    }
    body.aim = center_of(cell);
    body.beyond = f32(distance_at(layer, own)) / f32(STRAIGHT << fine_bits()) * steering.cell_size;
}

// Whether the straight way to the aim leads against no one-way zone or restriction, and through nothing that the
// route keeps out of, such as a fire or someone else's exit.
fn is_sound(layer: u32, own: Cell) -> bool {
    let offset = body.aim - body.position;
    let direction = direction_toward(vec2<i32>(64.0 * offset));
    let cells = u32(length(offset) / steering.cell_size);
    let leeway = (SHORT_LOOKAHEAD * STRAIGHT) << fine_bits();
    let farthest = min(distance_at(layer, own), UNREACHABLE - leeway) + leeway;
    for (var nth = 0u; nth < cells; nth++) {
        let spot = vec2<u32>((body.position + offset * (f32(nth) / f32(cells))) / steering.cell_size);
        let cell = spot.y * rules.width + spot.x;
        let is_barred = uses(ONE_WAYS | RESTRICTIONS) && has(properties_of(terrain_at(cell)).barred | restrictions_on(layer, terrain_at(cell)), direction);
        if is_barred || (distance_at(layer, cell) > farthest && (terrain_at(cell) & WALKABLE) != 0u) {
            return false;
        }
    }
    return true;
}

// Whether a wall hides someone's spot before a stage. They then follow the path layer around it.
fn is_screened_off(id: u32) -> bool {
    let spot = people[id].closest;
    return uses(VENUES) && people[id].status == WATCHING && distance_at(people[id].layer, people[id].cell) > distance_at(people[id].layer, spot) && !sees(spot);
}

fn choose_aim(id: u32) {
    let is_balked = is(BALKED);
    flag(URGENT | LAST_AIM | HELD | IDLE, false);
    body.link = 0u;
    if has_own_goals(id) {
        aim_along_route(is_balked);
    } else if is_dwelling(id) && !is_screened_off(id) {
        let spot = people[id].closest;
        let strolls = distance(body.position, center_of(spot)) > select(3.0, 1.5, has_place(id)) * body.radius && body.strain < steering.patience && sees(spot);
        body.aim = select(body.position, center_of(spot), strolls);
        flag(IDLE, !strolls);
    } else if leads_from(people[id].layer, people[id].cell) {
        if !is_balked {
            aim_down_layer(people[id].layer, people[id].cell, LOOKAHEAD);
        }
        if is_balked || !is_sound(people[id].layer, people[id].cell) {
            aim_down_layer(people[id].layer, people[id].cell, 1u);
        }
    } else {
        body.aim = body.position;
        flag(IDLE, true);
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = summoned(thread.x);
    if id == NOBODY {
        return;
    }
    body = bodies[id];
    if has_own_goals(id) && (is_beat(id) || is_goal_due()) {
        check_goal();
    }
    if is(URGENT) || is_beat(id) {
        let purpose = (((steering.epoch << 16u) | people[id].layer) << 1u) | u32(is_dwelling(id));
        let is_near = distance(body.position, body.aim) < body.radius + 1.5 * FEELER;
        if is(URGENT) || clock.now >= body.plan_at || purpose != body.purpose || is_near {
            choose_aim(id);
            bodies[id].aim = body.aim;
            bodies[id].beyond = body.beyond;
            bodies[id].tempo = body.tempo;
            bodies[id].link = body.link;
            bodies[id].purpose = purpose;
            bodies[id].plan_at = clock.now + interval();
        }
        if uses(FURTHER_LAYERS | ANY_ANGLE) {
            bodies[id].sway = sway_of(id);
        }
    }
    bodies[id].flags = body.flags;
    if uses(OWN_ROUTES) {
        bodies[id].node = body.node;
        bodies[id].deadline = body.deadline;
    }
}
