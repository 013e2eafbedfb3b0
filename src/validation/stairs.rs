//! Speeds, flows and queues on stairs.

use super::{
    Setup, Trial, Turned, evacuation_time, flow_over_line, listed, mean_of, setup,
    time_between_lines, ys,
};
use crate::error::Result;
use crate::output::chart::Chart;

/// The length in plan of a stair of 10 m at 30°.
const LENGTH: f64 = 8.66;

fn speed(trial: &mut Trial, name: &'static str, weidmann: f64) -> Result<()> {
    let time = trial.mean(&setup(name), 1, time_between_lines)?;
    let what = format!("{LENGTH} m in plan at {weidmann} m/s");
    trial.within(&what, &[time], [0.95, 1.05].map(|it| it * LENGTH / weidmann), 1, " s");
    Ok(())
}

pub fn speed_up(trial: &mut Trial) -> Result<()> {
    speed(trial, "rimea-2", 0.61)
}

pub fn speed_down(trial: &mut Trial) -> Result<()> {
    speed(trial, "rimea-3", 0.69)
}

pub fn three_storeys(trial: &mut Trial) -> Result<()> {
    let at = |speed| {
        (0..3).fold(setup("rimea-8"), |it, crowd| it.with(&format!("crowds.{crowd}.speed"), speed))
    };
    let times = trial.sweep(&[1.0, 0.75, 0.5], at, 3, evacuation_time)?;
    trial.rising("Evacuation time at 1, 0.75 and 0.5 m/s", &ys(&times), 0, " s");
    trial.chart = Some(Chart::new("Speed, m/s", "Evacuation time, s").line("Throng", times));
    Ok(())
}

pub fn queue(trial: &mut Trial) -> Result<()> {
    let climb = setup("rimea-13").with(
        "stairs.0",
        "{ lower = 'room', upper = 'street', path = [[22, 0], [27, 0]], width = 2 }",
    );
    let (down, up) = (trial.runs(&setup("rimea-13"), 5)?, trial.runs(&climb, 5)?);
    for (way, runs) in [("down", &down), ("up", &up)] {
        let [before, behind] = [0, 1].map(|area| mean_of(runs, |it| it.areas[area].mean_density));
        let measured = listed(&[before, behind], 1) + " /m²";
        trial.check(
            &format!("Density before and behind the stair {way}"),
            "twice as high before",
            measured,
            before >= 2.0 * behind,
        );
    }
    trial.rising(
        "Evacuation time, down and up",
        &[&down, &up].map(|runs| mean_of(runs, evacuation_time)),
        0,
        " s",
    );
    Ok(())
}

/// A room full of people, with a stair straight out of it.
fn saturated(width: f64, turned: Turned, climbs: bool) -> Setup {
    let [near, far] = [0.0, 6.0].map(|x| turned.point(x, 0.0));
    let course = match climbs {
        true => format!("lower = 'room', upper = 'street', path = [{near}, {far}]"),
        false => format!("lower = 'street', upper = 'room', path = [{far}, {near}]"),
    };
    (setup("rimea-13").with("floors.room.walkable", turned.rect([-10.0, -5.0, 0.0, 5.0])))
        .with("floors.street.walkable", turned.rect([6.0, -5.0, 10.0, 5.0]))
        .with("stairs.0", format!("{{ {course}, width = {width} }}"))
        .with("exits.0.area", turned.rect([9.0, -5.0, 10.0, 5.0]))
        .with(
            "crowds.0",
            format!("{{ area = {}, count = 250 }}", turned.rect([-10.0, -5.0, 0.0, 5.0])),
        )
        .with("model.profile", "design")
        .with("lines", turned.line(7.0, 5.0, "floor = 'street',"))
        .with("areas", "[]")
}

pub fn capacity(trial: &mut Trial) -> Result<()> {
    for (way, climbs, imo) in [("Down", false, 1.1), ("Up", true, 0.88)] {
        let mut flows = Vec::new();
        for (width, degrees) in [1.0, 1.5, 2.5]
            .into_iter()
            .flat_map(|width| [(width, 0.0), (width, 20.0), (width, 45.0)])
        {
            flows.push(
                trial.mean(&saturated(width, Turned(degrees), climbs), 1, flow_over_line)? / width,
            );
        }
        let what = format!("{way}, 1 to 2.5 m wide, at 0 to 45°");
        trial.within(&what, &flows, [0.85, 1.15].map(|it| it * imo), 2, " /(m·s)");
    }

    // Both upper floors queue for the stairwell from 40 s to 100 s.
    let mut simulation = trial.start(&setup("rimea-8").with("model.profile", "design"), 1)?;
    let mut waiting = Vec::new();
    for seconds in [40.0, 100.0] {
        simulation.run_until(seconds)?;
        let people = simulation.people()?;
        waiting.push(["first", "second"].map(|name| {
            people.iter().filter(|it| *it.crowd == *name && it.floor == it.crowd).count() as f64
        }));
    }
    let gone = [0, 1].map(|floor| waiting[0][floor] - waiting[1][floor]);
    let shares = gone.map(|people| 100.0 * people / (gone[0] + gone[1]));
    trial.within("Each floor's share, where two merge", &shares, [40.0, 60.0], 0, " %");
    Ok(())
}
