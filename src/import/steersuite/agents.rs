//! SteerSuite's agents, and their goals.

use std::collections::HashSet;

use glam::DVec2;

use super::xml::Element;
use crate::error::Result;
use crate::import::notes::Kind;
use crate::import::plan::{Agent, Crowd, Goal, Heading, Route, Speed, Spot, Start};
use crate::import::{Plan, quoted};
use crate::{geometry, limits};

/// The seconds that test cases give a goal that is not meant to be given up.
const NO_DEADLINE: f64 = 1000.0;

pub struct Reader {
    /// The corners of the world, in which random places lie.
    world: [DVec2; 2],
    names: HashSet<String>,
    emitters: usize,
    /// How many agents or regions have a last goal with a time limit below `NO_DEADLINE`.
    deadlines: usize,
}

impl Reader {
    pub fn new(world: [DVec2; 2]) -> Self {
        Self { world, names: HashSet::new(), emitters: 0, deadlines: 0 }
    }

    /// An agent, or a region of them, is a crowd.
    pub fn add(&mut self, element: Element, plan: &mut Plan) -> Result<()> {
        if plan.crowds.len() == limits::CROWDS {
            return Err(element
                .mistake(format!("too many agents and regions: the limit is {}", limits::CROWDS)));
        }
        let first = element.child("initialConditions")?;
        let area = |[low, high]: [DVec2; 2], count| {
            Start::Area(geometry::rect(low, high.max(low + 0.01)).into(), Some(count))
        };
        let start = match element.is("agentRegion") {
            true => area(
                element.child("regionBounds")?.bounds()?,
                element.count("numAgents", limits::BODIES)?,
            ),
            false => (first.child("position")?.point_or_random()?)
                .map_or_else(|| area(self.world, 1), |it| Start::Positions(vec![it])),
        };
        let heading = match first.child("direction")?.point_or_random()? {
            None => Heading::Random,
            Some(DVec2::ZERO) => Heading::Any,
            Some(way) => Heading::Degrees(libm::atan2(way.y, way.x).to_degrees()),
        };
        let sequence = element.child("goalSequence")?;
        let mut goals: Vec<Goal> =
            sequence.children().map(|it| self.goal(it)).collect::<Result<_>>()?;
        if goals.is_empty() {
            return Err(sequence.mistake("<goalSequence> has no goal"));
        }
        let speed = goals.iter().find_map(|it| it.speed);
        goals.iter_mut().for_each(|goal| goal.speed = goal.speed.filter(|it| Some(*it) != speed));
        let deadline = goals.last_mut().and_then(|last| last.within.take());
        self.deadlines += usize::from(deadline.is_some_and(|it| it < NO_DEADLINE));

        self.emitters += usize::from(element.is("agentEmitter"));
        plan.crowds.push(Crowd {
            name: self.name(element, plan.crowds.len() + 1),
            start,
            route: Route::default(),
            speed: speed.map(|mean| Speed { mean, deviation: 0.0, range: [mean; 2] }),
            agent: Some(Agent {
                radius: first.length("radius")?,
                heading,
                initial_speed: first.length("speed")?,
                goals,
            }),
        });
        Ok(())
    }

    fn name(&mut self, element: Element, number: usize) -> String {
        let given =
            element.find("name").map(|it| Vec::from_iter(it.text().split_whitespace()).join(" "));
        let mut name = given
            .filter(|it| !it.is_empty() && !it.contains(char::is_control))
            .unwrap_or_else(|| {
                format!("{}-{number}", if element.is("agentRegion") { "region" } else { "agent" })
            });
        while !self.names.insert(name.clone()) {
            name = format!("{name}-{number}");
        }
        name
    }

    fn goal(&mut self, element: Element) -> Result<Goal> {
        let spot = if element.is("seekStaticTarget") {
            // The goal may say that it is random, and so may its location.
            let point = match element.find("targetLocation") {
                None if element.is_random() => None,
                _ => element.child("targetLocation")?.point_or_random()?,
            };
            point.filter(|_| !element.is_random()).map_or(Spot::Random(self.world), Spot::Point)
        } else if element.is("seekAxisAlignedBoxRegion") {
            Spot::Rect(element.child("goalRegionBounds")?.bounds()?)
        } else if element.is("idle") {
            // Whoever stands still has no use for a speed.
            element.find("desiredSpeed");
            return Ok(Goal {
                spot: Spot::Pause(element.number("timeDuration")?.min(limits::SECONDS)),
                speed: None,
                within: None,
            });
        } else {
            return Err(element
                .mistake(format!("the goal type {} is not supported", quoted(element.name())))
                .help("the supported ones are `seekStaticTarget`, `seekAxisAlignedBoxRegion` and `idle`"));
        };
        let within =
            element.find("timeDuration").map(|_| element.number("timeDuration")).transpose()?;
        Ok(Goal {
            spot,
            speed: Some(element.length("desiredSpeed")?),
            within: within.filter(|it| *it < limits::SECONDS),
        })
    }

    pub fn add_notes(&self, plan: &mut Plan) {
        plan.notes.count(
            Kind::Assumed,
            self.emitters,
            "emitter",
            " to bring a single agent, since the file gives no rate",
        );
        plan.notes.count(
            Kind::Skipped,
            self.deadlines,
            "time limit",
            " of a last goal, which is never given up here",
        );
    }
}
