// What follows from one person's state. Twin of agents/person.rs. The kernel declares `people`.

fn is_inside(id: u32) -> bool {
    return people[id].status < RIDING;
}

// Whether they have got to where they want to be for now.
fn is_dwelling(id: u32) -> bool {
    return uses(COMPANY) && people[id].status > WALKING && people[id].status < RIDING;
}

// Whether they keep to a spot that was given to them, in a line or an audience.
fn has_place(id: u32) -> bool {
    return uses(VENUES) && (people[id].status == QUEUING || people[id].status == WATCHING);
}

// They follow a route from the host, and no path layer.
fn has_own_goals(id: u32) -> bool {
    return uses(OWN_ROUTES) && people[id].leg == OWN_GOALS;
}

// How long a straight step on level ground takes them now.
fn pace_of(id: u32) -> Time {
    return in_their_mood(id, people[id].base_pace);
}

fn in_their_mood(id: u32, pace: Time) -> Time {
    if !uses(TEMPERAMENT) {
        return pace;
    }
    return max(pace * people[id].mood_factor / UNIT, rules.tick);
}

// How long they have gone without progress. Dwelling is no waiting.
fn waited(id: u32) -> Time {
    return select(clock.now - min(people[id].progressed_at, clock.now), 0u, is_dwelling(id));
}

// What becomes of them by a turn in which they leave the floor.
fn status_after(id: u32, kind: TurnKind) -> Status {
    return select(select(SHELTERED, RIDING, uses(LIFTS) && people[id].status == BOARDING), CASUALTY, kind == FALL);
}
