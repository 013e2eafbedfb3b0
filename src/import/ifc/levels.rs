//! Groups what can be walked on by height, and takes out what stands on it.

use geo::{Area, BooleanOps, MultiPolygon};
use rayon::prelude::*;

use super::doorway::Doorway;
use super::model::{Class, Element, Model};
use super::solid::Surface;
use super::{HEADROOM, STEP, note_skipped};
use crate::error::{Error, Result};
use crate::import::building::uses;
use crate::import::notes::{Kind, Notes};
use crate::{geometry, limits};

/// In meters: how far below and above the bottom of a space its floor may be.
const SPACE_TO_FLOOR: [f64; 2] = [0.45, 0.7];
/// In m²: a smaller level is a sill or a ledge, and a larger proxy that fills rooms stands for a
/// zone.
const SMALLEST: f64 = 0.8;
const ZONE: f64 = 20.0;
/// In m²: a smaller piece of furniture that stands by itself is pushed aside.
const CHAIR: f64 = 0.45;
/// In meters: slabs that are closer were meant to touch.
const CRACK: f64 = 0.06;

pub struct Level<'a> {
    pub elevation: f64,
    /// Its slabs, and what its obstacles leave of them. Furniture is kept apart.
    pub ground: MultiPolygon,
    pub walkable: MultiPolygon,
    pub obstacles: MultiPolygon,
    pub furniture: MultiPolygon,
    /// All that encloses it, also far from its slabs.
    pub walls: MultiPolygon,
    /// All that has a slab or a roof above it.
    pub covered: MultiPolygon,
    /// The parts of its ground, by height.
    pub surfaces: Vec<Surface>,
    /// Whether it has spaces in place of slabs, and so no holes for its stairs.
    pub lacks_slabs: bool,
    pub spaces: Vec<(&'a Element, MultiPolygon)>,
    pub doorways: Vec<Doorway<'a>>,
    pub indoors: MultiPolygon,
    pub exits: Vec<MultiPolygon>,
}

impl Level<'_> {
    fn empty() -> Self {
        Self {
            elevation: 0.0,
            ground: MultiPolygon::empty(),
            walkable: MultiPolygon::empty(),
            obstacles: MultiPolygon::empty(),
            furniture: MultiPolygon::empty(),
            walls: MultiPolygon::empty(),
            covered: MultiPolygon::empty(),
            surfaces: Vec::new(),
            lacks_slabs: false,
            spaces: Vec::new(),
            doorways: Vec::new(),
            indoors: MultiPolygon::empty(),
            exits: Vec::new(),
        }
    }
}

/// From the lowest up.
pub fn find<'a>(model: &'a Model, notes: &mut Notes) -> Result<Vec<Level<'a>>> {
    let slabs = Vec::from_iter(model.of(Class::Slab));
    let mut surfaces =
        slabs.par_iter().map(|it| it.solid.surfaces()).collect::<Result<Vec<_>>>()?.concat();
    let mut spaces = Vec::new();
    for space in model.of(Class::Space) {
        spaces.push((space, space.solid.shadow()?));
    }
    spaces.retain(|it| !it.1.0.is_empty());
    spaces.sort_by(|a, b| a.0.solid.low.z.total_cmp(&b.0.solid.low.z));
    let bare = stand_ins(&spaces, &surfaces)?;
    notes.count(
        Kind::Assumed,
        bare.len(),
        "space",
        " to be floor, since there are no slabs under them",
    );
    surfaces.extend(bare.iter().cloned());

    let groups = group(surfaces);
    if groups.len() > 4 * limits::FLOORS {
        return Err(Error::input(format!("has slabs at more than {} heights", 4 * limits::FLOORS)));
    }
    let is_zone = |it: &&Element| {
        let lies_within = |(space, region): &(&Element, MultiPolygon)| {
            let (solid, waist) = (&it.solid, space.solid.low.z + 1.0);
            solid.low.cmplt(space.solid.center().extend(waist)).all()
                && solid.high.cmpgt(space.solid.center().extend(waist)).all()
                && solid.between([waist; 2]).is_ok_and(|it| {
                    region.difference(&it).unsigned_area() < 0.1 * region.unsigned_area()
                })
        };
        it.solid.hull().unsigned_area() > ZONE && spaces.iter().any(lies_within)
    };
    let zones = Vec::from_iter(model.of(Class::Proxy).filter(is_zone));
    note_skipped(notes, Kind::Skipped, "proxy element", "that whole rooms lie within", &zones);
    let obstacles = Vec::from_iter(model.elements.iter().filter(|it| {
        ![Class::Space, Class::Door, Class::Opening].contains(&it.class)
            && zones.iter().all(|zone| zone.id != it.id)
    }));
    let mut levels =
        groups.into_iter().map(|it| level_of(it, &obstacles)).collect::<Result<Vec<_>>>()?;
    levels.retain(|it| it.walkable.unsigned_area() > SMALLEST);
    levels.sort_by(|a, b| a.elevation.total_cmp(&b.elevation));
    for level in &mut levels {
        level.lacks_slabs = bare.iter().any(|it| (it.height - level.elevation).abs() <= STEP);
    }

    let mut adrift = Vec::new();
    for (space, region) in spaces {
        let overlap = |it: &Level| it.walkable.intersection(&region).unsigned_area();
        let near = levels
            .iter_mut()
            .filter(|it| is_floor_of(it.elevation, space))
            .map(|it| (overlap(it), it));
        match near.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, level)) => level.spaces.push((space, region)),
            None => adrift.push(space),
        }
    }
    let (used, others): (Vec<_>, Vec<_>) =
        adrift.into_iter().partition(|it| uses::of(&it.title(), &[]).1.is_finite());
    note_skipped(notes, Kind::Lost, "room", "with no floor and headroom", &used);
    note_skipped(
        notes,
        Kind::Skipped,
        "space",
        "with no floor, such as a roof or a shaft",
        &others,
    );
    Ok(levels)
}

fn is_floor_of(height: f64, space: &Element) -> bool {
    (-SPACE_TO_FLOOR[0]..=SPACE_TO_FLOOR[1]).contains(&(height - space.solid.low.z))
}

/// The spaces of each story that has slabs under less than half of them.
fn stand_ins(spaces: &[(&Element, MultiPolygon)], slabs: &[Surface]) -> Result<Vec<Surface>> {
    let mut surfaces = Vec::new();
    for story in spaces.chunk_by(|a, b| b.0.solid.low.z - a.0.solid.low.z < STEP) {
        let below =
            slabs.iter().filter(|it| story.iter().any(|space| is_floor_of(it.height, space.0)));
        let below = geometry::union(&Vec::from_iter(below.map(|it| it.region.clone())))?;
        let all = geometry::union(&Vec::from_iter(story.iter().map(|it| it.1.clone())))?;
        // One space alone with no slab is a void.
        let is_a_story = story.len() > 1 || slabs.is_empty();
        if is_a_story && all.intersection(&below).unsigned_area() < 0.5 * all.unsigned_area() {
            surfaces.extend(story.iter().map(|(space, region)| Surface {
                height: space.solid.low.z,
                region: region.clone(),
            }));
        }
    }
    Ok(surfaces)
}

/// Groups the surfaces into levels. The height with the most area takes all surfaces within a step
/// of it, and so on with the rest. Each group is in order, from the highest down.
fn group(mut surfaces: Vec<Surface>) -> Vec<Vec<Surface>> {
    surfaces.sort_by(|a, b| b.height.total_cmp(&a.height));
    let mut groups = Vec::new();
    loop {
        let alike = surfaces.chunk_by(|a, b| a.height - b.height < 0.01);
        let areas = alike
            .map(|it| (it[0].height, it.iter().map(|it| it.region.unsigned_area()).sum::<f64>()));
        let Some((height, _)) = areas.max_by(|a, b| a.1.total_cmp(&b.1)) else { return groups };
        groups.push(surfaces.extract_if(.., |it| (it.height - height).abs() <= STEP).collect());
    }
}

fn level_of<'a>(surfaces: Vec<Surface>, elements: &[&Element]) -> Result<Level<'a>> {
    let (mut level, mut most, mut clear) = (Level::empty(), 0.0, Vec::new());
    for alike in surfaces.chunk_by(|a, b| a.height - b.height < 0.05) {
        let all = geometry::union(&Vec::from_iter(alike.iter().map(|it| it.region.clone())))?;
        let (height, bare) = (alike[0].height, all.difference(&level.ground));
        level.ground = level.ground.union(&all);
        let overhead = [height + STEP + 1e-3, height + HEADROOM];
        let [walls, others, furniture] =
            standing(elements, overhead, geometry::bounds(&bare).filter(|_| most > 0.0))?;
        let obstacles = walls.union(&others);
        let free = bare.difference(&obstacles);
        if free.unsigned_area() > most {
            (most, level.elevation) = (free.unsigned_area(), height);
        }
        level.furniture = level.furniture.union(&furniture);
        level.obstacles =
            level.obstacles.union(&obstacles.intersection(&geometry::grow(&bare, 1.0)));
        level.walls = level.walls.union(&walls);
        level.surfaces.push(Surface { height, region: free.clone() });
        clear.push(free);
    }
    let joined =
        geometry::grow(&geometry::grow(&geometry::union(&clear)?, CRACK / 2.0), -CRACK / 2.0);
    level.walkable = geometry::union(&clear)?.union(&joined.difference(&level.obstacles));
    // Walls that do not quite meet leave hairs of floor between them.
    level.walkable = geometry::grow(&geometry::grow(&level.walkable, -0.01), 0.01);
    Ok(level)
}

/// What stands between two heights, in plan: all that can enclose a room, the other obstacles, and
/// the furniture. With `bounds`, only the elements near those count.
fn standing(
    elements: &[&Element],
    heights: [f64; 2],
    bounds: Option<[glam::DVec2; 2]>,
) -> Result<[MultiPolygon; 3]> {
    let is_near = |it: &&Element| {
        let (low, high) = (it.solid.low, it.solid.high);
        low.z < heights[1]
            && high.z > heights[0]
            && bounds.is_none_or(|[from, to]| {
                low.truncate().cmplt(to + 1.0).all() && high.truncate().cmpgt(from - 1.0).all()
            })
    };
    let (furniture, others): (Vec<_>, Vec<_>) =
        elements.iter().copied().filter(is_near).partition(|it| it.class == Class::Furniture);
    let (others, walls): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|it| [Class::Slab, Class::Proxy].contains(&it.class));
    let all = |elements: Vec<&Element>| {
        geometry::union(
            &elements.par_iter().map(|it| it.solid.between(heights)).collect::<Result<Vec<_>>>()?,
        )
    };
    let furniture =
        Vec::from_par_iter(furniture.par_iter().map(|it| it.solid.hull_between(heights)));
    let mut furniture =
        geometry::grow(&geometry::grow(&geometry::union(&furniture)?, CRACK), -CRACK);
    furniture.0.retain(|it| it.unsigned_area() > CHAIR);
    Ok([all(walls)?, all(others)?, furniture])
}
