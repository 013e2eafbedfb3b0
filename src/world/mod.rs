//! From a scenario in meters and seconds to cells, people and integer parameters.

mod actions;
pub mod assistance;
pub mod bodies;
pub mod bottlenecks;
pub mod building;
pub mod flaws;
mod gauges;
pub mod goals;
pub mod hazards;
pub mod layers;
pub mod openings;
mod own_goals;
pub mod patches;
mod population;
mod reach;
mod rules;
pub mod site;
mod size;
pub mod smoke;
#[cfg(test)]
mod tests;
pub mod venues;

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Zeroable;
use glam::DVec2;

use crate::error::Result;
use crate::model::agents::journeys::Journeys;
use crate::model::agents::{Person, State, Status};
use crate::model::fields::Fields;
use crate::model::fields::blocks::Blocks;
use crate::model::fields::congestion::{Queues, Zones};
use crate::model::grid::{Cell, Direction, Grid};
use crate::model::layered::Environment;
use crate::model::maps::{Maps, Patchwork};
use crate::model::measure::{Gauges, Tallies};
use crate::model::passages::{DensityLimit, PassageTally};
use crate::model::routing::{Problem, TOLL};
use crate::model::rules::{ANY_ANGLE, QUEUES, Rules, SLOWNESS};
use crate::model::smoke::Exposure;
use crate::model::steering::Body;
use crate::model::temperament::Temperament;
use crate::model::time::Time;
use crate::model::trips::{RowOrigin, Trip};
use crate::model::venues::Attendance;
use crate::scenario::Scenario;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::{Congestion, Model, TemperamentMix};
use bottlenecks::Bottleneck;
use building::Building;
use building::doors::Doors;
use hazards::Hazard;
use layers::Layers;
use openings::Opening;
pub use population::people;
use site::Site;
use site::layout::Layout;
use site::walls::Walls;
use venues::Venues;

/// All that an engine needs to start, and what is needed to read its state in the user's terms.
#[derive(Clone, Debug)]
pub struct World {
    pub model: Model,
    pub layout: Layout,
    /// With every door and exit open.
    pub grid: Grid,
    pub layers: Layers,
    pub rules: Rules,
    pub openings: Arc<[Opening]>,
    pub density_limits: Vec<DensityLimit>,
    pub doors: Doors,
    /// The cells of each stair and ramp, in order.
    pub stair_cells: Arc<[Vec<Cell>]>,
    pub hazards: Vec<Hazard>,
    pub smoke: Option<Arc<smoke::Smoke>>,
    pub assistance: Arc<assistance::Assistance>,
    /// The bottlenecks that are watched during a run. There are none if congestion is ignored.
    pub bottlenecks: Vec<Bottleneck>,
    /// How large the layer of troughs can get.
    pub trough_words: usize,
    /// At time 0, crowd after crowd.
    pub people: Vec<Person>,
    pub temperaments: Vec<Temperament>,
    pub crowds: Vec<Crowd>,
    /// What each crowd's temperaments were drawn from.
    pub temperament_mixes: Vec<TemperamentMix>,
    pub journeys: Journeys,
    pub venues: Venues,
    /// At time 0.
    pub attendance: Attendance,
    /// The ids of those with no route to any exit even when all is open, in ascending order.
    pub trapped: Vec<u32>,
    pub lost_doors: Vec<flaws::LostDoor>,
    /// Where density is counted, unless crowds do not spread.
    pub blocks: Option<Arc<Blocks>>,
    pub gauges: Gauges,
    pub areas: Vec<Area>,
    /// Where the maps lie, if the run keeps any.
    pub patchwork: Option<Patchwork>,
    /// One for each row of the grid, if the run keeps each person's trip.
    pub row_origins: Option<Vec<RowOrigin>>,
    /// The counting lines and the doors.
    pub lines: usize,
    pub time_limit: Time,
    /// What steering needs besides, or `None` in the layered model.
    pub arena: Option<Arc<bodies::Arena>>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Crowd {
    pub name: Arc<str>,
    pub ids: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Area {
    /// In m², as the grid sees it.
    pub size: f64,
    pub period: Range<Time>,
    pub cells: Vec<Cell>,
}

impl World {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        Self::within(Building::new(scenario)?, scenario)
    }

    /// The building may have been laid for the same scenario with another seed.
    pub fn within(mut building: Building, scenario: &Scenario) -> Result<Self> {
        let mut warnings = std::mem::take(&mut building.warnings);
        let mut world =
            Self::build(building, scenario, &mut warnings).map_err(|it| scenario.error(it))?;
        world.warnings = scenario.warnings(&warnings);
        Ok(world)
    }

    fn build(
        building: Building,
        scenario: &Scenario,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<Self> {
        let (spec, seed) = (scenario.spec(), scenario.seed());
        let walls = Walls::of(spec);
        let Building {
            layout,
            mut grid,
            exit_cells,
            doors,
            restrictions,
            stair_cells,
            openings,
            enclosures,
            slits,
            lost_doors,
            smoke,
            ..
        } = building;

        let site = Site { spec, layout: &layout, walls: &walls, grid: &grid };
        let mut layers = Layers::new(site, exit_cells, warnings)?;
        let population::Population {
            mut people,
            radii,
            crowds,
            journeys,
            venues,
            attendance,
            trapped,
            assistance,
        } = population::populate(site, &mut layers, &restrictions, &openings, seed, warnings)?;
        let temperament_mixes =
            Vec::from_iter(spec.crowds.iter().map(|crowd| crowd.temperament_mix.clone()));
        let temperaments = population::temperaments::draw_all(&temperament_mixes, &crowds, seed);
        let maps_are_read = scenario.wants_maps
            || !spec.areas.is_empty()
            || spec.asks_for_congestion()
            || temperament_mixes.iter().any(TemperamentMix::reacts)
            || spec.actions.iter().any(|action| action.kind.is_about_maps());
        let patchwork = (spec.maps.enabled.unwrap_or(maps_are_read))
            .then(|| patches::lay(&spec.maps, &layout, &grid))
            .transpose()?;
        let (gauges, areas) = gauges::lay(site, warnings)?;
        // An action's hazard is refused now too if it is off the floor, not when its time comes.
        let mut hazards: Vec<_> =
            spec.all_hazards().map(|hazard| Hazard::lay(site, hazard)).collect::<Checked<_>>()?;
        hazards.truncate(spec.hazards.len());
        let mut rules = rules::new(spec, seed, &grid, &people, &journeys);
        if rules.uses(ANY_ANGLE) && spec.model.steering.is_none() {
            // Only a step that gains is progress, also the first.
            people.iter_mut().filter(|it| it.is_inside()).for_each(|it| it.closest = it.cell);
        }
        let density_limits = building::install_limits(
            &openings,
            &enclosures,
            &doors,
            &layout,
            rules.tick,
            &mut grid,
        )?;
        (rules.openings, rules.density_limits) =
            (openings.len() as u32, density_limits.len() as u32);
        rules.first_gap = openings
            .iter()
            .rposition(|it| !matches!(it.kind, openings::Kind::Gap))
            .map_or(0, |it| it as u32 + 1);

        let blocks =
            rules.uses(ANY_ANGLE).then(|| Arc::new(Blocks::new(&grid, spec.model.cell_size)));
        blocks
            .iter()
            .for_each(|blocks| rules::fit_to_blocks(&mut rules, blocks, spec.model.cell_size));
        let mut world = Self {
            model: spec.model.clone(),
            time_limit: Time::from_seconds(spec.time_limit),
            lines: spec.lines.len() + spec.doors.len(),
            bottlenecks: Vec::new(),
            trough_words: 0,
            arena: None,
            warnings: Vec::new(),
            row_origins: scenario.wants_trips.then(|| layout.row_origins(grid.height)),
            venues,
            attendance,
            stair_cells,
            layout,
            grid,
            layers,
            rules,
            doors,
            hazards,
            smoke,
            assistance: assistance.into(),
            people,
            crowds,
            journeys,
            trapped,
            lost_doors,
            openings,
            density_limits,
            blocks,
            gauges,
            areas,
            patchwork,
            temperaments,
            temperament_mixes,
        };
        if let Some(options) = &spec.model.steering {
            world.arena = Some(
                bodies::lay(spec, options, seed, &mut world, &radii, &slits, warnings)?.into(),
            );
        }
        if spec.model.congestion != Congestion::Ignore {
            world.bottlenecks = bottlenecks::find(spec, &world);
        }
        rules::equip(&mut world)?;
        Ok(world)
    }

    /// The largest that planning gets, with every door and exit open.
    pub fn problem(&self) -> Problem<'_> {
        Problem {
            grid: &self.grid,
            awaited: (self.rules.to_waiting > 0).then_some(&self.grid),
            goals: &self.layers.goals,
            diagonal_cost: self.rules.diagonal_cost,
            is_any_angle: self.rules.uses(ANY_ANGLE),
            toll: TOLL,
            is_timed: true,
            has_slowness: self.rules.uses(SLOWNESS),
        }
    }

    pub fn first_state(&self) -> State {
        let walking =
            self.people.iter().filter(|person| person.remains()).count() - self.trapped.len();
        let lanes = self.grid.property_table.lanes as usize;
        let mut state = State::new(self.grid.len(), lanes, self.people.clone(), walking as u32);
        if self.arena.is_some() {
            // Bodies keep each other out, so nobody holds a cell. And they start at once, not with a step.
            state.slots.iter().for_each(|slot| slot.state.set(0));
            for (wake_time, person) in
                state.wake_times.iter_mut().zip(&self.people).filter(|(_, it)| it.remains())
            {
                *wake_time = person.delay();
            }
        }
        state
    }

    pub fn first_tallies(&self) -> Tallies {
        let periods = self.areas.iter().map(|area| (area.period.start, area.period.end));
        let mut passages =
            vec![PassageTally::zeroed(); self.first_floor_tally() + self.layout.floors.len()];
        let inside = self.people.iter().filter(|person| person.is_inside());
        for limit in inside.flat_map(|person| self.grid.limits_of(person.cell, Direction::STAY)) {
            passages[limit.tally as usize].count += 1;
        }
        let last_passages = vec![0; if self.has_passages() { self.people.len() } else { 0 }];
        let trip = |it: &Person| Trip {
            cell: if it.is_inside() { it.cell } else { Cell(0) },
            ..Trip::default()
        };
        Tallies {
            trips: self.row_origins.iter().flat_map(|_| &self.people).map(trip).collect(),
            exposures: self
                .smoke
                .iter()
                .flat_map(|_| &self.people)
                .map(|_| Exposure::NONE)
                .collect(),
            passages,
            last_passages,
            ..Tallies::new(&self.gauges, &self.people, self.lines, periods)
        }
    }

    /// Whether any move is counted. On a lone floor, its tally stays as it is.
    pub fn has_passages(&self) -> bool {
        self.grid.property_table.limits.len() > 1 || self.first_floor_tally() > 0
    }

    /// Where the floors' tallies start among those of the passages.
    pub fn first_floor_tally(&self) -> usize {
        self.openings.len() + self.density_limits.len()
    }

    /// What people find around them, on this grid and with these fields.
    pub fn environment<'a>(&'a self, grid: &'a Grid, fields: &'a Fields) -> Environment<'a> {
        Environment::new(&self.rules, grid, fields, &self.journeys, &self.layers.goals)
    }

    pub fn first_maps(&self) -> Maps {
        let maps = |patchwork| Maps::new(patchwork, self.grid.width, &self.people);
        self.patchwork.as_ref().map(maps).unwrap_or_default()
    }

    pub fn first_queues(&self) -> Queues {
        let cells = if self.rules.uses(QUEUES) { self.grid.len() } else { 0 };
        Queues { waits: vec![0; cells], queues: vec![0; cells] }
    }

    pub fn zones(&self) -> Zones {
        bottlenecks::zones(&self.bottlenecks)
    }

    /// The index of the way out that someone left by. After the exits comes reaching one's own goals.
    pub fn exit_of(&self, person: &Person) -> Option<usize> {
        let exit = || {
            self.grid
                .exit(person.cell)
                .checked_sub(1)
                .map_or(self.layers.exit_cells.len(), |it| it as usize)
        };
        person.exit_time().map(|_| exit())
    }

    /// The index of the refuge that someone is in.
    pub fn refuge_of(&self, person: &Person) -> Option<usize> {
        person.shelter_time().and_then(|_| self.layers.refuge_of(person.occupant_type as usize))
    }

    /// The floor that someone is on, and where. In the layered model they have no body.
    pub fn locate(&self, person: &Person, body: Option<&Body>) -> (usize, DVec2) {
        let (floor, center) = self.layout.locate(person.cell);
        // A body stays behind where its lift took it in.
        let body = body.filter(|_| person.status != Status::RIDING);
        (floor, body.map_or(center, |body| self.layout.floors[floor].locate_body(body.position)))
    }

    /// The floor that someone is on at time 0, and where.
    pub fn start_of(&self, id: usize) -> (usize, DVec2) {
        self.locate(&self.people[id], self.arena.as_ref().map(|arena| &arena.bodies.bodies[id]))
    }

    /// In m²: that of the walkable cells, whole.
    pub fn cell_area(&self) -> f64 {
        let cells = self.grid.terrain.iter().filter(|ground| ground.is_walkable()).count();
        self.layout.area_of(cells)
    }

    /// In m²: the floor that those cells stand for. Under the paper's rules it is their own.
    pub fn walkable_area(&self) -> f64 {
        let surplus: f64 =
            self.layout.floors.iter().flat_map(|it| it.shares.iter()).map(|it| it.1 - 1.0).sum();
        crate::geometry::rounded(self.cell_area() + surplus * self.layout.area_of(1))
    }
}
