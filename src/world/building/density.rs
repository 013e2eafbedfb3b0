//! The places that hold only so many people: stairs, the landings between them, and zones with a `max_density`.

use geo::{Area, BooleanOps};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::grid::{Cell, Direction, FlowLimit, Grid};
use crate::model::passages::DensityLimit;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::{Profile, Stair};
use crate::world::site::moves::Flight;
use crate::world::site::{Site, raster};

/// In persons per m². A landing's is below that of a full grid, so that those who merge there queue at its
/// border, and take turns.
const STAIR: f64 = 3.0;
const LANDING: f64 = 4.0;
/// To deliver its flow, a stair needs room for this many times the people who are on it at their usual speed.
const HEADROOM: f64 = 1.8;
/// On an escalator all have one speed, so less will do.
const CARRIED_HEADROOM: f64 = 1.3;
/// A stair is held to its density in sections, so that its people do not all pack at one end. These are the
/// least meters and people of one.
const SECTION: [f64; 2] = [2.4, 6.0];
/// So many cells of a border share a lane.
const CELLS_PER_LANE: usize = 10;

#[derive(Clone)]
pub struct Enclosure {
    cells: Vec<Cell>,
    capacity: u32,
    /// The moves into it from its first side and from its second. On a stair those lead down and up.
    /// Elsewhere they come from a stair and from the floor.
    entries: [Vec<(Cell, Direction)>; 2],
    /// Between sections of a stair, the last place is kept for those who go down. So two that are full of
    /// people who go opposite ways cannot lock each other.
    takes_turns: bool,
    /// The index of the section of a stair that leads down into it.
    feeder: Option<usize>,
}

impl Enclosure {
    fn new(
        grid: &Grid,
        mut cells: Vec<Cell>,
        capacity: f64,
        is_first: impl Fn(Cell, Direction) -> bool,
    ) -> Self {
        cells.retain(|&cell| !grid.at(cell).is_exit());
        cells.sort_unstable();
        let joints = cells.iter().flat_map(|&cell| grid.joints(cell));
        let entries = joints
            .filter(|it| cells.binary_search(&it.1).is_err())
            .map(|(way, from)| (from, way.opposite()));
        let (first, second): (Vec<_>, Vec<_>) =
            entries.partition(|&(from, way)| is_first(from, way));
        Self {
            cells,
            capacity: (capacity + 1e-6).max(1.0) as u32,
            entries: [first, second],
            takes_turns: true,
            feeder: None,
        }
    }
}

pub fn enclosures(
    site: Site,
    flights: &[Flight],
    warnings: &mut Vec<Mistake>,
) -> Checked<Vec<Enclosure>> {
    let (Site { spec, layout, grid, .. }, mut all, mut feet) =
        (site, Vec::new(), FxHashMap::default());
    for (stair, flight) in spec.stairs.iter().zip(flights) {
        let needed =
            HEADROOM * (stair.flows[0] / stair.speeds[0]).max(stair.flows[1] / stair.speeds[1]);
        let needed = stair
            .drive
            .map_or(needed, |it| needed.max(CARRIED_HEADROOM * it.rate / stair.width / it.speed));
        if stair.max_density.is_some_and(|it| it < 0.85 * needed) {
            let cause = format!(
                "leaves too little room for the flow of `{}`, which needs {needed:.1} persons/m²",
                stair.label.name
            );
            warnings.push(stair.label.key.field("max_density").mistake(cause));
        }
        let usual =
            (!stair.is_ramp && spec.model.profile != Profile::Paper).then_some(STAIR.max(needed));
        if let Some(density) = stair.max_density.or(usual) {
            feet.extend(flight.ends[0].iter().filter(|it| it.2).map(|it| (it.0, all.len())));
            all.extend(sections(site, stair, flight, density));
        }
    }
    let on_stairs = FxHashSet::from_iter(flights.iter().flat_map(|it| &it.cells));
    let level = |cells, capacity| {
        let place = Enclosure::new(grid, cells, capacity, |from, _| on_stairs.contains(&from));
        Enclosure {
            feeder: place.entries[0].iter().find_map(|it| feet.get(&it.0).copied()),
            ..place
        }
    };
    for cells in flights.iter().map(|it| it.landing.clone()) {
        let capacity = LANDING * layout.area_of(cells.len());
        all.extend(Some(level(cells, capacity)).filter(|it| !it.entries[1].is_empty()));
    }
    for (place, density) in spec.zones.iter().filter_map(|it| Some((&it.place, it.max_density?))) {
        let area =
            place.region.intersection(&spec.floors[place.label.floor].walkable).unsigned_area();
        all.push(level(raster::cells_of(site, place)?, density * area));
    }
    Ok(all)
}

fn sections(site: Site, stair: &Stair, flight: &Flight, density: f64) -> Vec<Enclosure> {
    let height = |cell: Cell| stair.along(site.layout.locate(cell).1).0;
    // Densities are measured on cells, so it goes by theirs if that is a little less than its true area.
    let area = stair.footprint.unsigned_area();
    let area = site.layout.area_of(flight.cells.len()).clamp(0.85 * area, area);
    let (length, capacity) = (stair.along(stair.ends()[1].0).0, density * area);
    let count = (length / SECTION[0]).min(capacity / SECTION[1]).floor().max(1.0);
    let section_of =
        |cell: Cell| ((height(cell) / length * count) as usize).min(count as usize - 1);
    let mut parts = vec![Vec::new(); count as usize];
    flight.cells.iter().for_each(|&cell| parts[section_of(cell)].push(cell));
    let from_below = FxHashSet::from_iter(flight.ends[0].iter().map(|it| (it.0, it.1)));
    let section = |(nth, cells): (usize, Vec<Cell>)| {
        let leads_down = |from: Cell, way| match flight.cells.binary_search(&from) {
            Ok(_) => section_of(from) > nth,
            Err(_) => !from_below.contains(&(from, way)),
        };
        let [before, through] =
            [nth, nth + 1].map(|it| (capacity * it as f64 / count + 1e-6).floor());
        Enclosure {
            takes_turns: count == 1.0,
            ..Enclosure::new(site.grid, cells, through - before, leads_down)
        }
    };
    parts.into_iter().enumerate().map(section).collect()
}

/// Adds the flow limits that count the people in each, and that hold back those who come. Their tallies
/// follow those of the `openings`.
pub fn limits(
    enclosures: &[Enclosure],
    openings: u32,
    grid: &mut Grid,
    all: &mut Vec<(Cell, FlowLimit)>,
) -> Vec<DensityLimit> {
    let limit = |(tally, it): (u32, &Enclosure)| {
        let border = FxHashSet::from_iter(it.entries.iter().flatten().map(|it| it.0));
        let lanes = border.len().div_ceil(CELLS_PER_LANE).max(1) as u32;
        let (first_slot, counted) =
            (grid.new_lanes(2 * lanes), FlowLimit { tally, change: 1, ..FlowLimit::default() });
        all.extend(
            it.cells
                .iter()
                .map(|&cell| (cell, FlowLimit { across: Direction::STAY.bit(), ..counted })),
        );
        for (entries, first_slot, side) in
            [(&it.entries[0], first_slot, 1), (&it.entries[1], first_slot + lanes, -1)]
        {
            for &(from, way) in entries {
                all.push((
                    from,
                    FlowLimit { across: way.bit(), first_slot, lanes, side, ..counted },
                ));
                all.push((
                    grid.destination(from, way),
                    FlowLimit { across: way.opposite().bit(), change: -1, ..counted },
                ));
            }
        }
        let (feeder, queue_from) = it.feeder.map_or((tally, i32::MAX), |index| {
            (openings + index as u32, (enclosures[index].capacity * 3).div_ceil(4) as i32)
        });
        DensityLimit {
            capacity: it.capacity as i32,
            first_slot,
            lanes_per_side: lanes,
            takes_turns: it.takes_turns.into(),
            feeder,
            queue_from,
        }
    };
    (openings..).zip(enclosures).map(limit).collect()
}
