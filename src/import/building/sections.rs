//! A building as the floors, stairs, exits, doors, areas and crowds of a scenario.

use geo::{BooleanOps, MultiPolygon};
use toml_edit::Value;

use super::{Building, DOOR_FRAME, Floor, Recipe, Stair, people};
use crate::error::Result;
use crate::geometry;
use crate::import::notes::{Kind, Notes};
use crate::import::quoted;
use crate::import::section::{Section, number, numbers, points};

/// In meters: how far from a door and from the end of a stair the furniture is cleared.
const CLEARED: f64 = 0.9;
/// A place with no point this far from its edges may hold no cell.
const CELL_REACH: f64 = 0.29;

/// What its furniture leaves of a floor.
pub fn furnished(floor: &Floor, stairs: &[&Stair]) -> Result<MultiPolygon> {
    let at_doors = floor.doors.iter().map(|it| geometry::strip(it.ends, 2.0 * CLEARED));
    let at_stairs = stairs.iter().flat_map(|stair| {
        geometry::ends_of(&stair.path)
            .map(|(end, outward)| geometry::strip([end, end + CLEARED * outward], stair.width))
    });
    let cleared = geometry::union(&Vec::from_iter(at_doors.chain(at_stairs)))?;
    Ok(floor.walkable.difference(&floor.furniture.difference(&cleared)))
}

/// The text of all the building's sections. `shape` says how a region is written.
pub fn text(
    building: &Building,
    recipe: &Recipe,
    shape: &mut dyn FnMut(&MultiPolygon) -> Value,
    notes: &mut Notes,
) -> Result<String> {
    let (mut sections, mut free, mut cramped) = (Vec::new(), Vec::new(), Vec::new());
    let frame = recipe.door_frame.unwrap_or(DOOR_FRAME);
    for (index, floor) in building.floors.iter().enumerate() {
        let item =
            |list, name: &str| Section::item_of(list).with("name", name).with("floor", &floor.name);
        let stairs = Vec::from_iter(
            building.stairs.iter().filter(|it| [it.lower, it.upper].contains(&index)),
        );
        let walkable = furnished(floor, &stairs)?;
        sections.push(
            Section::item_of("floors")
                .with("name", &floor.name)
                .with("elevation", number(floor.elevation))
                .with("walkable", shape(&walkable)),
        );
        sections.extend(
            floor.exits.iter().map(|it| item("exits", &it.name).with("area", shape(&it.region))),
        );
        for door in &floor.doors {
            let ([from, to], clear) = (door.ends, door.ends[0].distance(door.ends[1]) - frame);
            let line = item("doors", &door.name)
                .with("from", numbers(from.into()))
                .with("to", numbers(to.into()));
            sections.push(line.with_any("width", (frame > 0.0).then(|| number(clear.max(0.1)))));
        }
        for room in &floor.rooms {
            match geometry::grow(&room.region.intersection(&walkable), -CELL_REACH).0.is_empty() {
                true => cramped.push(quoted(&room.name)),
                false => sections.push(item("areas", &room.name).with("area", shape(&room.region))),
            }
        }
        let taken = stairs
            .iter()
            .map(|it| it.footprint())
            .chain(floor.exits.iter().map(|it| it.region.clone()));
        free.push(walkable.difference(&geometry::union(&Vec::from_iter(taken))?));
    }
    sections.extend(building.stairs.iter().map(|it| stair(it, building)));
    for crowd in people::crowds(building, &free, recipe, notes)? {
        sections.push(
            Section::item_of("crowds")
                .with("name", &crowd.name)
                .with("floor", &building.floors[crowd.floor].name)
                .with("area", shape(&crowd.region))
                .with("count", i64::from(crowd.count))
                .with("reachable_only", crowd.has_way_out),
        );
    }
    if frame > 0.0 && building.floors.iter().any(|it| !it.doors.is_empty()) {
        notes.add(
            Kind::Assumed,
            format!("that every door is open, and that its frame takes {frame} m off its opening"),
        );
    }
    let rest = format!(
        " with no room to stand, as areas: {}",
        cramped[..cramped.len().min(12)].join(", ")
    );
    notes.count(Kind::Skipped, cramped.len(), "room", &rest);
    Ok(sections.iter().map(|it| format!("\n{it}")).collect())
}

fn stair(stair: &Stair, building: &Building) -> Section {
    let step = stair
        .step
        .filter(|[riser, tread]| (0.05..=0.3).contains(riser) && (0.15..=1.0).contains(tread));
    let in_millimeters = |index: usize| step.map(|it| number((it[index] * 1e3).round() / 1e3));
    Section::item_of(if stair.is_ramp { "ramps" } else { "stairs" })
        .with("name", &stair.name)
        .with("lower", &building.floors[stair.lower].name)
        .with("upper", &building.floors[stair.upper].name)
        .with("path", points(stair.path.iter().copied()))
        .with("width", number(stair.width))
        .with_any("riser", in_millimeters(0))
        .with_any("tread", in_millimeters(1))
}
