//! Checks the `[[escalators]]` and `[[walkways]]`. Each is a stair or a ramp with a drive.

use super::format::{self, Conveyor, Document};
use super::lifts::elevation_of;
use super::mistake::{Checked, Mistake};
use super::names::{Names, find};
use super::spec::{Alarm, Drive, Floor, Stair};
use super::stairs::{self, RAMPS, STAIRS};
use crate::limits;

/// An escalator rises at 30°, so this much of its speed is left in plan.
const IN_PLAN: f64 = 0.866;
/// In persons per second and meter of width: 100 a minute, as is usual in planning.
const FLOW: f64 = 100.0 / 60.0;

/// In meters: the balustrades are this much farther apart than the steps are wide, which leaves room for hips.
const FLARE: f64 = 0.2;

/// Adds them to `all`.
pub fn read_all(
    document: &Document,
    floors: &[Floor],
    door_flow: f64,
    alarm: Option<&Alarm>,
    all: &mut Vec<Stair>,
    warnings: &mut Vec<Mistake>,
) -> Checked<()> {
    let mut names = Names::of("stairs", limits::STAIRS, floors);
    // Results list all of these together.
    all.iter().for_each(|it| drop(names.claim(it.label.name.clone(), &it.label.key)));
    for (list, kind, written) in
        [("escalators", STAIRS, &document.escalators), ("walkways", RAMPS, &document.walkways)]
    {
        names = names.then(list, limits::STAIRS);
        for written in written.iter() {
            let label = names.next(&written.name, &None)?;
            let key = &label.key.clone();
            let floor = |field, name: &Option<String>, usual| {
                name.as_ref().map_or(Ok(usual), |it| {
                    find(it, floors.iter().map(|it| &it.name), "floor", &key.field(field))
                })
            };
            let from = floor("from", &written.from, 0)?;
            let to = floor("to", &written.to, from)?;
            let height =
                |floor| elevation_of(floors, floor, "an escalator or a walkway to another floor");
            let is_upward = from == to || height(to)? >= height(from)?;
            let width = key.field("width").within(written.width.unwrap_or(1.0), 0.5..=3.0, " m")?;
            let ends = if is_upward { [from, to] } else { [to, from] };
            let mut stair = stairs::stair(
                &as_stair(written, ends.map(|it| &floors[it].name), is_upward, width),
                label,
                &kind,
                floors,
                door_flow,
            )?;

            stair.flows = stair.flows.map(|it| it * width / stair.width);
            let stops = written.stops_at_alarm == Some(true);
            if stops && alarm.is_none() {
                warnings
                    .push(key.field("stops_at_alarm").mistake("has no effect without an [alarm]"));
            }
            if stair.is_ramp && from == to {
                stair.speeds[1] = stair.speeds[0];
            }
            let speed =
                key.field("speed").within(written.speed.unwrap_or(0.5), 0.2..=1.5, " m/s")?;
            stair.drive = Some(Drive {
                is_upward,
                speed: speed * if stair.is_ramp { 1.0 } else { IN_PLAN },
                rate: key.field("rate").within(
                    written.rate.unwrap_or(FLOW * width),
                    0.01..=50.0,
                    " persons/s",
                )?,
                is_walked: written.walking.unwrap_or(stair.is_ramp),
                stops_at: alarm.filter(|_| stops).map(|it| it.at),
            });
            stairs::add_copies(&stair, &written.repeat, &mut names, all)?;
        }
    }
    Ok(())
}

/// What it is when it stands still.
fn as_stair(
    written: &Conveyor,
    [lower, upper]: [&String; 2],
    is_upward: bool,
    width: f64,
) -> format::Stair {
    format::Stair {
        name: None,
        lower: lower.clone(),
        upper: upper.clone(),
        path: if is_upward {
            written.path.clone()
        } else {
            written.path.iter().rev().copied().collect()
        },
        width: width + FLARE,
        speed_up: None,
        speed_down: None,
        flow_up: None,
        flow_down: None,
        riser: None,
        tread: None,
        max_density: None,
        closed: written.closed.clone(),
        repeat: Default::default(),
    }
}
