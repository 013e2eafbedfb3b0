//! Gives out the places in refuges: first to those who can reach no exit, and among equals to the nearest.

use std::collections::BTreeMap;

use super::cast::Cast;
use super::distances::Distances;
use super::{Reaches, people};
use crate::model::agents::occupants::OccupantType;
use crate::model::grid::Cell;
use crate::scenario::mistake::{Checked, Mistake};
use crate::world::goals::Goal;
use crate::world::layers::Layers;
use crate::world::site::Site;

/// A party that could use a refuge. Those that sort first have the better claim.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    has_exit: bool,
    exit_is_nearer: bool,
    /// The bits of so many meters, which sort as those do.
    distance: u64,
    party: (usize, usize),
    refuge: usize,
}

pub fn assign(
    site: Site,
    layers: &Layers,
    reaches: &Reaches,
    casts: &mut [Cast],
    warnings: &mut Vec<Mistake>,
) -> Checked<()> {
    let (refuges, mut claims) = (&site.spec.refuges, Vec::new());
    let mut distances = Distances::new(site, layers);
    let is_sealed = |cells: &[Cell]| {
        !cells.iter().any(|&cell| reaches[&OccupantType::USUAL].connects(cell, Goal::NearestExit))
    };
    for (index, refuge) in refuges.iter().enumerate() {
        let (label, goal) = (&refuge.place.label, Goal::Refuge(index));
        let (mut is_reached, mut is_wanted, mut is_wanted_here) = (false, false, false);
        let mut has_riders = false;
        for (crowd, cast) in casts.iter().enumerate().filter(|it| it.1.crowd.goals.is_empty()) {
            for (nth, party) in cast
                .parties
                .iter()
                .enumerate()
                .filter(|it| refuge.is_for(cast.crowd, it.1.occupant))
            {
                if party.ride.is_some() {
                    has_riders = true;
                    continue;
                }
                let (ways, from) = (party.ways[1], cast.origin(party, layers));
                is_wanted = true;
                is_wanted_here |= site.layout.floor_of(from) == label.floor;
                if ![from]
                    .iter()
                    .chain(cast.starts(party))
                    .all(|&it| reaches[&ways].connects(it, goal))
                {
                    continue;
                }
                let [exit, distance] =
                    [Goal::NearestExit, goal].map(|it| distances.meters(from, it, ways));
                let (has_exit, exit_is_nearer) =
                    (exit.is_some(), exit.is_some() && exit < distance);
                let distance = distance.map_or(u64::MAX, f64::to_bits);
                is_reached = true;
                claims.push(Claim {
                    has_exit,
                    exit_is_nearer,
                    distance,
                    party: (crowd, nth),
                    refuge: index,
                });
            }
        }
        if !is_wanted && has_riders {
            warnings.push(label.key.mistake("all that this refuge is for take a lift"));
        } else if !is_wanted {
            let help = "name crowds or types of occupants in `for`; by default it is for those who take no stairs";
            warnings.push(label.key.mistake("this refuge is for nobody").help(help));
        } else if !is_reached && is_sealed(&layers.places[&goal]) {
            let cause =
                format!("the refuge `{}` cannot be reached by anyone that it is for", label.name);
            return Err(label.key.field("area").mistake(cause));
        } else if !is_reached && is_wanted_here {
            let cause = "none of those on its floor that it is for can reach this refuge";
            warnings.push(
                label.key.field("area").mistake(cause).help("look for steps, or a narrow door"),
            );
        }
    }

    claims.sort_unstable();
    let mut room = Vec::from_iter(refuges.iter().map(|it| it.capacity as usize));
    for &Claim { party: (crowd, nth), refuge, .. } in &claims {
        let party = &mut casts[crowd].parties[nth];
        if party.refuge.is_none() && party.members.len() <= room[refuge] {
            party.refuge = Some(refuge);
            room[refuge] -= party.members.len();
        }
    }
    // Each party that is left over counts at the refuge that it would have liked best.
    let mut left_over = BTreeMap::new();
    for claim in claims.iter().rev().filter(|it| !it.exit_is_nearer) {
        let party = &casts[claim.party.0].parties[claim.party.1];
        left_over.extend(
            party.refuge.is_none().then_some((claim.party, (claim.refuge, party.members.len()))),
        );
    }
    for (index, refuge) in refuges.iter().enumerate() {
        let count = left_over.values().filter(|it| it.0 == index).map(|it| it.1).sum();
        let cause = format!("leaves no room for {} more", people(count));
        warnings
            .extend((count > 0).then(|| refuge.place.label.key.field("capacity").mistake(cause)));
    }
    Ok(())
}
