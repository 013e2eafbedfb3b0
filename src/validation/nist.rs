//! The verification tests of NIST TN 1822 (Ronchi et al. 2013) that RiMEA's set-ups do not already cover.

use super::{Setup, Trial, evacuation_time, mean_of, time_between_lines, written, ys};
use crate::error::Result;
use crate::output::chart::Chart;
use crate::simulation::{Person, Results};

/// A corridor that is 2 m wide, with a line at each end of so many meters.
fn corridor(length: f64, rest: &str) -> Setup {
    written(format!(
        "floors = [{{ walkable = {{ rect = [-4, 0, {end}, 2] }} }}]\nexits = [{{ area = {{ rect = [{exit}, 0, {end}, 2] }} }}]
         lines = [{{ from = [0, 0], to = [0, 2] }}, {{ from = [{length}, 0], to = [{length}, 2] }}]\n{rest}",
        exit = length + 2.0,
        end = length + 2.8
    ))
}

/// A room with an exit of 1 m in the middle of its east wall.
fn room([width, depth]: [f64; 2], rest: &str) -> Setup {
    let door = |from: f64| {
        format!(
            "{{ rect = [{from}, {}, {}, {}] }}",
            depth / 2.0 - 0.5,
            width + 1.2,
            depth / 2.0 + 0.5
        )
    };
    written(format!(
        "floors = [{{ walkable = [{{ rect = [0, 0, {width}, {depth}] }}, {}] }}]\nexits = [{{ area = {} }}]\n{rest}",
        door(width - 0.1),
        door(width + 0.4)
    ))
}

/// A room of 10 × 15 m with two exits of 1 m, and someone who is as far from the one as from the other.
fn two_exits(keys: &str, others: &str) -> Setup {
    written(format!(
        "floors = [{{ walkable = {{ rect = [0, 0, 10, 15] }} }}]
         exits = [{{ area = {{ rect = [0, 12, 0.4, 13] }} }}, {{ area = {{ rect = [9.6, 12, 10, 13] }} }}]
         crowds = [{{ positions = [[5, 1]], {keys} }}, {others}]"
    ))
}

/// In percent.
fn errors(found: &[f64], expected: &[f64]) -> Vec<f64> {
    found.iter().zip(expected).map(|(found, expected)| 100.0 * (found / expected - 1.0)).collect()
}

/// The largest gap between the distribution of some values and one that is given by its shares below a value.
fn largest_gap(mut values: Vec<f64>, share_below: impl Fn(f64) -> f64) -> f64 {
    values.sort_by(f64::total_cmp);
    let gap = |(rank, &value): (usize, &f64)| {
        (share_below(value) - (rank as f64 + 0.5) / values.len() as f64).abs()
    };
    values.iter().enumerate().map(gap).fold(0.0, f64::max)
}

fn below_normal(z: f64) -> f64 {
    libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0
}

/// What Kolmogorov and Smirnov's test allows so many draws, at a level of 0.1 %.
fn allowed_gap(draws: usize) -> [f64; 2] {
    [0.0, 1.95 / (draws as f64).sqrt()]
}

pub fn responses(trial: &mut Trial) -> Result<()> {
    type Law = (&'static str, fn(f64) -> f64);
    let laws: [Law; 5] = [
        ("uniform = [10, 100]", |it| (it - 10.0) / 90.0),
        ("normal = [60, 12]", |it| below_normal((it - 60.0) / 12.0)),
        ("lognormal = [3.5, 0.5]", |it| below_normal((it.ln() - 3.5) / 0.5)),
        ("gamma = [2, 15]", |it| 1.0 - (1.0 + it / 15.0) * (-it / 15.0).exp()),
        ("weibull = [2, 40]", |it| 1.0 - (-(it / 40.0).powi(2)).exp()),
    ];
    for (law, share_below) in laws {
        // Each is a step from the exit, which is as wide as the room.
        let setup = written(format!(
            "alarm.response = {{ {law} }}\nfloors = [{{ walkable = {{ rect = [0, 0, 5, 8] }} }}]
             exits = [{{ area = {{ rect = [4.4, 0, 5, 8] }} }}]\ncrowds = [{{ area = {{ rect = [4, 0, 4.4, 8] }}, count = 10 }}]"
        ));
        let mut starts = Vec::new();
        for seed in 1..=30 {
            let mut simulation = trial.start(&setup, seed)?;
            simulation.run()?;
            starts.extend(simulation.people()?.iter().filter_map(|it| it.exit_time_s));
        }
        trial.within(
            &format!("300 first steps against {law}: the largest gap"),
            &[largest_gap(starts, share_below)],
            allowed_gap(300),
            3,
            "",
        );
    }
    Ok(())
}

pub fn speed_in_a_corridor(trial: &mut Trial) -> Result<()> {
    let setup =
        |degrees| corridor(40.0, "crowds = [{ positions = [[-2, 1]], speed = 1 }]").turned(degrees);
    let times = trial.sweep(&[0.0, 45.0], setup, 1, time_between_lines)?;
    trial.within("40 m at 1 m/s, straight and at 45°", &ys(&times), [39.2, 40.8], 1, " s");
    Ok(())
}

pub fn speed_on_a_stair(trial: &mut Trial) -> Result<()> {
    for (way, start, exit) in [("Up", -2, 103), ("Down", 102, -4)] {
        let setup = written(format!(
            "floors = [{{ walkable = [{{ rect = [-4, 0, 0, 2] }}, {{ rect = [100, 0, 104, 2] }}] }}]
             stairs = [{{ lower = 'ground', upper = 'ground', path = [[0, 1], [100, 1]], width = 2 }}]
             exits = [{{ area = {{ rect = [{exit}, 0, {}, 2] }} }}]
             lines = [{{ from = [0, 0], to = [0, 2] }}, {{ from = [100, 0], to = [100, 2] }}]
             occupants = [{{ name = 'walker', speed_up = 1, speed_down = 1 }}]
             crowds = [{{ positions = [[{start}, 1]], occupants = 'walker' }}]",
            exit + 1
        ));
        let time = trial.mean(&setup, 1, time_between_lines)?;
        trial.within(&format!("{way} 100 m at 1 m/s"), &[time], [98.0, 102.0], 1, " s");
    }
    Ok(())
}

pub fn drawn_speeds(trial: &mut Trial) -> Result<()> {
    let setup = written(
        "floors = [{ walkable = { rect = [0, 0, 100, 100] } }]\nexits = [{ area = { rect = [99.2, 0, 100, 100] } }]
         crowds = [{ area = { rect = [0, 0, 20, 100] }, count = 100, speed = { normal = [1.2, 0.2] } }]",
    );
    let mut simulation = trial.start(&setup, 1)?;
    let starts = simulation.people()?;
    simulation.run()?;
    let ends = simulation.people()?;
    let speed = |(start, end): (&Person, &Person)| {
        (99.2 - start.position[0]) / end.exit_time_s.unwrap_or(f64::NAN)
    };
    let gap = largest_gap(starts.iter().zip(&ends).map(speed).collect(), |it| {
        below_normal((it - 1.2) / 0.2)
    });
    trial.within(
        "100 walked speeds against their distribution: the largest gap",
        &[gap],
        allowed_gap(100),
        3,
        "",
    );
    Ok(())
}

pub fn speed_in_smoke(trial: &mut Trial) -> Result<()> {
    type Law = (&'static str, fn(f64, f64) -> f64);
    let laws: [Law; 2] = [
        ("frantzich-nilsson", |speed, smoke| speed * (1.0 - 0.057 * smoke / 0.706).max(0.1)),
        ("fridolf", |speed, smoke| speed.min((speed - 0.34 * (3.0 - 2.0 / smoke)).max(0.2))),
    ];
    let (mut chart, extinctions) = (
        Chart::new("Extinction, 1/m", "Time for 100 m at 1.25 m/s, s"),
        [0.5, 1.0, 3.0, 7.5, 10.0],
    );
    for (law, slowed) in laws {
        let mut all = Vec::new();
        for speed in if trial.steers { &[1.25, 0.5][..] } else { &[1.25, 1.0, 0.75, 0.5, 0.25] } {
            let setup = |smoke| {
                corridor(100.0, &format!(
                    "time_limit = 4000\nmodel.smoke_speed = '{law}'\ncrowds = [{{ positions = [[-2, 1]], speed = {speed} }}]
                     smoke = [{{ area = {{ rect = [-4, 0, 104, 2] }}, extinction = {smoke} }}]"
                ))
            };
            let times = trial.sweep(&extinctions, setup, 1, time_between_lines)?;
            all.extend(errors(&ys(&times), &extinctions.map(|it| 100.0 / slowed(*speed, it))));
            if *speed == 1.25 {
                chart.add_line(law, times);
            }
        }
        trial.within(&format!("Times for 100 m, off those by {law}"), &all, [-2.0, 2.0], 1, " %");
    }
    trial.chart = Some(chart);
    Ok(())
}

pub fn incapacitation(trial: &mut Trial) -> Result<()> {
    let gases = |[co, co2, o2, hcn]: [f64; 4]| {
        format!("co_ppm = {co}, co2_percent = {co2}, o2_percent = {o2}, hcn_ppm = {hcn}")
    };
    for (values, expected) in [
        (gases([1000.0, 2.0, 15.0, 0.0]), 981.6),
        (gases([0.0, 0.0, 12.0, 0.0]), 1666.3),
        (gases([1000.0, 0.0, 21.0, 0.0]), 1692.7),
        (gases([1000.0, 3.43, 21.0, 0.0]), 846.5),
        (gases([1000.0, 2.0, 18.0, 100.0]), 502.8),
        ("temperature = 100".to_owned(), 60.0 * 5e7 * 100f64.powf(-3.4)),
        ("heat_flux = 3".to_owned(), 60.0 * 10.0 / 3f64.powf(1.33)),
    ] {
        let keys = format!(
            "crowds = [{{ positions = [[5, 5]], delay = 3000 }}]\nsmoke = [{{ area = {{ rect = [0, 0, 10, 10] }}, {values} }}]"
        );
        let time = trial.mean(&room([10.0, 10.0], &keys), 1, |it| {
            (it.casualties == 1).then_some(it.simulated_s)
        })?;
        trial.within(
            &format!("Time to a dose of 1 with {values}"),
            &[time],
            [0.99 * expected, 1.01 * expected],
            1,
            " s",
        );
    }
    Ok(())
}

pub fn lift(trial: &mut Trial) -> Result<()> {
    // The cars start once all stand in line. Each stop takes 10 s, and each person 1.2 s in and 1.2 s out.
    let time_of = |trial: &Trial, rise: f64, people: u32, cars: u32| {
        let setup = written(format!(
            "floors = [{{ walkable = {{ rect = [0, 0, 20, 12] }} }}, {{ name = 'top', elevation = {rise}, walkable = {{ rect = [0, 0, 20, 12] }} }}]
             exits = [{{ area = {{ rect = [3, 0, 7, 0.4] }} }}]
             lifts = [{{ area = {{ rect = [0, 0.8, 1.2, 4] }}, cars = {cars}, capacity = 10, speed = 2, start = 40 }}]
             crowds = [{{ floor = 'top', area = {{ rect = [3, 0, 15, 12] }}, count = {people} }}]"
        ));
        trial.mean(&setup, 1, |it| {
            Some(it.lifts[0].last_s? - 40.0).filter(|_| it.evacuated == people)
        })
    };
    for (rise, people, cars, travel) in
        [(3.5, 1, 1, 2.0 * 3.5f64.sqrt()), (40.0, 60, 1, 22.0), (90.0, 120, 3, 47.0)]
    {
        let load = f64::from(people.min(10));
        let round_trip = 2.0 * (travel + 10.0 + 1.2 * load);
        // The doors need not close behind the last.
        let expected = f64::from(people) / load / f64::from(cars) * round_trip - 5.0;
        let time = time_of(trial, rise, people, cars)?;
        let what = format!("{people} down {rise} m in {cars} × 10 places, against the round trips");
        trial.within(&what, &[time], [0.95 * expected, 1.05 * expected], 1, " s");
    }
    Ok(())
}

pub fn group(trial: &mut Trial) -> Result<()> {
    let setup = room(
        [20.0, 15.0],
        "crowds = [
        { name = 'slow', positions = [[1.4, 7.5]], speed = 0.5 },
        { positions = [[0.6, 6.5], [0.6, 8.5], [1, 7], [1, 8]], speed = 1.25, follows = 'slow' },
        { area = { rect = [8, 3, 12, 12] }, count = 10, speed = 0.2 }]",
    );
    let mut spans = Vec::new();
    for seed in 1..=10 {
        let mut simulation = trial.start(&setup, seed)?;
        simulation.run()?;
        let times = Vec::from_iter(
            simulation.people()?[..5].iter().map(|it| it.exit_time_s.unwrap_or(f64::INFINITY)),
        );
        spans.push(
            times.iter().copied().fold(0.0, f64::max)
                - times.iter().copied().fold(f64::MAX, f64::min),
        );
    }
    trial.within(
        "From the first of the group out to the last, in 10 runs",
        &spans,
        [0.0, 10.0],
        1,
        " s",
    );
    Ok(())
}

pub fn wheelchair(trial: &mut Trial) -> Result<()> {
    let setup = |keys: &str| {
        written(format!(
            "floors = [{{ walkable = [{{ rect = [0, 0, 5, 4] }}, {{ rect = [7, 0, 12, 4] }}] }}]
             ramps = [{{ lower = 'ground', upper = 'ground', path = [[7, 2], [5, 2]], width = 1.5, speed_down = 0.67 }}]
             exits = [{{ area = {{ rect = [11.6, 1.5, 12, 2.5] }} }}]
             crowds = [{{ positions = [[4.4, 2]], {keys} }}, {{ area = {{ rect = [0, 0, 3.8, 4] }}, count = 24, speed = 1.25 }}]"
        ))
    };
    let [able, disabled] = ["speed = 1.25", "speed = 0.8, radius = 0.4"]
        .map(|it| trial.mean(&setup(it), 40, evacuation_time));
    trial.rising(
        "Mean time of 25: all able, and one in a wheelchair",
        &[able?, disabled?],
        2,
        " s",
    );
    Ok(())
}

/// In percent of 300 runs. Only the one who chooses may take the first.
fn share_of_the_second_exit(trial: &Trial, setup: &Setup) -> Result<f64> {
    trial.mean(setup, 300, |it| Some(100.0 * f64::from(1 - it.exits[0].count)))
}

pub fn social_influence(trial: &mut Trial) -> Result<()> {
    let setups = ["", "{ positions = [[5, 2.2]], exit = 'exit-2' }"]
        .map(|it| two_exits("exit_choice = { herding = 5 }", it));
    let [alone, influenced] = setups.map(|it| share_of_the_second_exit(trial, &it));
    let shares = [alone?, influenced?];
    trial.within("Alone, by exit 2", &shares[..1], [40.0, 60.0], 0, " %");
    trial.rising("By exit 2: alone, and behind someone who goes there", &shares, 0, " %");
    Ok(())
}

pub fn affiliation(trial: &mut Trial) -> Result<()> {
    let setups = ["", "familiar = 'exit-2', familiarity = 5"]
        .map(|it| two_exits(&format!("exit_choice = {{ {it} }}"), ""));
    let [stranger, familiar] = setups.map(|it| share_of_the_second_exit(trial, &it));
    trial.rising(
        "By exit 2: as a stranger, and familiar with it",
        &[stranger?, familiar?],
        0,
        " %",
    );
    Ok(())
}

pub fn closing_exit(trial: &mut Trial) -> Result<()> {
    let setup = two_exits("exit = 'exit-1'", "").with("exits.0.closed", "[[1, inf]]");
    let counts = trial.runs(&setup, 1)?.remove(0).exits;
    trial.within("Out by exit 1, which closes at 1 s", &[counts[0].count.into()], [0.0; 2], 0, "");
    trial.within("Out by exit 2", &[counts[1].count.into()], [1.0; 2], 0, "");
    Ok(())
}

pub fn congestion(trial: &mut Trial) -> Result<()> {
    let setup = written(
        "floors = [{ walkable = [{ rect = [0, 0, 8, 5] }, { rect = [7.9, 1.5, 20, 3.5] }, { rect = [23, 1.5, 26, 3.5] }] }]
         stairs = [{ lower = 'ground', upper = 'ground', path = [[23, 2.5], [20, 2.5]], width = 2 }]
         exits = [{ area = { rect = [25.6, 1.5, 26, 3.5] } }]\ncrowds = [{ area = { rect = [0, 0, 8, 5] }, count = 100 }]
         areas = [{ area = { rect = [6, 1, 8, 4] } }, { area = { rect = [18, 1.5, 20, 3.5] } }]",
    );
    let runs = trial.runs(&setup, 5)?;
    for (index, place) in ["the room's exit", "the stair"].into_iter().enumerate() {
        let peak = mean_of(&runs, |it: &Results| it.areas[index].max_density);
        trial.within(&format!("Peak density before {place}"), &[peak], [3.0, 6.25], 1, " /m²");
    }
    Ok(())
}

pub fn greatest_flow(trial: &mut Trial) -> Result<()> {
    let setup = room(
        [8.0, 5.0],
        "model.profile = 'design'\ncrowds = [{ area = { rect = [0, 0, 8, 5] }, count = 100 }]",
    );
    let flows = Vec::from_iter(
        trial.runs(&setup, 10)?.iter().map(|it| it.exits[0].flow_per_s.unwrap_or(f64::NAN)),
    );
    trial.within(
        "Flow of 100 through 1 m under `design`, in 10 runs",
        &flows,
        [1.0, 1.33],
        2,
        " /s",
    );
    Ok(())
}
