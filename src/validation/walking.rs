//! Single people: their speeds, their delays, and the walls.

use geo::{Contains, Line};

use super::{Trial, Turned, setup, time_between_lines, ys};
use crate::error::Result;
use crate::output::chart::Chart;

pub fn in_a_corridor(trial: &mut Trial) -> Result<()> {
    let corridor = |degrees: f64, speed: f64| {
        let turned = Turned(degrees);
        (setup("rimea-1").with("floors.0.walkable", turned.rect([-2.0, -1.0, 42.0, 1.0])))
            .with("exits.0.area", turned.rect([41.2, -1.0, 42.0, 1.0]))
            .with("crowds.0.positions", format!("[{}]", turned.point(-1.4, 0.0)))
            .with("crowds.0.speed", speed)
            .with(
                "lines",
                format!("[{}, {}]", turned.line(0.0, 1.0, ""), turned.line(40.0, 1.0, "")),
            )
    };
    let angles = Vec::from_iter((0..=18).map(|nth| 5.0 * f64::from(nth)));
    let times = trial.sweep(&angles, |degrees| corridor(degrees, 1.33), 1, time_between_lines)?;
    trial.within("40 m at 1.33 m/s, at every 5° from 0 to 90°", &ys(&times), [26.0, 34.0], 1, " s");
    for speed in [1.33, 1.0] {
        let times =
            trial.sweep(&angles, |degrees| corridor(degrees, speed), 1, time_between_lines)?;
        trial.within(
            &format!("At {speed} m/s, at each of those angles"),
            &ys(&times),
            [0.98, 1.02].map(|it| it * 40.0 / speed),
            1,
            " s",
        );
    }
    let exact = vec![[0.0, 40.0 / 1.33], [90.0, 40.0 / 1.33]];
    trial.chart = Some(
        Chart::new("Rotation, degrees", "Time for 40 m, s")
            .line("Throng", times)
            .line("Length ÷ speed", exact),
    );
    Ok(())
}

pub fn after_delays(trial: &mut Trial) -> Result<()> {
    let mut simulation = trial.start(&setup("rimea-5"), 1)?;
    let delays = Vec::from_iter(simulation.world.people.iter().map(|it| it.delay().seconds()));
    let (first, mut starts) = (simulation.people()?, vec![f64::NAN; delays.len()]);
    while !simulation.is_finished() {
        simulation.step()?;
        for (start, (now, before)) in starts.iter_mut().zip(simulation.people()?.iter().zip(&first))
        {
            if start.is_nan() && now.position != before.position {
                *start = simulation.time();
            }
        }
    }
    let lags = Vec::from_iter(starts.iter().zip(&delays).map(|(start, delay)| start - delay));
    trial.within("From each delay to the first step", &lags, [0.0, 0.5], 2, " s");
    Ok(())
}

pub fn around_a_corner(trial: &mut Trial) -> Result<()> {
    let mut simulation = trial.start(&setup("rimea-6"), 1)?;
    let (floor, mut before, mut crossings) =
        (simulation.scenario.spec().floors[0].walkable.clone(), simulation.people()?, 0);
    while !simulation.is_finished() {
        simulation.step()?;
        let now = simulation.people()?;
        let steps = before.iter().zip(&now).map(|(from, to)| Line::new(from.position, to.position));
        crossings += steps.filter(|step| step.start != step.end && !floor.contains(step)).count();
        before = now;
    }
    trial.within("Steps that cross a wall", &[crossings as f64], [0.0; 2], 0, "");
    trial.within("People out", &[simulation.results()?.evacuated.into()], [20.0; 2], 0, "");
    Ok(())
}

pub fn at_drawn_speeds(trial: &mut Trial) -> Result<()> {
    let mut simulation = trial.start(&setup("rimea-7"), 1)?;
    simulation.run()?;
    // Each walks from the middle of the first cell to the edge of the exit.
    let walked = |time: Option<f64>| 100.2 / time.unwrap_or(f64::NAN);
    let speeds = Vec::from_iter(
        simulation.people()?.iter().map(|it| [it.free_speed, walked(it.exit_time_s)]),
    );
    trial.within(
        "Drawn speeds",
        &Vec::from_iter(speeds.iter().map(|it| it[0])),
        [0.97, 1.62],
        2,
        " m/s",
    );
    let errors = Vec::from_iter(speeds.iter().map(|[drawn, walked]| (walked - drawn).abs()));
    trial.within("Walked speed, off the drawn one", &errors, [0.0, 0.03], 3, " m/s");
    Ok(())
}
