//! Decides who makes for which lift.

use super::Reaches;
use super::cast::{Cast, Ride};
use super::distances::Distances;
use crate::model::grid::Cell;
use crate::random::Rng;
use crate::scenario::mistake::{Checked, Mistake};
use crate::world::goals::Goal;
use crate::world::layers::Layers;
use crate::world::site::{Site, raster};

/// Whoever has no other way out takes the nearest lift that is for them, and so does its share of the others.
/// Returns the cells at which each lift lets people out.
pub fn assign(
    site: Site,
    layers: &Layers,
    reaches: &Reaches,
    casts: &mut [Cast],
    seed: u64,
    warnings: &mut Vec<Mistake>,
) -> Checked<Vec<Vec<Cell>>> {
    let (spec, mut distances, mut landings) = (site.spec, Distances::new(site, layers), Vec::new());
    for lift in &spec.lifts {
        let mut cells = raster::cells_of(site, &lift.landing)?;
        let usual = &reaches[&crate::model::agents::occupants::OccupantType::USUAL];
        cells.retain(|&cell| usual.connects(cell, Goal::NearestExit));
        if cells.is_empty() {
            let cause = format!(
                "on `{}` it is within an exit, or no route leads from it to one",
                spec.floors[lift.landing.label.floor].name
            );
            return Err(lift.landing.label.key.field("area").mistake(cause));
        }
        landings.push(cells);
    }
    // Running sums meet each share to within one party.
    let mut rng = Rng::new(seed, "shares of lifts");
    let (mut owed, mut is_wanted) = (
        Vec::from_iter(spec.lifts.iter().map(|_| rng.between(0.0, 1.0))),
        vec![false; spec.lifts.len()],
    );
    // Followers share their leader's journey, in which a place in a line would be the leader's alone.
    let is_alone = |index: usize| {
        spec.crowds[index].follows.is_none()
            && !spec.crowds.iter().any(|it| it.follows == Some(index))
    };
    let may_ride = |index: usize| {
        !spec.lifts.is_empty() && spec.crowds[index].goals.is_empty() && is_alone(index)
    };
    for (_, cast) in casts.iter_mut().enumerate().filter(|it| may_ride(it.0)) {
        let mut order = Vec::from_iter(0..cast.parties.len());
        rng.draw_to_front(&mut order, cast.parties.len());
        for nth in order {
            let party = &cast.parties[nth];
            let (origin, ways) = (cast.origin(party, layers), party.ways[1]);
            let mut options = Vec::new();
            for (index, lift) in
                spec.lifts.iter().enumerate().filter(|it| it.1.is_for(cast.crowd, party.occupant))
            {
                let lobbies = &spec.services[lift.first_lobby..][..lift.rises.len()];
                let Some(lobby) = lobbies
                    .iter()
                    .position(|it| it.place.label.floor == site.layout.floor_of(origin))
                else {
                    continue;
                };
                let (goal, landing) = (Goal::Service(lift.first_lobby + lobby), landings[index][0]);
                if reaches[&ways].connects(origin, goal)
                    && reaches[&ways].connects(landing, Goal::NearestExit)
                {
                    let door = layers.places[&goal][0];
                    let [on_foot, after] =
                        [door, landing].map(|it| distances.meters(it, Goal::NearestExit, ways));
                    let ride = Ride {
                        lift: index,
                        lobby,
                        landing,
                        saves: on_foot.zip(after).map(|(a, b)| a - b),
                    };
                    options.push((
                        site.layout.locate(door).1.distance(site.layout.locate(origin).1),
                        ride,
                    ));
                }
            }
            let Some((_, ride)) = options.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) else {
                continue;
            };
            is_wanted[ride.lift] = true;
            let owed = &mut owed[ride.lift];
            if ride.saves.is_some() {
                *owed = *owed % 1.0 + spec.lifts[ride.lift].share;
            }
            cast.parties[nth].ride = (ride.saves.is_none() || *owed >= 1.0).then_some(ride);
        }
    }
    for (lift, _) in spec.lifts.iter().zip(is_wanted).filter(|it| !it.1) {
        let cause = "nobody that this lift is for can reach it on a floor that it serves, or another is nearer for all";
        warnings.push(lift.landing.label.key.mistake(cause));
    }
    Ok(landings)
}
