// Everyone who is due picks a cell and claims it. Twin of layered/decide.rs.

@group(0) @binding(5) var<storage, read> terrain: array<Terrain>;
@group(0) @binding(6) var<storage, read> people: array<Person>;
@group(0) @binding(7) var<storage, read_write> slots: array<Slot>;
@group(0) @binding(8) var<storage, read_write> wishes: array<Wish>;

const NO_CELL_COSTS_MORE = 0x7fffffff;

// The best of the cells seen so far.
struct Choice {
    direction: Direction,
    cost: i32,
    luck: u32,
}

fn better(best: Choice, offer: Choice) -> Choice {
    if offer.cost < best.cost || (offer.cost == best.cost && offer.luck < best.luck) {
        return offer;
    }
    return best;
}

// Eq. 1: the open cell with the least cost. Staying wins a tie, and luck settles any other.
fn best_cell(outlook: Outlook, steps: u32, dice: u32) -> Direction {
    var best = Choice(STAY, NO_CELL_COSTS_MORE, 0u);
    if rules.may_stay != 0u {
        best.cost = cost_of(outlook, STAY, dice);
    }
    for (var free = steps & ~adjacent(outlook.others); free != 0u; free &= free - 1u) {
        let direction = firstTrailingBit(free);
        if slots[neighbor(outlook.cell, direction, rules.width)].state <= clock.now {
            let luck = hash(dice ^ direction);
            best = better(best, Choice(direction, cost_of(outlook, direction, luck), luck));
        }
    }
    return best.direction;
}

// The step that a person would take if nobody else were there.
fn way_ahead(outlook: Outlook, steps: u32, dice: u32) -> Direction {
    var best = Choice(STAY, NO_CELL_COSTS_MORE, 0u);
    for (var rest = steps; rest != 0u; rest &= rest - 1u) {
        let direction = firstTrailingBit(rest);
        best = better(best, Choice(direction, path_layer(outlook, direction), hash(dice ^ direction)));
    }
    return best.direction;
}

fn has_not_started(id: u32) -> bool {
    return people[id].stepped_at == 0u && people[id].due > clock.now;
}

// Two people trade places if together they get closer to their goals, which two in one queue
// never do. The desperate do it regardless, since a full ring of people has no such pair.
fn would_swap(outlook: Outlook, other: u32) -> bool {
    let layer = people[other].layer;
    if people[other].due > clock.now || layer == outlook.layer {
        return false;
    }
    let cell = people[other].cell;
    let joint_gain = gain_between(outlook.layer, outlook.cell, cell) + gain_between(layer, cell, outlook.cell);
    return joint_gain > 0 || outlook.frustration >= DESPERATE;
}

@compute @workgroup_size(PEOPLE_PER_GROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = person_of(thread.x);
    if id == NOBODY || people[id].due > clock.now {
        return;
    }
    let cell = people[id].cell;
    let layer = people[id].layer;
    let distance = distance_at(layer, cell);
    if distance == UNREACHABLE {
        return;
    }
    let steps = steps_of(terrain[cell]);
    let frustration = (clock.now - people[id].progressed_at) / rules.patience;
    var outlook = Outlook(cell, layer, distance, others_around(cell), frustration, people[id].wandering != 0u);

    // Someone who has lost patience looks at who is in their way.
    var ahead = STAY;
    var blocker = NOBODY;
    if frustration > 0u && clock.now < rules.only_queues_from {
        ahead = way_ahead(outlook, steps, roll(id, FOR_BLOCKER));
        let state = slots[neighbor(cell, ahead, rules.width)].state;
        if state >= OCCUPIED {
            blocker = state - OCCUPIED;
            outlook.wandering = outlook.wandering || has_not_started(blocker);
        }
    }

    var direction = best_cell(outlook, steps, roll(id, FOR_CHOICE));
    var partner = NOBODY;
    if direction == STAY {
        if blocker == NOBODY || !would_swap(outlook, blocker) {
            return;
        }
        direction = ahead;
        partner = blocker;
        // A swap takes both cells, so that nobody is part of two.
        atomicMax(&slots[cell].claim, priority_of(id));
    }
    atomicMax(&slots[neighbor(cell, direction, rules.width)].claim, priority_of(id));
    wishes[id] = Wish(clock.now, cell, direction, partner, u32(outlook.wandering));
}
