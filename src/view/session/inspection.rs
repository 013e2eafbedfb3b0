//! One person's state, in words, and what the layers say to them.

use glam::DVec2;

use crate::error::Result;
use crate::model::agents::{Person, Status};
use crate::model::layered::explain::{Explanation, explain};
use crate::model::math::UNIT;
use crate::model::steering::{
    AVOIDING, Body, CROWDED, LETTING_PASS, MANEUVERING, REACTING, TURNING,
};
use crate::model::time::Time;
use crate::output::text;
use crate::scenario::spec::Spec;
use crate::simulation::Simulation;
use crate::world::World;
use crate::world::goals::{Goal, LayerKey};

pub struct Inspection {
    pub id: u32,
    pub facts: Vec<(&'static str, String)>,
    /// For someone who is inside: the floor and the center of their cell, and the layers there.
    pub choice: Option<(usize, DVec2, Explanation)>,
}

impl Inspection {
    pub fn new(simulation: &Simulation, id: u32) -> Result<Self> {
        let (world, engine, spec) =
            (&simulation.world, &simulation.engine, simulation.scenario.spec());
        let (state, goals) = (engine.state()?, world.layers.list());
        let (person, temperament) = (&state.people[id as usize], &world.temperaments[id as usize]);
        let body = engine.bodies()?.get(id as usize).copied();
        let (floor, position) = world.locate(person, body.as_ref());
        let crowd = world.crowds.iter().find(|crowd| crowd.ids.contains(&(id as usize)));
        let speed = |pace: Time| world.layout.cell_size / pace.seconds();

        let mut facts = vec![
            ("Crowd", crowd.map(|crowd| crowd.name.to_string()).unwrap_or_default()),
            ("State", condition(person, state.clock.now, world, spec)),
            (
                "Goal",
                if person.has_own_goals() {
                    "Their own".to_owned()
                } else {
                    goal_name(goals[person.layer as usize % goals.len()], spec, world)
                },
            ),
            (if body.is_some() { "Position" } else { "Cell" }, text::position(position.into())),
            ("Own speed", format!("{:.2} m/s", speed(person.base_pace))),
        ];
        if let Some([toxic, heat]) =
            engine.tallies()?.exposures.get(id as usize).map(|it| it.doses())
        {
            facts.push(("Doses", format!("{toxic:.3} toxic, {heat:.3} of heat")));
        }
        if !temperament.is_indifferent() {
            let constants = temperament
                .roots
                .map(|root| format!("{:.1}", (f64::from(root) / f64::from(UNIT)).powi(2)));
            facts.push(("In this mood", format!("{:.2} m/s", speed(person.pace(&world.rules)))));
            facts.push(("f0 to f4", constants.join("  ")));
        }
        if !person.is_inside() {
            facts.retain(|(label, _)| person.remains() || *label != "Goal");
            return Ok(Self { id, facts, choice: None });
        }
        if let Some(body) = body {
            facts.push(("Speed", format!("{:.2} m/s", body.velocity.length())));
            facts.push(("Steering", manner(&body).to_owned()));
            facts.push(("Sees", text::people(body.seen)));
            return Ok(Self { id, facts, choice: None });
        }
        let (grid, fields) = (simulation.scheduler.grid(world), engine.fields()?);
        let env = world.environment(&grid, &fields);
        Ok(Self { id, facts, choice: Some((floor, position, explain(&env, &state, id))) })
    }
}

pub fn goal_name(aim: LayerKey, spec: &Spec, world: &World) -> String {
    let ((kind, name), occupants) =
        (aim.goal.label(spec), world.layers.goals.occupant_types[aim.occupant_type]);
    let name = match (aim.goal, world.layers.refuge_of(aim.occupant_type)) {
        (Goal::NearestExit, None) => "The nearest exit".to_owned(),
        (Goal::NearestExit, Some(refuge)) => {
            format!("Refuge {}", Goal::Refuge(refuge).label(spec).1)
        }
        (Goal::Audience(_), _) => format!("The audience of {name}"),
        _ => format!("{} {name}", text::capitalized(kind)),
    };
    let limits = [
        (occupants.takes_stairs == 0, ", without stairs"),
        (occupants.column != 0, ", restricted"),
    ];
    limits.into_iter().filter(|it| it.0).fold(name, |name, it| name + it.1)
}

fn manner(body: &Body) -> &'static str {
    match body.mode {
        _ if body.give > 0.0 => "Squeezes past",
        MANEUVERING => "Follows a maneuver",
        TURNING => "Turns around",
        _ if body.is(CROWDED) => "In a crowd",
        _ if body.is(REACTING) => "Reacts to someone",
        AVOIDING => "Avoids a threat",
        LETTING_PASS => "Lets a threat pass",
        _ => "On course",
    }
}

fn condition(person: &Person, now: Time, world: &World, spec: &Spec) -> String {
    let waited = now.seconds() - person.progressed_at.seconds();
    match (world.exit_of(person).zip(person.exit_time()), person.casualty_time()) {
        (Some((exit, at)), _) => {
            format!(
                "Left by {} at {:.1} s",
                spec.ways_out().nth(exit).unwrap_or_default(),
                at.seconds()
            )
        }
        (None, Some(at)) => format!("A casualty since {:.1} s", at.seconds()),
        _ if person.is_arriving() => "Yet to come in".to_owned(),
        _ if person.status == Status::TURNED_AWAY => "Turned away".to_owned(),
        _ if person.status == Status::SHELTERED => {
            format!("In a refuge since {:.1} s", person.stepped_at.seconds())
        }
        _ if [Status::BOARDING, Status::RIDING].contains(&person.status) => "In a lift".to_owned(),
        _ if person.status == Status::QUEUING => "Stands in line".to_owned(),
        _ if person.status == Status::WATCHING => "Watches the stage".to_owned(),
        _ if person.is_dwelling() => {
            format!("Dwells until {:.1} s", person.dwell_until.seconds())
        }
        _ if person.stepped_at == Time::ZERO && person.due > now => {
            format!("Starts at {:.1} s", person.due.seconds())
        }
        _ if waited >= 1.0 => format!("No progress for {waited:.1} s"),
        _ => "Walking".to_owned(),
    }
}
