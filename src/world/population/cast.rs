//! Deals out what a crowd's groups differ in: their types, their exits and their stops.

use std::ops::Range;

use super::groups;
use super::positions::Seats;
use crate::model::agents::occupants::OccupantType;
use crate::model::grid::Cell;
use crate::random::Rng;
use crate::scenario::spec::{Crowd, Occupant, Spec, Stop};
use crate::world::building::restrictions::Restrictions;
use crate::world::goals::{Goal, goals_of};
use crate::world::layers::Layers;
use crate::world::openings::narrow;

/// People who walk together, or one who walks alone.
pub struct Party<'a> {
    /// Counted within their crowd.
    pub members: Range<usize>,
    pub occupant: &'a Occupant,
    /// The ways that they know, and all that they can use.
    pub ways: [OccupantType; 2],
    pub stops: Vec<&'a Stop>,
    pub exit: Goal,
    /// The refuge that they have places in.
    pub refuge: Option<usize>,
    pub ride: Option<Ride>,
    /// Whom they fetch before they leave.
    pub errands: Vec<Errand>,
}

/// The lift that a party makes for.
#[derive(Clone, Copy)]
pub struct Ride {
    pub lift: usize,
    pub lobby: usize,
    /// A cell at which they get out.
    pub landing: Cell,
    /// How much walking it spares them, as meters on the level. `None` if they have no other way.
    pub saves: Option<f64>,
}

/// Fetching one person, and bringing them to safety.
pub struct Errand {
    pub person: usize,
    pub place: Goal,
    pub destination: Goal,
    /// Those that the person takes.
    pub ways: OccupantType,
    pub preparation: f64,
}

/// A crowd, ready to be made into people.
pub struct Cast<'a> {
    pub crowd: &'a Crowd,
    pub seats: Seats,
    pub parties: Vec<Party<'a>>,
    /// One for each person.
    pub radii: Vec<f32>,
}

impl<'a> Cast<'a> {
    pub fn new(
        spec: &Spec,
        crowd: &'a Crowd,
        seats: Seats,
        restrictions: &Restrictions,
        seed: u64,
    ) -> Self {
        let rng = |what: &str| Rng::new(seed, &format!("{what} of {}", crowd.label.name));
        let groups = groups::split(crowd, seats.count, seed);
        let exits = deal(crowd.exits.iter().map(|it| it.1), groups.len(), &mut rng("exits"));
        let types = deal(crowd.mix.iter().map(|it| it.share), groups.len(), &mut rng("types"));
        let (mut radii, mut sizes) = (Vec::with_capacity(seats.count), rng("radii"));
        let party = |((members, exit), occupant): ((Range<usize>, usize), usize)| {
            let (occupant, mut widest) = (&crowd.mix[occupant], 0.0);
            for _ in members.clone() {
                let radius = occupant.radius.draw(&mut sizes).min(occupant.radius.largest());
                widest = radius.max(widest);
                radii.push(radius as f32);
            }
            let columns =
                restrictions.columns_of(occupant, narrow::need_of(spec, &occupant.radius, widest));
            let takes_stairs = occupant.takes_stairs.into();
            Party {
                members,
                occupant,
                ways: columns.map(|column| OccupantType { takes_stairs, column }),
                stops: Vec::new(),
                exit: crowd.exits[exit].0.map_or(Goal::NearestExit, Goal::Exit),
                refuge: None,
                ride: None,
                errands: Vec::new(),
            }
        };
        let mut parties = Vec::from_iter(groups.into_iter().zip(exits).zip(types).map(party));
        if !crowd.via.is_empty() {
            add_stops(&crowd.via, parties.iter_mut().collect(), &mut rng("branches"));
        }
        Self { crowd, seats, parties, radii }
    }

    /// One of the types that the crowd names, whose share came to nobody.
    pub fn missing_type(&self) -> Option<&str> {
        let is_dealt = |name| self.parties.iter().any(|it| it.occupant.names.last() == Some(name));
        let mut names =
            self.crowd.mix.iter().filter(|it| it.share > 0.0).flat_map(|it| it.names.last());
        names.find(|&it| !is_dealt(it)).map(String::as_str)
    }

    /// From where a party sets out for safety: its last stop, or else where it starts.
    pub fn origin(&self, party: &Party, layers: &Layers) -> Cell {
        let last = party.stops.last().and_then(|stop| goals_of(stop).next());
        last.map_or(self.starts(party)[0], |goal| layers.places[&goal][0])
    }

    /// The cells in which a party starts. At a source, the first of its cells stands for all.
    pub fn starts(&self, party: &Party) -> &[Cell] {
        &self.seats.cells[if self.crowd.is_source() { 0..1 } else { party.members.clone() }]
    }
}

fn add_stops<'a>(stops: &'a [Stop], mut parties: Vec<&mut Party<'a>>, rng: &mut Rng) {
    for stop in stops {
        let Stop::Branch { branches } = stop else {
            parties.iter_mut().for_each(|party| party.stops.push(stop));
            continue;
        };
        let dealt = deal(branches.iter().map(|it| it.1), parties.len(), rng);
        for (index, (stops, _)) in branches.iter().enumerate() {
            let takers = parties.iter_mut().zip(&dealt).filter(|it| *it.1 == index);
            add_stops(stops, takers.map(|it| &mut **it.0).collect(), rng);
        }
    }
}

/// The index of a share for each of `count`, in random order. Every share is met to within one.
fn deal(shares: impl Iterator<Item = f64>, count: usize, rng: &mut Rng) -> Vec<usize> {
    let (mut dealt, mut so_far) = (Vec::new(), 0.0);
    for (index, share) in shares.enumerate() {
        so_far += share;
        dealt.resize((so_far * count as f64).round() as usize, index);
    }
    if dealt.first() != dealt.last() {
        rng.draw_to_front(&mut dealt, count);
    }
    dealt
}
