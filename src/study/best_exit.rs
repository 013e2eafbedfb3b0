//! The best place for one more exit: a coarse look at all walls, and then finer ones around the
//! best places.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec2;
use serde::Serialize;

use super::archive::{Archive, Entry, PLACES};
use super::input::check_count;
use super::runner::check_runs;
use super::walls::{self, Opening, SPACING};
use super::{Study, Sweep};
use crate::error::{Error, Result};
use crate::geometry;
use crate::output::picture::places;
use crate::scenario::mistake::suggest;
use crate::simulation::{Statistics, criteria};
use crate::world::World;

const NAME: &str = "new-exit";
/// The most places in the first round, and how many of the best each later round looks around.
const FIRST_ROUND: usize = 24;
const FOLLOWED: usize = 3;

/// The exit that a place is wanted for, and where it may go.
#[derive(Clone, Debug)]
#[must_use]
pub struct NewExit {
    width: f64,
    floor: Option<String>,
    rects: Vec<[f64; 4]>,
    shapes: Vec<String>,
    tries_all: bool,
}

impl NewExit {
    /// So many meters wide, in any outer wall of the first floor that has no floor right behind it.
    pub fn new(width: f64) -> Self {
        Self { width, floor: None, rects: Vec::new(), shapes: Vec::new(), tries_all: false }
    }

    /// On another floor.
    pub fn on_floor(self, name: &str) -> Self {
        Self { floor: Some(name.to_owned()), ..self }
    }

    /// Only in the walls within the rectangle `[x0, y0, x1, y1]`, and within any others that are
    /// given.
    pub fn within(mut self, rect: [f64; 4]) -> Self {
        self.rects.push(rect);
        self
    }

    /// The same for an entry of the scenario's `[shapes]`.
    pub fn within_shape(mut self, name: &str) -> Self {
        self.shapes.push(name.to_owned());
        self
    }

    /// Whether a place is tried every 0.4 m, and not just around the best of a first look.
    pub fn every_place(self, tries_all: bool) -> Self {
        Self { tries_all, ..self }
    }
}

/// Where one more exit helps most. Serialized, it is what `throng search --best-exit --json`
/// prints; displayed, its text.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BestExit {
    /// The name of the floor.
    pub floor: String,
    /// The width of the exit.
    pub width_m: f64,
    /// How many places it could have.
    pub possible_places: usize,
    /// The places that were tried and have a figure, the best first. There is at least one.
    pub places: Vec<ExitPlace>,
    /// The scenario as it is, and then with the exit in each of the `places`, and in those with no
    /// figure.
    #[serde(flatten)]
    pub tried: Sweep,
}

/// What an exit does in one place.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExitPlace {
    /// Its middle, on the wall: x and y in meters.
    pub position: [f64; 2],
    /// The corners of its area.
    pub polygon: [[f64; 2]; 4],
    /// The mean of the study's figure.
    pub mean: f64,
    /// By how much that is better than without the exit, seed by seed.
    pub saved: Statistics,
}

impl Study {
    /// Tries one more exit along the walls, and ranks the places by how much they improve the
    /// study's figure.
    pub fn best_exit(&self, exit: &NewExit) -> Result<BestExit> {
        let (floor, openings) = self.openings_for(exit)?;
        let floor_name = &self.scenario.spec().floors[floor].name;
        let mut stride = if exit.tries_all { 1 } else { openings.len().div_ceil(FIRST_ROUND) };
        let most = openings.len().div_ceil(stride) + 2 * FOLLOWED * (stride.ilog2() as usize + 1);
        check_count(most as f64)
            .and(check_runs(most, self.runs))
            .and_then(|()| self.check_figure())?;
        let (archive, mut base) = (Archive::open(self)?, self.cases(vec![Vec::new()])?);
        let sign = if criteria::is_better_higher(&self.figure) { -1.0 } else { 1.0 };
        self.fill(&mut base, self.runs, &archive)?;
        base[0].error.clone().map_or(Ok(()), Err)?;
        if base[0].figure.mean.is_none() {
            return Err(Error::input(format!(
                "without one more exit, some run has no {} to compare with",
                self.figure
            ))
            .help("`throng run` shows whether people are left inside, or fall"));
        }

        let (mut tried, mut next) =
            (BTreeMap::new(), BTreeSet::from_iter((stride / 2..openings.len()).step_by(stride)));
        let ranked = loop {
            let mut cases = self.cases(
                next.iter().map(|&it| vec![addition(&openings[it], floor_name)]).collect(),
            )?;
            self.fill(&mut cases, self.runs, &archive)?;
            tried.extend(next.into_iter().zip(cases));
            let mut ranked = Vec::from_iter(
                tried.iter().filter_map(|(nth, case)| Some((*nth, case.figure.mean?))),
            );
            ranked.sort_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)));
            if stride == 1 {
                break ranked;
            }
            stride = stride.div_ceil(2);
            let beside = ranked
                .iter()
                .take(FOLLOWED)
                .flat_map(|it| [it.0 + stride, it.0 + openings.len() - stride]);
            next =
                beside.map(|it| it % openings.len()).filter(|it| !tried.contains_key(it)).collect();
        };

        archive.list(tried.values().map(Entry::of).collect())?;
        let place = |&(nth, mean): &(usize, f64)| ExitPlace {
            position: openings[nth].middle().into(),
            polygon: openings[nth].corners().map(Into::into),
            mean,
            saved: Statistics::of(
                base[0]
                    .figures
                    .iter()
                    .zip(&tried[&nth].figures)
                    .map(|(&before, &after)| Some(sign * (before? - after?))),
            ),
        };
        let places = Vec::from_iter(ranked.iter().map(place));
        base.extend(ranked.iter().filter_map(|it| tried.remove(&it.0)));
        base.extend(tried.into_values());
        if places.is_empty() {
            let none = || {
                Error::input(format!(
                    "with one more exit, some run has no {}, wherever that is",
                    self.figure
                ))
            };
            return Err(base.iter().find_map(|it| it.error.clone()).unwrap_or_else(none));
        }
        let mut tried = Sweep::new(self.scenario.name(), &self.figure, base);
        tried.inputs.clear();
        let mut exits = tried.cases[1].runs().iter().flat_map(|it| &it.results.exits);
        if exits.all(|it| it.name != NAME || it.count == 0) {
            tried.warnings.push("Nobody takes the new exit. People who are given an exit, or may use only some, keep to those.".into());
        }
        if exit.rects.is_empty() && exit.shapes.is_empty() {
            tried.warnings.push("Every wall around the floor was taken to lead to safety. Check that the best one does.".into());
        }
        let found = BestExit {
            floor: floor_name.clone(),
            width_m: exit.width,
            possible_places: openings.len(),
            places,
            tried,
        };
        let picture = || {
            let marks = found
                .places
                .iter()
                .map(|it| (DVec2::from(it.position), it.saved.mean.unwrap_or(0.0)));
            let (world, subtitle) = (
                World::new(&self.scenario)?,
                format!("{}: {}", found.tried.scenario, found.setting()),
            );
            places::png(
                self.scenario.spec(),
                &world.layout,
                floor,
                &Vec::from_iter(marks),
                [&subtitle, &self.figure],
            )
            .map_err(|it| Error::machine(format!("the map cannot be drawn: {it}")))
        };
        let picture = self.folder.as_ref().map(|_| picture()).transpose()?.unwrap_or_default();
        found.tried.save(&archive, &found, || found.html(&picture))?;
        archive.put(PLACES, || Ok(picture))?;
        Ok(found)
    }

    /// The index of the exit's floor, and the places where it fits there. There is at least one.
    fn openings_for(&self, exit: &NewExit) -> Result<(usize, Vec<Opening>)> {
        let floors = Vec::from_iter(self.scenario.floors());
        let name = exit.floor.as_deref().unwrap_or(floors[0]);
        let floor = (floors.iter().position(|it| *it == name)).ok_or_else(|| {
            Error::input(format!("unknown floor `{name}`")).help(suggest(name, &floors))
        })?;
        if !(SPACING..=100.0).contains(&exit.width) {
            return Err(Error::input(format!(
                "an exit is from {SPACING} to 100 m wide, not {}",
                exit.width
            )));
        }
        if !exit.rects.iter().flatten().all(|it| it.abs() <= crate::limits::COORDINATE) {
            return Err(Error::input(
                "the corners of the walls that are allowed are not all coordinates",
            ));
        }
        let rects = exit.rects.iter().map(|&[x0, y0, x1, y1]| {
            Ok(geometry::rect(DVec2::new(x0, y0), DVec2::new(x1, y1)).into())
        });
        let regions = rects
            .chain(exit.shapes.iter().map(|it| self.scenario.named_shape(it)))
            .collect::<Result<Vec<_>>>()?;
        let allows = (!regions.is_empty()).then(|| geometry::union(&regions)).transpose()?;
        let openings = walls::openings(self.scenario.spec(), floor, exit.width, allows.as_ref());
        if openings.is_empty() {
            return Err(Error::input(format!("no wall that is allowed has room for an exit of {} m", exit.width))
                .help("it needs a nearly straight wall, with no floor right behind it and no other exit beside it"));
        }
        Ok((floor, openings))
    }
}

/// The override that adds an exit.
fn addition(opening: &Opening, floor: &str) -> (String, String) {
    let (floor, polygon) = (toml::Value::from(floor), opening.corners().map(|it| it.to_array()));
    (
        "exits.+".to_owned(),
        format!("{{ name = \"{NAME}\", floor = {floor}, area = {{ polygon = {polygon:?} }} }}"),
    )
}
