//! The model's parameters as the integers that the tick works with, and the parts that a run needs.

use bytemuck::Zeroable;

use super::goals::{Goal, LayerKey};
use super::{World, size};
use crate::model::agents::Person;
use crate::model::agents::journeys::Journeys;
use crate::model::agents::occupants::USUAL_TYPE;
use crate::model::fields::blocks::Blocks;
use crate::model::fields::troughs::{Canvas, NAT};
use crate::model::grid::{DIAGONAL, FACTOR_ONE, Grid, STRAIGHT};
use crate::model::layered::STEP_WORTH;
use crate::model::rules::{
    ANY_ANGLE, COMPANY, DETOURS, DOSES, EVENTS, LIFTS, OWN_ROUTES, QUEUES, REFUGES, Rules,
    SLOWNESS, SMOKE, SOURCES, STAIR_PACES, STEERING, SWAPS, TEMPERAMENT, TROUGHS, VENUES,
};
use crate::model::time::Time;
use crate::random::mix;
use crate::scenario::mistake::Checked;
use crate::scenario::spec::{Congestion, Profile, Spec};

/// The usual tick of 0.1 s, then shorter ones that divide it.
const TICKS: [Time; 6] = [Time(1000), Time(500), Time(250), Time(100), Time(50), Time(25)];
/// At this many meters from their company, a person is drawn as strongly by it as by their goal.
const LEASH: f64 = 1.2;
/// What a step across the route is worth, in cells of progress, where the density is 1 /m² and falls
/// by as much over a meter.
const SPREADING: f64 = 6.4;
/// Company that is farther away than this many meters is lost from sight.
const COMPANY_RANGE: f64 = 12.0;

/// In m/s: the least to which smoke slows anyone, by Fridolf et al.
const GROPING_SPEED: f64 = 0.2;

/// The rules that do not depend on what [`equip`] finds.
pub fn new(spec: &Spec, seed: u64, grid: &Grid, people: &[Person], journeys: &Journeys) -> Rules {
    let model = &spec.model;
    // Nobody takes two steps in one tick, so a tick must be no longer than the quickest step.
    let on_stairs = journeys.stair_paces.iter().flat_map(|it| it.to_array()).filter(|&it| it != 0);
    let paces = people.iter().map(|person| person.base_pace).chain(on_stairs.map(Time));
    let quickest = paces.min().unwrap_or(Time::SECOND);
    let briskest = grid
        .property_table
        .list
        .iter()
        .map(|it| it.paces.min_element().min(it.zone_pace))
        .min()
        .unwrap_or(FACTOR_ONE);
    let published = model.profile == Profile::Paper;
    let is_any_angle = model.is_any_angle();
    // At any angle, a straight step may gain as little as 0.7 cells, and takes as much less time.
    let quickest =
        if is_any_angle && model.steering.is_none() { Time(quickest.0 * 7 / 10) } else { quickest };
    // Locomotion runs at 20 Hz (Singh et al. 2011, section 5.1).
    let quickest =
        Time(quickest.0 * briskest / FACTOR_ONE).min(TICKS[usize::from(model.steering.is_some())]);
    let diagonal_cost = if model.diagonal_costs { DIAGONAL } else { STRAIGHT };
    let cost = |cells: f64| (cells * f64::from(STEP_WORTH)).round() as u32;
    let trough_cost = cost(model.trough_cost / f64::from(NAT));
    Rules {
        features: if is_any_angle { ANY_ANGLE } else { 0 },
        seed: mix(0, seed) as u32,
        width: grid.width,
        cells: grid.len() as u32,
        people: people.len() as u32,
        tick: TICKS.into_iter().find(|&tick| tick <= quickest).unwrap_or(TICKS[5]),
        diagonal_cost,
        straight_worth: STEP_WORTH / STRAIGHT,
        // The paper compares where steps end, which favors the longer, diagonal ones. The other
        // profiles compare progress per unit of length.
        diagonal_worth: STEP_WORTH / if published { STRAIGHT } else { diagonal_cost },
        neighbor_cost: cost(model.neighbor_cost),
        hazard_cost: trough_cost,
        congestion_cost: if model.avoids_by_troughs() { trough_cost } else { 0 },
        // A route that was planned past a hazard has to be walkable at full speed.
        hazard_sway: if published { i32::MAX } else { cost(0.5) as i32 },
        cohesion: cost(model.cohesion * model.cell_size / LEASH),
        company_range: (COMPANY_RANGE / model.cell_size) as u32,
        may_stay: u32::from(!published),
        time_gap: Time::from_seconds(model.time_gap),
        patience: model.patience.map_or(Time::NEVER, Time::from_seconds),
        swap_time: Time::from_seconds(model.swap_time),
        hurry: super::patches::weight(model.hurry),
        careful_gap: Time::from_seconds(model.careful_gap),
        tussle_time: Time::from_seconds(model.tussle_time),
        groping_speed: crate::model::math::rate_of(GROPING_SPEED, model.cell_size),
        ..Rules::zeroed()
    }
}

pub fn fit_to_blocks(rules: &mut Rules, blocks: &Blocks, cell_size: f64) {
    let (area, side) = (cell_size * cell_size, f64::from(blocks.side) * cell_size);
    rules.block_columns = blocks.columns;
    rules.density_scale = (256.0 / area).round() as u32;
    // The kernel has the slope in 1024ths of a person per cell, from one block to the next.
    rules.spreading = (SPREADING / area / side * 16.0 / 4.0).round().min(1000.0) as u32;
}

/// Works out which features and layers the world needs. It never takes any away.
pub fn equip(world: &mut World) -> Checked<()> {
    let features = world.rules.features | world.grid.features() | features(world);
    if features & EVENTS != 0 {
        let types = world.layers.goals.occupant_types.len();
        for occupant_type in 0..types {
            let is_of_type = |it: &Person| it.occupant_type as usize == occupant_type;
            if occupant_type == USUAL_TYPE || world.people.iter().any(is_of_type) {
                let key = LayerKey { goal: Goal::NearestExit, occupant_type };
                world.journeys.legs[occupant_type].layer =
                    world.layers.layer_of(key, &world.grid)?;
            }
        }
    }
    let planned_for = world.hazards.iter().filter(|_| world.model.hazard_detour.is_some());
    let may_shield = planned_for.clone().next().is_some() && world.doors.closes_after(Time::ZERO);
    let mut periods = world.doors.periods().chain(planned_for.map(|hazard| &hazard.period));
    let awaits =
        world.rules.to_waiting > 0 || may_shield || periods.any(|period| period.end != Time::NEVER);

    let goals = world.layers.len() as u32;
    let to_waiting = if awaits { goals } else { 0 };
    let is_slow = features & SLOWNESS != 0;
    size::check_layers((goals + to_waiting + u32::from(is_slow)) as usize, world.grid.len())?;
    let last_start = world.people.iter().map(|person| person.due).max().unwrap_or_default();
    let only_queues_from = if goals + to_waiting > 1 { Time::NEVER } else { last_start };
    world.rules = Rules {
        features: features | if world.rules.patience < only_queues_from { SWAPS } else { 0 },
        goals,
        to_waiting,
        sources: world.journeys.sources.len() as u32,
        venues: world.venues.plan.venues.len() as u32,
        only_queues_from,
        ..world.rules
    };

    let congestions = world.bottlenecks.iter().filter_map(|bottleneck| bottleneck.trough);
    let troughs = world.hazards.iter().map(|hazard| hazard.largest()).chain(congestions).collect();
    let words = Canvas::new(troughs, world.grid.width, world.grid.len()).words;
    if features & TROUGHS != 0 && words > world.trough_words {
        // With room to spare, adding hazards one by one seldom needs a new engine.
        world.trough_words = (2 * words).min(Canvas::most_words(world.grid.len()));
    }
    Ok(())
}

fn features(world: &World) -> u32 {
    let (hazards, sources) = (!world.hazards.is_empty(), !world.journeys.sources.is_empty());
    let smoke = world.smoke.as_ref();
    let avoids = world.model.avoids_by_troughs();
    let reroutes = world.model.congestion == Congestion::Reroute || world.model.avoids_by_routes();
    let detours = hazards && world.model.hazard_detour.is_some();
    let journeys = world.journeys.legs.iter().any(|leg| leg.dwell != Time::NEVER);
    let types = 0..world.layers.goals.occupant_types.len();
    let refuges = types.into_iter().any(|it| world.layers.refuge_of(it).is_some());
    [
        (VENUES, !world.attendance.visits.is_empty()),
        (REFUGES, refuges),
        (STAIR_PACES, !world.journeys.stair_paces.is_empty()),
        (TROUGHS, hazards || avoids),
        (SMOKE, smoke.is_some()),
        (DOSES, smoke.is_some_and(|it| it.has_doses())),
        (LIFTS, !world.assistance.passengers.is_empty()),
        (SLOWNESS, detours || reroutes || smoke.is_some_and(|it| it.fire.detour > 0.0)),
        (DETOURS, detours),
        (QUEUES, reroutes),
        (COMPANY, journeys || world.people.iter().any(|person| person.company != 0)),
        (SOURCES, sources),
        (OWN_ROUTES, world.people.iter().any(Person::has_own_goals)),
        (STEERING, world.arena.is_some()),
        (TEMPERAMENT, world.temperaments.iter().any(|it| !it.is_indifferent())),
        (
            EVENTS,
            hazards
                || smoke.is_some()
                || sources
                || journeys
                || refuges
                || reroutes
                || world.doors.periods().next().is_some(),
        ),
    ]
    .into_iter()
    .filter_map(|(feature, used)| used.then_some(feature))
    .sum()
}
