//! Vadere's targets, as exits and waypoints.

use std::collections::HashSet;

use geo::MultiPolygon;
use indexmap::IndexMap;

use super::format::{Target, Topography};
use super::region;
use crate::error::Result;
use crate::import::notes::Kind;
use crate::import::plan::Route;
use crate::import::{Place, Plan};
use crate::{geometry, limits};

/// For each id, its name and whether it is an exit. Targets that share an id are one place.
pub struct Targets(IndexMap<i64, (String, bool)>);

impl Targets {
    pub fn lay(topography: &Topography, plan: &mut Plan) -> Result<Self> {
        let journeys = topography
            .sources
            .iter()
            .map(|it| &it.target_ids)
            .chain(topography.dynamic_elements.iter().map(|it| &it.target_ids));
        let ends: HashSet<i64> = journeys.clone().filter_map(|ids| ids.last().copied()).collect();
        let used: HashSet<i64> = journeys.flatten().copied().collect();
        let mut parts: IndexMap<i64, (&Target, Vec<MultiPolygon>)> = IndexMap::new();
        for target in &topography.targets {
            if let Some(region) = region(&target.shape, plan)? {
                let (first, parts) = parts.entry(target.id).or_insert((target, Vec::new()));
                parts.push(region);
                let settings = |it: &Target| (it.absorbs(), it.wait(), it.parallel_events);
                if settings(first) != settings(target) {
                    let what = format!("the settings of later targets with the id {}", target.id);
                    plan.notes.add(Kind::Skipped, what);
                }
            }
        }
        let (mut targets, is_any_used) =
            (IndexMap::new(), parts.keys().any(|id| used.contains(id)));
        for (id, (target, parts)) in parts {
            let place = Place { name: format!("target-{id}"), region: geometry::union(&parts)? };
            let (name, is_exit) = (place.name.clone(), target.absorbs() || ends.contains(&id));
            // In Vadere people walk over a target that is not theirs. An exit would be in their
            // way.
            if is_any_used && !used.contains(&id) {
                plan.notes.add(Kind::Skipped, format!("`{name}`, which nobody walks to"));
                continue;
            }
            if is_exit {
                if !target.absorbs() {
                    plan.notes.add(
                        Kind::Took,
                        format!("`{name}` as an exit, since a journey ends there"),
                    );
                }
                plan.exits.push(place);
            } else {
                plan.waypoints.push((place, target.wait().unwrap_or(0.0).min(limits::SECONDS)));
            }
            note_waiting(target, &name, is_exit, plan);
            targets.insert(id, (name, is_exit));
        }
        Ok(Self(targets))
    }

    /// A journey ends at its first exit.
    pub fn route(&self, ids: &[i64], of: &str, plan: &mut Plan) -> Route {
        let mut route = Route::default();
        for id in ids {
            match self.0.get(id) {
                Some((name, true)) if route.exit.is_none() => route.exit = Some(name.clone()),
                Some((name, false)) if route.exit.is_none() => route.via.push(name.clone()),
                Some(_) => plan
                    .notes
                    .add(Kind::Skipped, format!("the targets of `{of}` that come after an exit")),
                None => plan.notes.add(
                    Kind::Skipped,
                    format!("the target {id} of `{of}`, which is not on the floor"),
                ),
            }
        }
        route
    }
}

/// Notes each way in which people wait at a target in Vadere, and not here.
fn note_waiting(target: &Target, name: &str, is_exit: bool, plan: &mut Plan) {
    let (wait, servers) = (target.wait(), target.parallel_events);
    if wait.is_none_or(|wait| is_exit && wait > 0.0) {
        plan.notes.add(Kind::Skipped, format!("the waiting time at `{name}`"));
    } else if target.waiter().is_some_and(|it| !it.is_constant()) {
        plan.notes.add(Kind::Took, format!("the mean waiting time at `{name}`"));
    }
    if let Some(wait) = wait.filter(|&wait| wait > 0.0 && servers > 0) {
        let flow = geometry::rounded(f64::from(servers) / wait);
        plan.notes.add(Kind::ToDo, format!(
            "limit the flow at `{name}` to {flow} persons/s, as with a door's `max_flow`, or the run is too quick: in Vadere it serves {servers} at a time for {wait} s, and here all at once"
        ));
    }
}
