//! Makes the people of each crowd and source: their speeds, delays, journeys and company.

mod groups;
mod journeys;
mod leaders;
mod positions;
pub mod temperaments;

use std::collections::HashMap;
use std::ops::Range;

use bytemuck::Zeroable;

use super::Crowd;
use super::goals::{Goal, LayerKey};
use super::layers::Layers;
use super::reach::Reach;
use super::site::Site;
use crate::model::agents::journeys::{Journeys, Leg};
use crate::model::agents::occupants::USUAL_TYPE;
use crate::model::agents::{OWN_GOALS, Person, Status};
use crate::model::grid::Cell;
use crate::model::time::Time;
use crate::random::Rng;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::{self, Placement, Profile};
use positions::Seats;

#[derive(Default)]
pub struct Population {
    pub people: Vec<Person>,
    pub crowds: Vec<Crowd>,
    pub journeys: Journeys,
    pub trapped: Vec<u32>,
}

struct Registrar<'a> {
    site: Site<'a>,
    /// For the crowd at hand.
    reach: &'a Reach,
    layers: &'a mut Layers,
    seed: u64,
    all: Population,
    /// The leg that everyone shares who goes straight to an exit.
    direct: HashMap<LayerKey, u32>,
    warnings: &'a mut Vec<Mistake>,
}

pub fn populate(
    site: Site,
    layers: &mut Layers,
    seed: u64,
    warnings: &mut Vec<Mistake>,
) -> Checked<Population> {
    let types = 0..site.spec.occupant_types.len();
    let reaches = Vec::from_iter(types.clone().map(|it| layers.reach(site.grid, it)));
    let reach = &reaches[USUAL_TYPE];
    if site.spec.model.profile != Profile::Paper {
        layers.drop_dead_ends(reach);
    }
    let seats = positions::find(site, reach, seed, warnings)?;
    let reachable = reach.goals_from(seats.iter().flat_map(|seats| seats.cells.iter().copied()));
    let mut registrar = Registrar {
        site,
        reach,
        layers,
        seed,
        all: Population::default(),
        direct: HashMap::new(),
        warnings,
    };
    // The first legs lead to the nearest exit, one for each occupant type.
    registrar.all.journeys.legs.extend(types.map(|_| Leg { dwell: Time::NEVER, ..Leg::zeroed() }));
    for (crowd, seats) in site.spec.crowds.iter().zip(&seats) {
        registrar.reach = &reaches[crowd.occupant_type];
        registrar.add(crowd, seats)?;
    }
    registrar.reach = reach;
    for (index, crowd) in site.spec.crowds.iter().enumerate() {
        crowd.follows.map_or(Ok(()), |leaders| registrar.assign_leaders(index, leaders))?;
    }
    if registrar.layers.len() == 0 {
        registrar
            .layers
            .layer_of(LayerKey { goal: Goal::NearestExit, occupant_type: USUAL_TYPE }, site.grid)?;
    }

    let all = registrar.all;
    for (index, exit) in site.spec.exits.iter().enumerate() {
        let label = &exit.place.label;
        if all.trapped.len() < all.people.len() && !reachable.contains(&Goal::Exit(index)) {
            let cause = format!("nobody can reach the exit `{}`", label.name);
            warnings.push(
                label
                    .key
                    .mistake(cause)
                    .help("look for a gap between shapes, or another exit in front of it"),
            );
        }
    }
    Ok(all)
}

impl Registrar<'_> {
    fn add(&mut self, crowd: &spec::Crowd, seats: &Seats) -> Checked<()> {
        let (seed, key, first) = (self.seed, &crowd.label.key, self.all.people.len());
        let rng = |what: &str| Rng::new(seed, &format!("{what} of {}", crowd.label.name));
        let (mut speeds, mut delays, mut dwells) = (rng("speeds"), rng("delays"), rng("dwells"));
        let groups = groups::split(crowd, seats.count, seed);
        let mut goals = apportion(&crowd.exits, groups.len());
        rng("exits").draw_to_front(&mut goals, groups.len());
        let is_source = self.add_source(crowd, seats)?;

        let (mut diverted, mut late) = (Vec::new(), 0);
        for (group, mut goal) in groups.into_iter().zip(goals) {
            let starts = if is_source { &seats.cells[..1] } else { &seats.cells[group.clone()] };
            if let Some(&cell) = starts
                .iter()
                .find(|&&cell| self.has_way_out(cell) && !self.reach.connects(cell, goal))
            {
                diverted.extend(group.clone().map(|_| cell));
                goal = Goal::NearestExit;
            }
            self.check_waypoints(crowd, starts)?;
            let leg = if crowd.goals.is_empty() {
                self.add_journey(crowd, goal, &mut dwells)?
            } else {
                OWN_GOALS
            };
            let delay = match crowd.placement {
                Placement::Source { rate, start, .. } => start + group.start as f64 / rate,
                _ => crowd.delay.draw(&mut delays),
            };
            late += if delay >= self.site.spec.time_limit { group.len() } else { 0 };
            for index in group.clone() {
                let (layer, delay) = (
                    self.all.journeys.legs.get(leg as usize).map_or(0, |it| it.layer),
                    Time::from_seconds(delay),
                );
                let pace =
                    Time::at_least(self.site.layout.cell_size / crowd.speed.draw(&mut speeds));
                let cell = seats.cells[if is_source { 0 } else { index }];
                let occupant_type = crowd.occupant_type as u32;
                let mut person =
                    Person { layer, leg, occupant_type, ..Person::new(cell, pace, delay) };
                if is_source {
                    (person.status, person.due) = (Status::ARRIVING, delay);
                } else if self.site.grid.at(cell).is_exit() {
                    person.status = Status::EVACUATED;
                }
                if group.len() > 1 {
                    person.set_company(first + group.start..first + group.end);
                }
                self.all.people.push(person);
            }
        }

        let ids = first..self.all.people.len();
        if crowd.goals.is_empty() {
            self.note_trapped(crowd, ids.clone());
        }
        if let Some(&cell) = diverted.first() {
            let cause = format!(
                "{} cannot reach their own exit, as from {}, and will take the nearest",
                people(diverted.len()),
                self.name(cell)
            );
            self.warnings.push(key.field("exit").mistake(cause));
        }
        if late > 0 {
            self.warnings.push(
                key.mistake(format!("{} would start only after the time limit", people(late))),
            );
        }
        if ids.is_empty() {
            self.warnings.push(key.mistake("has no people"));
        }
        self.all.crowds.push(Crowd { name: crowd.label.name.as_str().into(), ids });
        Ok(())
    }

    fn has_way_out(&self, cell: Cell) -> bool {
        self.reach.connects(cell, Goal::NearestExit)
    }

    fn name(&self, cell: Cell) -> String {
        let (floor, at) = self.site.layout.locate(cell);
        self.site.spec.place_name(floor, at)
    }

    fn why_trapped(&self, crowd: &spec::Crowd) -> String {
        if !self.site.spec.occupant_types[crowd.occupant_type].takes_stairs {
            return "they take no stairs, so they need a ramp or an exit on their floor".to_owned();
        }
        let has_one_way = self.site.spec.zones.iter().any(|zone| zone.one_way.is_some());
        format!(
            "look for a sealed room, a missing stair, {}or a door too narrow for cells of {} m",
            if has_one_way { "a one-way zone, " } else { "" },
            self.site.layout.cell_size
        )
    }

    fn note_trapped(&mut self, crowd: &spec::Crowd, ids: Range<usize>) {
        let is_trapped = |id: &usize| {
            self.all.people[*id].is_inside() && !self.has_way_out(self.all.people[*id].cell)
        };
        let trapped: Vec<usize> = ids.filter(is_trapped).collect();
        if let Some(&example) = trapped.first() {
            let (who, verb) =
                (people(trapped.len()), if trapped.len() == 1 { "has" } else { "have" });
            let cause = format!(
                "{who} {verb} no way out: from {} no route leads to any exit",
                self.name(self.all.people[example].cell)
            );
            self.warnings.push(crowd.label.key.mistake(cause).help(self.why_trapped(crowd)));
        }
        self.all.trapped.extend(trapped.into_iter().map(|id| id as u32));
    }
}

pub fn people(count: usize) -> String {
    if count == 1 { "1 person".to_owned() } else { format!("{count} people") }
}

/// A goal for each of `count` groups. Every exit gets its share to within one.
fn apportion(shares: &[(Option<usize>, f64)], count: usize) -> Vec<Goal> {
    let (mut goals, mut so_far) = (Vec::new(), 0.0);
    for &(exit, share) in shares {
        so_far += share;
        goals.resize(
            (so_far * count as f64).round() as usize,
            exit.map_or(Goal::NearestExit, Goal::Exit),
        );
    }
    goals
}
