//! Gives those who need help to the teams that fetch them, and plans the legs of those errands.

use super::Registrar;
use super::cast::{Cast, Errand, Party};
use super::journeys::Stretch;
use crate::limits;
use crate::model::agents::journeys::Leg;
use crate::model::time::Time;
use crate::random::Rng;
use crate::scenario::mistake::{Checked, Mistake};
use crate::world::goals::Goal;
use crate::world::layers::Layers;
use crate::world::site::{Site, raster};

/// A team has arrived within so many steps of a person, or of an exit.
const NEAR: usize = 3;
/// In meters: what each floor in between adds, when a team looks for the nearest person.
const FLOOR_APART: f64 = 50.0;

/// The teams take turns to pick the person who is nearest to where they start.
pub fn assign(
    site: Site,
    layers: &mut Layers,
    casts: &mut [Cast],
    seed: u64,
    warnings: &mut Vec<Mistake>,
) -> Checked<()> {
    let Site { spec, layout, grid, .. } = site;
    for helped in (0..casts.len()).filter(|&it| spec.is_helped(it)) {
        let helpers = (0..casts.len())
            .filter(|&it| casts[it].crowd.help.is_some_and(|it| it.crowd == helped));
        let teams = Vec::from_iter(
            helpers.flat_map(|crowd| (0..casts[crowd].parties.len()).map(move |nth| (crowd, nth))),
        );
        let (key, first_id) = (
            &casts[helped].crowd.label.key,
            casts[..helped].iter().map(|it| it.seats.count).sum::<usize>(),
        );
        let mut waiting = Vec::from_iter(0..casts[helped].parties.len());
        if waiting.len() > limits::HELPED {
            return Err(key.mistake(format!(
                "has {} people who need help, and the limit is {}",
                waiting.len(),
                limits::HELPED
            )));
        }
        warnings.extend(
            (teams.is_empty() && !waiting.is_empty())
                .then(|| key.mistake("has nobody to fetch it, so it never sets off")),
        );
        let mut rng = Rng::new(seed, &format!("preparation of {}", casts[helped].crowd.label.name));
        for &(crowd, team) in teams.iter().cycle().take(waiting.len()) {
            let (floor, at) = layout.locate(casts[crowd].starts(&casts[crowd].parties[team])[0]);
            let cell_of = |nth: usize| casts[helped].seats.cells[nth];
            let apart = |nth: usize| {
                let there = layout.locate(cell_of(nth));
                there.1.distance(at) + FLOOR_APART * there.0.abs_diff(floor) as f64
            };
            let nearest =
                (0..waiting.len()).min_by(|&a, &b| apart(waiting[a]).total_cmp(&apart(waiting[b])));
            let nth = waiting.remove(nearest.unwrap_or(0));
            let (person, place) = (&casts[helped].parties[nth], Goal::Person(helped, nth));
            let destination = match (person.ride, person.refuge, person.exit) {
                (Some(ride), ..) => Goal::Service(spec.lifts[ride.lift].first_lobby + ride.lobby),
                (None, Some(refuge), Goal::NearestExit) => Goal::Refuge(refuge),
                (.., Goal::Exit(exit)) => Goal::BeforeExit(Some(exit)),
                _ => Goal::BeforeExit(None),
            };
            let mut near = vec![(place, vec![cell_of(nth)])];
            near.extend(
                matches!(destination, Goal::BeforeExit(_))
                    .then(|| (destination, Vec::from_iter(layers.cells_of(person.exit)))),
            );
            for (goal, cells) in near {
                let around = || {
                    raster::within_reach(grid, cells, NEAR)
                        .into_iter()
                        .filter(|&it| !grid.at(it).is_exit())
                        .collect()
                };
                layers.places.entry(goal).or_insert_with(around);
            }
            let preparation =
                casts[crowd].crowd.help.map_or(0.0, |it| it.preparation.draw(&mut rng));
            let errand = Errand {
                person: first_id + nth,
                place,
                destination,
                ways: person.ways[0],
                preparation,
            };
            let team = &mut casts[crowd].parties[team];
            team.errands.push(errand);
            team.ride = None;
        }
    }
    Ok(())
}

impl Registrar<'_> {
    /// Two for each errand: to the person, where the team stays until it is told to go on, and with them to safety.
    pub(super) fn errand_legs(&mut self, party: &Party) -> Checked<Vec<Stretch<'static>>> {
        let mut legs = Vec::new();
        for errand in &party.errands {
            let until_told = Time::from_seconds(limits::SECONDS);
            for (goal, ways, dwell) in [
                (errand.place, party.ways[1], until_told),
                (errand.destination, errand.ways, Time::ZERO),
            ] {
                let spot = self.layers.places[&goal].first().copied().unwrap_or_default();
                legs.push(Stretch(
                    Leg { dwell, spot, insists: 1, ..Leg::out(self.layer(goal, ways, None)?) },
                    None,
                ));
            }
        }
        Ok(legs)
    }
}
