//! Makes the people of each crowd and source: their speeds, delays, journeys and company.

mod arrivals;
mod cast;
mod distances;
mod exit_choice;
mod groups;
mod helpers;
mod journeys;
mod leaders;
mod positions;
mod refuges;
mod rides;
pub mod temperaments;

use glam::UVec2;
use rustc_hash::FxHashMap;

use super::Crowd;
use super::assistance::{self, Assistance, Passenger, Team, UNTIL_FETCHED};
use super::building::restrictions::Restrictions;
use super::goals::{Goal, LayerKey, goals_of};
use super::layers::Layers;
use super::openings::Opening;
use super::reach::Reach;
use super::site::Site;
use super::venues::{Demand, Venues};
use crate::model::agents::journeys::{Journeys, Leg};
use crate::model::agents::occupants::{OccupantType, USUAL_TYPE};
use crate::model::agents::{OWN_GOALS, Person, Status};
use crate::model::grid::Cell;
use crate::model::time::Time;
use crate::model::venues::Attendance;
use crate::random::Rng;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::{Profile, Quantity, Spec};
use cast::{Cast, Party};
use journeys::Draws;

#[derive(Default)]
pub struct Population {
    pub people: Vec<Person>,
    pub radii: Vec<f32>,
    pub crowds: Vec<Crowd>,
    pub journeys: Journeys,
    pub venues: Venues,
    pub attendance: Attendance,
    pub trapped: Vec<u32>,
    pub assistance: Assistance,
}

/// What each type of occupant can reach.
type Reaches = FxHashMap<OccupantType, Reach>;

struct Registrar<'a> {
    site: Site<'a>,
    reaches: &'a Reaches,
    layers: &'a mut Layers,
    seed: u64,
    all: Population,
    /// The leg that everyone shares who goes straight out along a layer, by whether they wait for its exit.
    direct: FxHashMap<(u32, u32), u32>,
    warnings: &'a mut Vec<Mistake>,
}

pub fn populate(
    site: Site,
    layers: &mut Layers,
    restrictions: &Restrictions,
    openings: &[Opening],
    seed: u64,
    warnings: &mut Vec<Mistake>,
) -> Checked<Population> {
    let (spec, reach) = (site.spec, layers.reach(site.grid, OccupantType::USUAL));
    if spec.model.profile != Profile::Paper {
        layers.drop_dead_ends(&reach);
    }
    let seats = positions::find(site, &reach, seed, warnings)?;
    let mut reachable =
        reach.goals_from(seats.iter().flat_map(|seats| seats.cells.iter().copied()));
    let cast = |(crowd, seats)| Cast::new(spec, crowd, seats, restrictions, seed);
    let mut casts = Vec::from_iter(spec.crowds.iter().zip(seats).map(cast));
    let mut reaches = Reaches::from_iter([(OccupantType::USUAL, reach)]);
    for ways in casts.iter().flat_map(|it| &it.parties).flat_map(|it| it.ways) {
        reaches.entry(ways).or_insert_with(|| layers.reach(site.grid, ways));
    }
    exit_choice::choose(site, layers, &mut casts, seed);
    let landings = rides::assign(site, layers, &reaches, &mut casts, seed, warnings)?;
    reachable.extend(reaches[&OccupantType::USUAL].goals_from(landings.iter().flatten().copied()));
    refuges::assign(site, layers, &reaches, &mut casts, warnings)?;
    helpers::assign(site, layers, &mut casts, seed, warnings)?;
    let (venues, attendance) =
        Venues::lay(site, layers, openings, &demand(spec, &casts, layers), &reachable, warnings)?;

    // The first legs lead to the nearest exit, one for each type that people are of.
    for party in casts.iter().flat_map(|it| &it.parties) {
        layers.type_of(party.ways[1], party.refuge);
    }
    let legs = vec![Leg::out(0); layers.goals.occupant_types.len()];
    let lobbies =
        spec.lifts.iter().flat_map(|it| (it.first_lobby..).take(it.rises.len())).collect();
    let all = Population {
        journeys: Journeys { legs, ..Journeys::default() },
        venues,
        attendance,
        assistance: Assistance { landings, lobbies, ..Assistance::default() },
        ..Population::default()
    };
    let mut registrar = Registrar {
        site,
        reaches: &reaches,
        layers,
        seed,
        all,
        direct: FxHashMap::default(),
        warnings,
    };
    casts.iter().try_for_each(|cast| registrar.add(cast))?;
    for (index, crowd) in spec.crowds.iter().enumerate() {
        crowd.follows.map_or(Ok(()), |leaders| registrar.assign_leaders(index, leaders))?;
    }
    if registrar.layers.len() == 0 {
        registrar
            .layers
            .layer_of(LayerKey { goal: Goal::NearestExit, occupant_type: USUAL_TYPE }, site.grid)?;
    }

    let all = registrar.all;
    for (index, exit) in spec.exits.iter().enumerate() {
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

/// For each place that is visited, by how many at most, and from where the first of them comes.
fn demand(spec: &Spec, casts: &[Cast], layers: &Layers) -> FxHashMap<Goal, Demand> {
    let mut all = FxHashMap::default();
    for (cast, party) in casts.iter().flat_map(|cast| cast.parties.iter().map(move |it| (cast, it)))
    {
        let mut origin = cast.starts(party)[0];
        let lobby = party.ride.map(|it| &spec.lifts[it.lift].stops[it.lobby]);
        for stop in party.stops.iter().copied().chain(lobby) {
            for goal in goals_of(stop) {
                all.entry(goal).or_insert(Demand { people: 0, origin }).people +=
                    party.members.len();
            }
            let cells = goals_of(stop).next().map(|goal| &layers.places[&goal]);
            origin = cells.map_or(origin, |it| it[it.len() / 2]);
        }
    }
    all
}

impl Registrar<'_> {
    fn add(&mut self, cast: &Cast) -> Checked<()> {
        let (Site { spec, layout, grid, .. }, crowd, seed) = (self.site, cast.crowd, self.seed);
        let (key, first) = (&crowd.label.key, self.all.people.len());
        let rng = |what: &str| Rng::new(seed, &format!("{what} of {}", crowd.label.name));
        let (mut speeds, mut stair_speeds, mut delays) =
            (rng("speeds"), rng("stair speeds"), rng("delays"));
        let pace_of =
            |speed: &Quantity, rng: &mut Rng| Time::at_least(layout.cell_size / speed.draw(rng));
        let mut draws = Draws::new(rng);
        let is_helped = spec.is_helped(self.all.crowds.len());
        self.add_source(cast)?;
        self.check_stops(cast)?;

        let (mut diverted, mut trapped, mut late) = (Vec::new(), Vec::new(), 0);
        for party in &cast.parties {
            let (members, starts, mut exit) =
                (party.members.clone(), cast.starts(party), party.exit);
            let reach = &self.reaches[&party.ways[1]];
            let is_diverted = |&&cell: &&Cell| {
                self.has_way_out(party, cell)
                    && !reach.connects(party.ride.map_or(cell, |it| it.landing), exit)
            };
            if let Some(&cell) =
                starts.iter().filter(|_| exit != Goal::NearestExit).find(is_diverted)
            {
                diverted.extend(members.clone().map(|_| cell));
                exit = Goal::NearestExit;
            }
            draws.next_party();
            let journey =
                crowd.goals.is_empty().then(|| self.plan_journey(cast, party, exit, &mut draws));
            let journey = journey.transpose()?;
            let delay = self.start_of(cast, party, &mut delays, &mut draws);
            late += if delay >= spec.time_limit && !is_helped { members.len() } else { 0 };
            let (delay, mut shared) =
                (if is_helped { UNTIL_FETCHED } else { Time::from_seconds(delay) }, None);
            let occupant_type = self.layers.type_of(party.ways[1], party.refuge) as u32;
            for nth in 0..members.len() {
                let leg = journey
                    .as_ref()
                    .map_or(Ok(OWN_GOALS), |it| self.add_journey(crowd, it, shared, &mut draws))?;
                shared = Some(leg);
                let layer = self.all.journeys.legs.get(leg as usize).map_or(0, |it| it.layer);
                let (cell, pace) =
                    (starts[nth % starts.len()], pace_of(&party.occupant.speed, &mut speeds));
                let mut person =
                    Person { layer, leg, occupant_type, ..Person::new(cell, pace, delay) };
                if crowd.is_source() {
                    (person.status, person.due) = (Status::ARRIVING, delay);
                } else if grid.at(cell).is_exit() {
                    person.status = Status::EVACUATED;
                } else if journey.is_some() && !self.has_way_out(party, cell) {
                    self.all.trapped.push(self.all.people.len() as u32);
                    trapped.push((party, cell));
                }
                // A team has one route, and must not dawdle to keep together.
                if members.len() > 1 && party.errands.is_empty() {
                    person.set_company(first + members.start..first + members.end);
                }
                if party.occupant.stair_speeds != [None; 2] {
                    let paces = party
                        .occupant
                        .stair_speeds
                        .map(|it| it.map_or(0, |it| pace_of(&it, &mut stair_speeds).0));
                    self.all.journeys.stair_paces.resize(self.all.people.len(), UVec2::ZERO);
                    self.all.journeys.stair_paces.push(paces.into());
                }
                self.all.people.push(person);
                self.note_passenger(party, cast.radii[members.start + nth], pace);
            }
            self.note_team(party, first + members.start..first + members.end);
        }
        if !self.all.journeys.stair_paces.is_empty() {
            self.all.journeys.stair_paces.resize(self.all.people.len(), UVec2::ZERO);
        }

        if let Some(&(party, cell)) = trapped.first() {
            let (who, verb) =
                (people(trapped.len()), if trapped.len() == 1 { "has" } else { "have" });
            let cause = format!(
                "{who} {verb} no way out: from {} no route leads to any exit",
                self.name(cell)
            );
            self.warnings.push(key.mistake(cause).help(self.why_trapped(party)));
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
        if cast.parties.is_empty() {
            let is_stopped = crowd.is_source() && spec.alarm.is_some();
            let cause = if is_stopped {
                "has no people before the alarm stops it"
            } else {
                "has no people"
            };
            self.warnings.push(key.mistake(cause));
        } else if let Some(name) = cast.missing_type() {
            let cause = format!("is too small for anyone to be of the type `{name}`");
            self.warnings.push(key.mistake(cause).help("give such people a crowd of their own"));
        }
        self.all.radii.extend(&cast.radii);
        self.all.crowds.push(Crowd {
            name: crowd.label.name.as_str().into(),
            ids: first..self.all.people.len(),
        });
        Ok(())
    }

    /// For the person who was added last, whose last visit is then that to the lobby.
    fn note_passenger(&mut self, party: &Party, radius: f32, pace: Time) {
        let passenger = |ride: cast::Ride| Passenger {
            visit: self.all.attendance.visits.len() as u32 - 1,
            lift: ride.lift,
            lobby: ride.lobby,
            places: assistance::places_for(radius),
            on_foot: ride.saves.map(|meters| meters / self.site.layout.cell_size * pace.seconds()),
        };
        self.all.assistance.passengers.extend(party.ride.map(passenger));
    }

    fn note_team(&mut self, party: &Party, ids: std::ops::Range<usize>) {
        let legs = &self.all.journeys.legs;
        let first_errand =
            |id: usize| (self.all.people[id].leg..).find(|&it| legs[it as usize].insists != 0);
        if !party.errands.is_empty() {
            let errands = party
                .errands
                .iter()
                .map(|it| (it.person, Time::from_seconds(it.preparation)))
                .collect();
            let first_legs = ids.clone().filter_map(first_errand).collect();
            self.all.assistance.teams.push(Team { ids, errands, first_legs });
        }
    }

    /// When a party sets off, or is due at its source. With an alarm, those who have no stops to make and no
    /// delay of their own stay until they respond, and nobody stays longer.
    fn start_of(&self, cast: &Cast, party: &Party, delays: &mut Rng, draws: &mut Draws) -> f64 {
        let crowd = cast.crowd;
        if crowd.is_source() {
            return cast.seats.times[party.members.start];
        }
        let delay = crowd.delay.draw(delays);
        match draws.responds_at(self.site.spec, crowd, party, crowd.label.floor) {
            Some(time)
                if crowd.goals.is_empty() && party.stops.is_empty() && crowd.delay.is_zero() =>
            {
                time
            }
            Some(time) if crowd.goals.is_empty() => time.min(delay),
            _ => delay,
        }
    }

    fn has_way_out(&self, party: &Party, cell: Cell) -> bool {
        let leads_to = |goal| self.reaches[&party.ways[1]].connects(cell, goal);
        party.ride.is_some()
            || leads_to(Goal::NearestExit)
            || party.refuge.map(Goal::Refuge).is_some_and(leads_to)
    }

    fn name(&self, cell: Cell) -> String {
        let (floor, at) = self.site.layout.locate(cell);
        self.site.spec.place_name(floor, at)
    }

    fn why_trapped(&self, Party { occupant, ways, .. }: &Party) -> String {
        let width = 2.0 * occupant.radius.largest();
        let is_wide = ways[1].column != 0 && occupant.radius != Quantity::RADIUS;
        let own = [
            (!occupant.takes_stairs).then(|| {
                "they take no stairs, so they need a ramp, a lift, or an exit or a refuge on their floor".to_owned()
            }),
            is_wide.then(|| format!("their bodies are up to {width:.2} m wide, and pass no narrower gap")),
            (!occupant.barred_from.is_empty()).then(|| "their type is `barred_from` some ways".to_owned()),
        ];
        if own.iter().any(Option::is_some) {
            return Vec::from_iter(own.into_iter().flatten()).join("; ");
        }
        let has_one_way = self.site.spec.zones.iter().any(|zone| zone.one_way.is_some());
        format!(
            "look for a sealed room, a missing stair, {}or a door too narrow for cells of {} m",
            if has_one_way { "a one-way zone, " } else { "" },
            self.site.layout.cell_size
        )
    }
}

pub fn people(count: usize) -> String {
    if count == 1 { "1 person".to_owned() } else { format!("{count} people") }
}
