// Those who won their claims move. Twin of layered/commit.rs.
//
// Until a thread has won, it reads only wishes and claims. After that, the cells and the people
// that it changes are its alone.

@group(0) @binding(4) var<storage, read> terrain: array<Terrain>;
@group(0) @binding(5) var<storage, read> wishes: array<Wish>;
@group(0) @binding(6) var<storage, read_write> people: array<Person>;
@group(0) @binding(7) var<storage, read_write> slots: array<Slot>;
@group(0) @binding(8) var<storage, read_write> occupancy: array<atomic<u32>>;
@group(0) @binding(9) var<storage, read_write> walking: atomic<u32>;

fn flip(cell: Cell) {
    atomicXor(&occupancy[cell / 32u], 1u << (cell % 32u));
}

// Whether `priority` won the cell. The winner clears the claim for the next tick.
fn take_claim(cell: Cell, priority: u32) -> bool {
    let won = atomicLoad(&slots[cell].claim) == priority;
    if won {
        atomicStore(&slots[cell].claim, 0u);
    }
    return won;
}

fn steps_away(id: u32) -> bool {
    return wishes[id].made_at == clock.now && wishes[id].partner == NOBODY;
}

// Puts a person into the next cell, on a step that began at `set_out`. Returns when it ends.
fn arrive(id: u32, origin: Cell, direction: Direction, set_out: Time) -> Time {
    let cell = neighbor(origin, direction, rules.width);
    let due = set_out + (people[id].pace * length_of(direction) + STRAIGHT - 1u) / STRAIGHT;
    people[id].previous = origin;
    people[id].cell = cell;
    people[id].stepped_at = clock.now;
    people[id].due = due;
    let distance = distance_at(people[id].layer, cell);
    if distance < people[id].closest {
        people[id].closest = distance;
        people[id].progressed_at = due;
        people[id].wandering = 0u;
    }
    slots[cell].state = OCCUPIED + id;
    return due;
}

fn take_step(id: u32, wish: Wish, destination: Cell) {
    slots[wish.origin].state = clock.now + rules.time_gap;
    flip(wish.origin);

    // Someone who did not have to wait keeps the remainder, and so their exact speed.
    let was_due = people[id].due;
    let set_out = select(clock.now, was_due, was_due + rules.tick > clock.now);
    people[id].wandering = wish.wandering;
    let due = arrive(id, wish.origin, wish.direction, set_out);

    let exit = exit_of(terrain[destination]);
    if exit == 0u {
        flip(destination);
    } else {
        // The cell stays closed as if they walked on through it, or an exit would outflow a door.
        slots[destination].state = due + rules.time_gap;
        people[id].due = NEVER;
        people[id].exit = exit;
        atomicSub(&walking, 1u);
    }
}

@compute @workgroup_size(PEOPLE_PER_GROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = person_of(thread.x);
    if id == NOBODY || wishes[id].made_at != clock.now {
        return;
    }
    let wish = wishes[id];
    let priority = priority_of(id);
    let destination = neighbor(wish.origin, wish.direction, rules.width);
    let won = take_claim(destination, priority);
    if wish.partner == NOBODY {
        if won {
            take_step(id, wish, destination);
        }
    } else if take_claim(wish.origin, priority) && won && !steps_away(wish.partner) {
        let earliest = clock.now + rules.swap_time;
        arrive(id, wish.origin, wish.direction, earliest);
        arrive(wish.partner, destination, 8u - wish.direction, earliest);
    }
}
