//! Which way people take, and how they get past corners and each other.

use super::{Trial, Verdict, evacuation_time, mean_of, setup};
use crate::error::Result;
use crate::output::chart::Chart;

pub fn given_exits(trial: &mut Trial) -> Result<()> {
    let mut simulation = trial.start(&setup("rimea-10"), 1)?;
    simulation.run()?;
    let people = simulation.people()?;
    for (name, given) in [("main", 15.0), ("side", 8.0)] {
        let obeyed = people
            .iter()
            .filter(|it| *it.crowd == *name && it.exit.as_ref() == Some(&it.crowd))
            .count();
        trial.within(
            &format!("Given the {name} exit, and out by it"),
            &[obeyed as f64],
            [given; 2],
            0,
            "",
        );
    }
    Ok(())
}

pub fn choice_of_exit(trial: &mut Trial) -> Result<()> {
    let runs = trial.runs(&setup("rimea-11"), 3)?;
    for (exit, what, least) in
        [(0, "Out by the nearer exit", 50.0), (1, "Out by the farther one", 20.0)]
    {
        let shares = Vec::from_iter(runs.iter().map(|it| f64::from(it.exits[exit].count) / 10.0));
        trial.within(what, &shares, [least, 100.0], 0, " %");
    }
    Ok(())
}

pub fn stairs_or_level(trial: &mut Trial) -> Result<()> {
    let only = |empty: &str| setup("rimea-14").with(&format!("crowds.{empty}.count"), 0);
    let (walkers, wheelchairs) =
        (trial.runs(&only("wheelchairs"), 1)?, trial.runs(&only("walkers"), 1)?);
    let over_stairs = format!("{} of 30 over the stairs", walkers[0].lines[0].count);
    trial.note("The way of those who may take either", "", over_stairs, Verdict::Reported);
    trial.within(
        "Barred from stairs, and on the level",
        &[wheelchairs[0].lines[1].count.into()],
        [10.0; 2],
        0,
        "",
    );
    Ok(())
}

pub fn wide_corner(trial: &mut Trial) -> Result<()> {
    let straight = |length: f64| {
        (setup("rimea-15")
            .with("floors.0.walkable", format!("{{ rect = [0, 0, {}, 20] }}", length + 0.4)))
        .with("exits.0.area", format!("{{ rect = [{length}, 0, {}, 20] }}", length + 0.4))
    };
    let setups = [straight(44.0), setup("rimea-15"), straight(75.4)];
    let times =
        setups.iter().map(|it| trial.mean(it, 5, evacuation_time)).collect::<Result<Vec<_>>>()?;
    trial.rising("Evacuation time: 44 m, the corner, 75.4 m", &times, 0, " s");
    Ok(())
}

pub fn counterflow(trial: &mut Trial) -> Result<()> {
    let (mut times, mut stuck) = (Vec::new(), 0);
    for against in [0.0, 10.0, 50.0, 100.0] {
        let runs = trial.runs(&setup("counterflow").with("crowds.westbound.count", against), 10)?;
        stuck += runs.iter().filter(|results| results.remaining > 0).count();
        times.push([against, mean_of(&runs, |results| results.exits[1].last_s)]);
    }
    trial.rising("Time of 100 against 0, 10, 50 and 100", &super::ys(&times), 0, " s");
    trial.within("Runs that lock up, of 40", &[stuck as f64], [0.0; 2], 0, "");
    trial.chart = Some(
        Chart::new("People in the counterflow", "Time until the 100 are out, s")
            .line("Throng", times),
    );
    Ok(())
}
