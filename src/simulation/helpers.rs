//! Sends helpers and those whom they fetch on their way together. It works between ticks, on whole seconds.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::engine::Engine;
use crate::model::agents::Person;
use crate::model::time::Time;
use crate::world::assistance::Team;
use crate::world::{self, World};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Helpers {
    /// For each team, the index of its errand and how far that has come.
    progress: Vec<(usize, Step)>,
    /// When each person who needed help set off.
    pub starts: BTreeMap<usize, Time>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
enum Step {
    #[default]
    Fetching,
    Preparing {
        until: Time,
    },
    Escorting,
}

impl Helpers {
    pub fn run(&mut self, world: &World, engine: &mut dyn Engine, people: &[Person], now: Time) {
        self.progress.resize_with(world.assistance.teams.len(), Default::default);
        for (team, (errand, step)) in world.assistance.teams.iter().zip(&mut self.progress) {
            let Some(&(id, preparation)) = team.errands.get(*errand) else { continue };
            let members = Vec::from_iter(members_of(team, *errand, people));
            let on_their_way = || members.iter().filter(|it| it.1 <= 0);
            // By so many legs from the one that leads to the person.
            let sent_on = |&(member, legs): &(usize, i64), to: i64| {
                let mut helper = Person {
                    leg: (i64::from(people[member].leg) - legs + to) as u32,
                    ..people[member]
                };
                helper.set_out(world.journeys.legs[helper.leg as usize].layer, now);
                helper
            };
            match *step {
                Step::Escorting => {
                    for &(member, _) in members
                        .iter()
                        .filter(|it| it.1 > 1 && people[it.0].company() == (id..id + 1))
                    {
                        let Person { base_pace, company, .. } = world.people[member];
                        engine.put_person(
                            member as u32,
                            Person { base_pace, company, ..people[member] },
                            now,
                        );
                    }
                    if members.iter().all(|it| it.1 > 1) {
                        (*errand, *step) = (*errand + 1, Step::Fetching);
                    }
                }
                // The person has fallen, or is cut off from all of the team.
                _ if !people[id].is_inside() || on_their_way().next().is_none() => {
                    let waiting = on_their_way().filter(|it| it.1 == 0);
                    waiting.for_each(|it| engine.put_person(it.0 as u32, sent_on(it, 2), now));
                    if members.iter().all(|it| it.1 >= 0) {
                        (*errand, *step) = (*errand + 1, Step::Fetching);
                    }
                }
                Step::Fetching
                    if on_their_way().all(|it| it.1 == 0 && people[it.0].is_dwelling()) =>
                {
                    *step = Step::Preparing { until: now + preparation };
                }
                Step::Preparing { until } if now >= until => {
                    let paces = on_their_way().map(|it| people[it.0].base_pace);
                    let base_pace = paces.fold(people[id].base_pace, Time::max);
                    engine.put_person(
                        id as u32,
                        Person { base_pace, due: now, progressed_at: now, ..people[id] },
                        now,
                    );
                    for member in on_their_way() {
                        let mut helper = Person { base_pace, ..sent_on(member, 1) };
                        helper.set_company(id..id + 1);
                        engine.put_person(member.0 as u32, helper, now);
                    }
                    self.starts.insert(id, now);
                    *step = Step::Escorting;
                }
                Step::Fetching | Step::Preparing { .. } => {}
            }
        }
    }

    /// For a run that has ended.
    pub fn warning(&self, world: &World) -> Option<String> {
        let errands = world.assistance.teams.iter().map(|it| it.errands.len()).sum::<usize>();
        let missed = errands - self.starts.len();
        (missed > 0).then(|| format!("no helper came in time for {}", world::people(missed)))
    }
}

/// Those who are inside, each with how many legs they are past the one that leads to an errand's person. Whoever has
/// fallen back on the nearest exit is past them all.
fn members_of(team: &Team, errand: usize, people: &[Person]) -> impl Iterator<Item = (usize, i64)> {
    let members = team.ids.clone().zip(&team.first_legs).filter(|it| people[it.0].is_inside());
    members.map(move |(id, &first)| {
        let legs = i64::from(people[id].leg) - i64::from(first);
        (
            id,
            if people[id].leg == people[id].occupant_type {
                i64::MAX
            } else {
                legs - 2 * errand as i64
            },
        )
    })
}
