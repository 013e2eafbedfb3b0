//! Where a crowd's people come in, and the legs that lead them out.

use std::collections::HashSet;

use super::Registrar;
use super::cast::{Cast, Party};
use crate::limits;
use crate::model::agents::journeys::{Journeys, Leg, Source};
use crate::model::agents::occupants::OccupantType;
use crate::model::grid::Cell;
use crate::model::time::Time;
use crate::model::venues::Visit;
use crate::random::Rng;
use crate::scenario::mistake::Checked;
use crate::scenario::spec::{Crowd, Placement, Quantity, Spec, Stop};
use crate::world::goals::{Goal, LayerKey, goals_of};

/// The streams that a crowd's journeys are drawn from.
pub struct Draws {
    dwells: Rng,
    services: Rng,
    responses: Rng,
    /// What the party at hand has drawn from each distribution of response times.
    drawn: Vec<(Quantity, f64)>,
}

impl Draws {
    pub fn new(rng: impl Fn(&str) -> Rng) -> Self {
        let (dwells, services, responses) = (rng("dwells"), rng("services"), rng("responses"));
        Self { dwells, services, responses, drawn: Vec::new() }
    }

    pub fn next_party(&mut self) {
        self.drawn.clear();
    }

    /// When a party responds to the alarm, if it is on this floor then.
    pub fn responds_at(
        &mut self,
        spec: &Spec,
        crowd: &Crowd,
        party: &Party,
        floor: usize,
    ) -> Option<f64> {
        let response = spec.response_of(crowd, party.occupant, floor)?;
        let known = self.drawn.iter().find(|it| it.0 == response).map(|it| it.1);
        let seconds = known.unwrap_or_else(|| response.draw(&mut self.responses));
        self.drawn.extend(known.is_none().then_some((response, seconds)));
        Some(spec.alarm_for(crowd, floor)? + seconds)
    }
}

/// A leg, and at a service or a stage which one.
pub struct Stretch<'a>(pub Leg, pub Option<&'a Stop>);

impl<'a> Registrar<'a> {
    /// Does nothing if the crowd is there from the start, or brings nobody.
    pub fn add_source(&mut self, cast: &Cast) -> Checked<()> {
        let Cast { crowd, seats, parties, .. } = cast;
        let (Placement::Source { rate, .. }, Some(first)) = (&crowd.placement, parties.first())
        else {
            return Ok(());
        };
        let mut checked = HashSet::new();
        for party in
            parties.iter().filter(|it| checked.insert((it.ways, it.refuge, it.ride.is_some())))
        {
            if let Some(&cell) = seats.cells.iter().find(|&&cell| !self.has_way_out(party, cell)) {
                let cause = format!("no route leads from {} to any exit", self.name(cell));
                return Err(crowd
                    .label
                    .key
                    .field("area")
                    .mistake(cause)
                    .help(self.why_trapped(party)));
            }
        }
        let occupant_type = match first.ride.filter(|it| it.saves.is_none()) {
            Some(ride) => {
                let lobby = self.site.spec.lifts[ride.lift].first_lobby + ride.lobby;
                let layer = self.layer(Goal::Group(lobby), first.ways[1], None)?;
                self.all.journeys.legs.push(Leg::out(layer));
                self.all.journeys.legs.len() as u32 - 1
            }
            None => self.layers.type_of(first.ways[1], first.refuge) as u32,
        };
        let alarm = self.site.spec.alarm_for(crowd, crowd.label.floor);
        let Journeys { sources, source_cells, .. } = &mut self.all.journeys;
        // Enough queues for a backlog to clear, and for a whole group to come in at once.
        let queues = (rate.ceil() as u32).max(crowd.group_size.map_or(2, |_| limits::GROUP));
        sources.push(Source {
            first_cell: source_cells.len() as u32,
            cells: seats.cells.len() as u32,
            first_id: self.all.people.len() as u32,
            queues,
            occupant_type,
            stops_at: alarm.map_or(Time::NEVER, Time::from_seconds),
        });
        source_cells.extend(&seats.cells);
        Ok(())
    }

    /// Refuses a stop that anyone who is to make it cannot reach.
    pub fn check_stops(&self, cast: &Cast) -> Checked<()> {
        let (crowd, mut checked) = (cast.crowd, HashSet::new());
        for (party, stop) in
            cast.parties.iter().flat_map(|it| it.stops.iter().map(move |stop| (it, stop)))
        {
            let reach = &self.reaches[&party.ways[1]];
            let starts = match crowd.is_source() {
                true if checked.insert((party.ways, std::ptr::from_ref(*stop))) => {
                    &cast.seats.cells
                }
                true => continue,
                false => cast.starts(party),
            };
            let is_cut_off = |cell: &&Cell| {
                self.has_way_out(party, **cell)
                    && !goals_of(stop).any(|it| reach.connects(**cell, it))
            };
            if let Some((&cell, goal)) = starts.iter().find(is_cut_off).zip(goals_of(stop).next()) {
                let (kind, name) = goal.label(self.site.spec);
                let cause =
                    format!("the {kind} `{name}` cannot be reached from {}", self.name(cell));
                return Err(crowd.label.key.field("via").mistake(cause));
            }
        }
        Ok(())
    }

    /// The ways that a party knows if they lead to one of `goals`, and else all that it can use.
    fn ways_to(
        &self,
        party: &Party,
        start: Cell,
        mut goals: impl Iterator<Item = Goal>,
    ) -> OccupantType {
        let [known, all] = party.ways;
        if known == all || goals.any(|it| self.reaches[&known].connects(start, it)) {
            known
        } else {
            all
        }
    }

    pub(super) fn layer(
        &mut self,
        goal: Goal,
        ways: OccupantType,
        refuge: Option<usize>,
    ) -> Checked<u32> {
        let occupant_type = self.layers.type_of(ways, refuge);
        self.layers.layer_of(LayerKey { goal, occupant_type }, self.site.grid)
    }

    /// The legs of a party's journey to `exit`.
    pub fn plan_journey<'p>(
        &mut self,
        cast: &Cast,
        party: &Party<'p>,
        exit: Goal,
        draws: &mut Draws,
    ) -> Checked<Vec<Stretch<'p>>>
    where
        'a: 'p,
    {
        let (spec, start, mut all) = (self.site.spec, cast.starts(party)[0], Vec::new());
        for &stop in &party.stops {
            let ways = self.ways_to(party, start, goals_of(stop));
            let Some(goal) = goals_of(stop).next() else { continue };
            let floor = self.site.layout.floor_of(self.layers.places[&goal][0]);
            let responds_at = draws.responds_at(spec, cast.crowd, party, floor);
            let responds_at = responds_at.map_or(Time::NEVER, Time::from_seconds);
            let leg = |layer| Leg { dwell: Time::ZERO, responds_at, ..Leg::out(layer) };
            match *stop {
                Stop::Service { ref services } => {
                    let group = self.all.venues.group_of(services.start);
                    let layer = self.layer(Goal::Group(group.start), ways, None)?;
                    // The layers of its members follow that of the group.
                    for member in group.clone().filter(|_| group.len() > 1) {
                        self.layer(Goal::Service(member), ways, None)?;
                    }
                    all.push(Stretch(leg(layer), Some(stop)));
                }
                Stop::Stage { stage } => {
                    let until = spec.stages[stage].until.map(|it| it.draw(&mut draws.dwells));
                    let until = until.map_or(Time::NEVER, Time::from_seconds);
                    let spot = self.layers.places[&Goal::Stage(stage)][0];
                    for (goal, visit) in [(goal, None), (Goal::Stage(stage), Some(stop))] {
                        all.push(Stretch(
                            Leg { until, spot, ..leg(self.layer(goal, ways, None)?) },
                            visit,
                        ));
                    }
                }
                Stop::Waypoint(index) => {
                    let dwell =
                        Time::from_seconds(spec.waypoints[index].dwell.draw(&mut draws.dwells));
                    let cells = &self.layers.places[&goal];
                    let spot = cells[draws.dwells.below(cells.len())];
                    all.push(Stretch(
                        Leg { dwell, spot, ..leg(self.layer(goal, ways, None)?) },
                        None,
                    ));
                }
                Stop::Branch { .. } => {}
            }
        }
        all.extend(self.errand_legs(party)?);
        if let Some(ride) = party.ride {
            let lift = &spec.lifts[ride.lift];
            let layer =
                self.layer(Goal::Group(lift.first_lobby + ride.lobby), party.ways[1], None)?;
            all.push(Stretch(
                Leg { dwell: Time::ZERO, insists: 1, ..Leg::out(layer) },
                Some(&lift.stops[ride.lobby]),
            ));
        }
        let start = party.ride.map_or(start, |it| it.landing);
        let refuge = party.refuge.filter(|_| exit == Goal::NearestExit);
        let ways = self.ways_to(party, start, [exit].into_iter().chain(refuge.map(Goal::Refuge)));
        let waits = (cast.crowd.waits_for_exit && exit != Goal::NearestExit).into();
        all.push(Stretch(Leg { waits, ..Leg::out(self.layer(exit, ways, refuge)?) }, None));
        Ok(all)
    }

    /// Adds a journey for the person who comes next, and returns the index of its first leg. `shared` is that of
    /// an earlier member of their party, which will do unless it has visits.
    pub fn add_journey(
        &mut self,
        crowd: &Crowd,
        journey: &[Stretch],
        shared: Option<u32>,
        draws: &mut Draws,
    ) -> Checked<u32> {
        let last = journey[journey.len() - 1].0;
        let direct = self.direct.get(&(last.layer, last.waits)).filter(|_| journey.len() == 1);
        if let Some(leg) =
            direct.copied().or(shared.filter(|_| journey.iter().all(|it| it.1.is_none())))
        {
            return Ok(leg);
        }
        let (legs, visits) = (&mut self.all.journeys.legs, &mut self.all.attendance.visits);
        let first = legs.len() as u32;
        for &Stretch(mut leg, stop) in journey {
            if let Some(stop) = stop {
                let (venue, queue) = self.all.venues.venue_of(stop);
                leg.visit = visits.len() as u32;
                visits.push(Visit::new(
                    self.all.people.len() as u32,
                    legs.len() as u32,
                    venue,
                    queue,
                ));
            }
            if let Some(Stop::Service { services }) = stop {
                let time = self.site.spec.services[services.start].time;
                leg.dwell = Time::from_seconds(time.draw(&mut draws.services));
            }
            legs.push(leg);
        }
        self.direct.entry((last.layer, last.waits)).or_insert(legs.len() as u32 - 1);
        for (count, limit, what) in
            [(legs.len(), limits::LEGS, "legs"), (visits.len(), limits::VISITS, "visits")]
        {
            if count > limit {
                let cause = format!("all journeys together have more than {limit} {what}");
                return Err(crowd.label.key.field("via").mistake(cause));
            }
        }
        Ok(first)
    }
}
