// What follows from one person's state. Twin of agents/person.rs. The kernel declares `people`.

fn is_inside(id: u32) -> bool {
    return people[id].status < ARRIVING;
}

fn is_dwelling(id: u32) -> bool {
    return uses(COMPANY) && people[id].status == DWELLING;
}

// They follow a route from the host, and no path layer.
fn has_own_goals(id: u32) -> bool {
    return uses(OWN_ROUTES) && people[id].leg == OWN_GOALS;
}

// How long a straight step on level ground takes them now.
fn pace_of(id: u32) -> Time {
    if !uses(TEMPERAMENT) {
        return people[id].base_pace;
    }
    return max(people[id].base_pace * people[id].mood_factor / UNIT, rules.tick);
}

// How long they have gone without progress. Dwelling is no waiting.
fn waited(id: u32) -> Time {
    return select(clock.now - min(people[id].progressed_at, clock.now), 0u, is_dwelling(id));
}
