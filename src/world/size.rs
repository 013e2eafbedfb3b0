//! Refuses a scenario that is too large, from its numbers alone where it can: before any cell is laid.

use std::collections::HashSet;

use geo::{Area, BooleanOps, MultiPolygon};

use super::goals::{Goal, LayerKey, goals_of};
use crate::limits;
use crate::scenario::mistake::{Checked, Key};
use crate::scenario::spec::{Crowd, Placement, Spec, Stop};

pub fn check(spec: &Spec, cells: usize) -> Checked<()> {
    let (mut people, mut aims) = (0, HashSet::new());
    for crowd in &spec.crowds {
        let (count, field) = headcount(spec, crowd);
        people += count;
        check_people(spec, people, &crowd.label.key.field(field))?;

        let exits = crowd.exits.iter().filter(|(_, share)| *share > 0.0);
        let exits = exits.map(|(exit, _)| exit.map_or(Goal::NearestExit, Goal::Exit));
        let goals = exits.chain(Stop::all_in(&crowd.via).into_iter().flat_map(goals_of));
        aims.extend(goals.map(|goal| LayerKey { goal, occupant_type: crowd.stair_use }));
    }
    check_layers(aims.len(), cells)
}

/// How many people a crowd has at the least, and the key that says so.
fn headcount(spec: &Spec, crowd: &Crowd) -> (usize, &'static str) {
    match &crowd.placement {
        Placement::Count(_, count) => (*count as usize, "count"),
        Placement::Source { count, .. } => (*count as usize, "rate"),
        Placement::Positions(positions) => (positions.points.len(), "positions"),
        // Only the grid can tell how much of its area has a way out.
        Placement::Density(..) if crowd.is_reachable_only => (0, "density"),
        Placement::Density(region, density) => {
            ((density * floor_space(spec, crowd, region)).round() as usize, "density")
        }
    }
}

/// The walkable part of a crowd's region, in m².
pub fn floor_space(spec: &Spec, crowd: &Crowd, region: &MultiPolygon) -> f64 {
    region.intersection(&spec.floors[crowd.label.floor].walkable).unsigned_area()
}

pub fn check_people(spec: &Spec, people: usize, key: &Key) -> Checked<()> {
    let limit = if spec.model.steering.is_some() { limits::BODIES } else { limits::PEOPLE };
    if people > limit as usize {
        return Err(key.mistake(format!(
            "brings the number of people to {people}, and the limit is {limit}"
        )));
    }
    Ok(())
}

pub fn check_layers(layers: usize, cells: usize) -> Checked<()> {
    let limit = limits::PATH_CELLS;
    if layers as u64 * cells as u64 > limit {
        return Err(Key::top("crowds")
            .mistake(format!(
                "{layers} path layers of {cells} cells are too large for memory; the limit is {limit} cells"
            ))
            .help("each exit or stop that a crowd names needs a layer, while \"nearest\" needs one for all"));
    }
    Ok(())
}
