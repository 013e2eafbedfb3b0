//! Has people choose an exit before the run: by the walk to it, by whether they know it, and by where those around
//! them go. It is a multinomial logit, with its utilities in meters.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::cast::Cast;
use super::distances::Distances;
use crate::random::Rng;
use crate::world::goals::Goal;
use crate::world::layers::Layers;
use crate::world::site::Site;

/// People heed up to so many others, who are in sight and within so many meters.
const HEEDED: usize = 12;
const SIGHT: f64 = 15.0;

pub fn choose(site: Site, layers: &Layers, casts: &mut [Cast], seed: u64) {
    let (spec, mut distances) = (site.spec, Distances::new(site, layers));
    if spec.crowds.iter().all(|it| it.exit_choice.is_none()) {
        return;
    }
    let is_shut = |exit: usize| {
        spec.exits[exit]
            .access
            .closed
            .first()
            .is_some_and(|it| it.start == 0.0 && it.end.is_infinite())
    };
    let mut order = Vec::from_iter(
        (0..casts.len())
            .flat_map(|crowd| (0..casts[crowd].parties.len()).map(move |nth| (crowd, nth))),
    );
    let (mut rng, count) = (Rng::new(seed, "choices of exits"), order.len());
    rng.draw_to_front(&mut order, count);
    // Those who have no choice to make are seen to go first.
    order.sort_by_key(|&(crowd, _)| casts[crowd].crowd.exit_choice.is_some());

    let mut decided = vec![RTree::<GeomWithData<[f64; 2], usize>>::new(); spec.floors.len()];
    for (crowd, nth) in order {
        let (cast, party) = (&casts[crowd], &casts[crowd].parties[nth]);
        let origin = cast.origin(party, layers);
        let (floor, position) = site.layout.locate(origin);
        let choice = cast.crowd.exit_choice.as_ref();
        let near = decided[floor].nearest_neighbor_iter_with_distance_2(position.to_array());
        let near = near
            .take(if choice.is_some() { HEEDED } else { 0 })
            .take_while(|it| it.1 < SIGHT * SIGHT);
        let seen = Vec::from_iter(
            near.filter(|it| site.walls[floor].is_clear([position, (*it.0.geom()).into()]))
                .map(|it| it.0.data),
        );
        let mut cost = |exit: usize| {
            let walk = distances
                .meters(origin, Goal::Exit(exit), party.ways[0])
                .filter(|_| !is_shut(exit))?;
            let Some(choice) = choice else { return Some(walk) };
            let followed =
                seen.iter().filter(|it| **it == exit).count() as f64 / seen.len().max(1) as f64;
            let known = f64::from(choice.familiar.contains(&exit));
            // The logarithm of an exponential draw is a Gumbel draw with its sign turned.
            Some(
                walk - choice.familiarity * known - choice.herding * followed
                    + choice.spread * libm::log(rng.exponential()),
            )
        };
        let exit = match party.exit {
            Goal::Exit(exit) => Some(exit),
            _ => (0..spec.exits.len())
                .filter_map(|it| Some((cost(it)?, it)))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|it| it.1),
        };
        if let Some(exit) = exit {
            decided[floor].insert(GeomWithData::new(position.to_array(), exit));
            if choice.is_some() {
                casts[crowd].parties[nth].exit = Goal::Exit(exit);
            }
        }
    }
}
