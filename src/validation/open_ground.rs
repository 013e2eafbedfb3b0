//! Open ground: the grid does not show, and crowds use the whole width.

use glam::DVec2;

use super::{Setup, Trial, Turned, evacuation_time, flow_over_line, mean_of, setup, ys};
use crate::error::Result;
use crate::geometry::heading;
use crate::output::chart::Chart;
use crate::simulation::Results;

/// Under `design`, in persons per meter and second.
const DOOR_FLOW: f64 = 1.0 / (0.4 * 1.95);

/// In persons per second, between half and nine tenths of all being out.
fn steady_flow(results: &Results) -> Option<f64> {
    Some(0.4 * f64::from(results.people) / (results.t90_s? - results.t50_s?))
}

fn rect(corners: [f64; 4]) -> String {
    Turned(0.0).rect(corners)
}

/// One floor with one exit and one crowd.
fn ground(floor: impl ToString, exit: impl ToString, crowd: String) -> Setup {
    setup("field")
        .with("floors.0.walkable", floor)
        .with("exits.0.area", exit)
        .with("crowds.0", crowd)
}

fn crowd(area: [f64; 4], count: f64) -> String {
    format!("{{ area = {}, count = {count} }}", rect(area))
}

pub fn without_spokes(trial: &mut Trial) -> Result<()> {
    let start = DVec2::splat(0.2);
    let lone = |degrees: f64| {
        let DVec2 { x, y } = start + 61.0 * heading(degrees);
        let walker = format!("{{ positions = [{:?}], speed = 1.34 }}", start.to_array());
        ground(rect([-4.0, -4.0, 70.0, 70.0]), format!("{{ circle = [{x}, {y}, 1] }}"), walker)
    };
    let angles = Vec::from_iter((0..=30).map(|nth| 3.0 * f64::from(nth)));
    let times = ys(&trial.sweep(&angles, lone, 1, evacuation_time)?);
    let errors = Vec::from_iter(times.iter().map(|time| 100.0 * (time * 1.34 / 60.0 - 1.0)));
    trial.within(
        "A lone walker's time for 60 m at every 3°, off length ÷ speed",
        &errors,
        [-2.0, 2.0],
        1,
        " %",
    );

    let sector = |nth: u32| {
        let [from, to] = [nth, nth + 1].map(|it| Turned(7.5 * f64::from(it)));
        let corners = [
            from.point(30.0, 0.0),
            from.point(60.0, 0.0),
            to.point(60.0, 0.0),
            to.point(30.0, 0.0),
        ];
        format!("{{ area = {{ polygon = [{}] }}, start = 20, end = 50 }}", corners.join(", "))
    };
    let ring = "{ area = { arc = [0, 0, 90, -22, 67], width = 60 }, density = 0.4 }".to_owned();
    let converging = ground(rect([-12.0, -50.0, 130.0, 130.0]), "{ circle = [0, 0, 8] }", ring)
        .with("areas", format!("[{}]", Vec::from_iter((0..6).map(sector)).join(", ")))
        .with("maps.enabled", false)
        .until(50.0);
    let runs = trial.runs(&converging, 3)?;
    let densities =
        Vec::from_iter((0..6).map(|nth| mean_of(&runs, |it| it.areas[nth].mean_density)));
    let shares =
        Vec::from_iter(densities.iter().map(|it| 600.0 * it / densities.iter().sum::<f64>()));
    trial.within(
        "Density in six sectors of a converging crowd, of their mean",
        &shares,
        [85.0, 115.0],
        0,
        " %",
    );
    let middles = (0..).map(|nth| 7.5 * f64::from(nth) + 3.75);
    trial.chart = Some(
        Chart::new("Direction, degrees", "Density, % of the mean")
            .line("Throng", middles.zip(shares).map(Into::into).collect()),
    );

    // A dense crowd crosses a field at a slant. Circles lie on its way, 45 to 90 m from the gate.
    let circles = (0..40).map(|nth| {
        let DVec2 { x, y } =
            -(47.0 + 14.0 * f64::from(nth / 10)) * heading(5.0 * f64::from(nth % 10));
        format!("{{ area = {{ circle = [{x}, {y}, 2] }} }}")
    });
    let slanting = ground(
        rect([-150.0, -85.0, 0.0, 25.0]),
        rect([-1.0, -3.0, 0.0, 3.0]),
        crowd([-150.0, -85.0, -100.0, -30.0], 5000.0),
    )
    .with("areas", format!("[{}]", Vec::from_iter(circles).join(", ")))
    .with("maps.enabled", false)
    .with("model.profile", "design")
    .until(400.0);
    let peak = trial.mean(&slanting, 1, highest_density)?;
    trial.within(
        "Peak density in the field, 45 m or more from its gate",
        &[peak],
        [0.0, 3.0],
        1,
        " /m²",
    );
    Ok(())
}

fn highest_density(results: &Results) -> Option<f64> {
    results.areas.iter().filter_map(|it| it.max_density).reduce(f64::max)
}

pub fn whole_width(trial: &mut Trial) -> Result<()> {
    const WIDTHS: [f64; 5] = [6.0, 10.0, 15.0, 20.0, 30.0];
    let design = |setup: Setup| setup.with("model.profile", "design");
    let gate = |width: f64| {
        let floor = [
            [-45.0, -35.0, 0.0, 35.0],
            [-1.0, -width / 2.0, 2.0, width / 2.0],
            [1.0, -35.0, 15.0, 35.0],
        ];
        design(ground(
            Turned(0.0).rects(floor),
            rect([14.0, -35.0, 15.0, 35.0]),
            crowd(floor[0], 200.0 * width),
        ))
    };
    let (mut chart, mut shares) = (Chart::new("Width, m", "Flow, persons/s"), Vec::new());
    for degrees in [0.0, 20.0, 45.0] {
        let flows = trial.sweep(&WIDTHS, |width| gate(width).turned(degrees), 1, steady_flow)?;
        trial.rising(
            &format!("Flow through 6, 10, 15, 20 and 30 m at {degrees}°"),
            &ys(&flows),
            1,
            " /s",
        );
        shares.extend(flows.iter().map(|[width, flow]| 100.0 * flow / (width * DOOR_FLOW)));
        chart.add_line(&format!("At {degrees}°"), flows);
    }
    trial.within("Those flows, of width × door flow", &shares, [80.0, 105.0], 0, " %");
    trial.chart = Some(chart);

    let (yard, people) = ([-30.0, -20.0, 0.0, 20.0], crowd([-30.0, -20.0, 0.0, 20.0], 2000.0));
    let road = |shape: &str, exit| {
        design(ground(
            format!("[{}, {}, {shape}]", rect(yard), rect([-1.0, -3.5, 1.0, 3.5])),
            rect(exit),
            people.clone(),
        ))
    };
    let straight = trial.mean(
        &road(&rect([0.0, -3.5, 94.0, 3.5]), [93.0, -3.5, 94.0, 3.5]),
        2,
        steady_flow,
    )?;
    let curved = trial.mean(
        &road("{ arc = [0, 60, 60, -90, 0], width = 7 }", [56.0, 59.0, 64.0, 60.0]),
        2,
        steady_flow,
    )?;
    let share = 100.0 * curved / straight;
    trial.check(
        "Flow on a road of 7 m that curves, of a straight one",
        "at least 85 %",
        format!("{share:.0} %"),
        share >= 85.0,
    );

    // Every shortest route out of this concourse runs along its north fence.
    let concourse = ground(
        "{ polygon = [[0, 0], [120, 0], [120, 18], [0, 18], [-24, 30], [-28, 23]] }",
        "{ polygon = [[-24, 30], [-28, 23], [-27, 22.2], [-23, 29.5]] }",
        format!(
            "{{ area = {}, count = 3000, delay = {{ uniform = [0, 100] }} }}",
            rect([10.0, 0.0, 120.0, 18.0])
        ),
    );
    let fence = design(concourse)
        .with("areas", format!("{{ area = {} }}", rect([25.0, 16.0, 65.0, 18.0])))
        .with("maps.enabled", false);
    let peak = trial.mean(&fence, 1, highest_density)?;
    trial.within(
        "Peak density along the inner fence of a concourse",
        &[peak],
        [0.0, 3.0],
        1,
        " /m²",
    );
    Ok(())
}

pub fn turned(trial: &mut Trial) -> Result<()> {
    let mut chart = Chart::new("Rotation, degrees", "Evacuation time, % of that at 0°");
    for (name, seeds) in [("field", 3), ("concert-hall", 10), ("station", 10)] {
        let times = trial.sweep(
            &[0.0, 7.0, 22.5, 33.0, 45.0, 70.0],
            |it| setup(name).turned(it),
            seeds,
            evacuation_time,
        )?;
        let shares = Vec::from_iter(
            times.iter().map(|[degrees, time]| [*degrees, 100.0 * time / times[0][1]]),
        );
        let (what, turned) =
            (format!("Mean time of `{name}` at five angles, of that at 0°"), ys(&shares[1..]));
        trial.within(&what, &turned, [95.0, 105.0], 1, " %");
        chart.add_line(name, shares);
    }
    trial.chart = Some(chart);
    Ok(())
}

pub fn wide_bend(trial: &mut Trial) -> Result<()> {
    let route = |onward, exit, line: [[f64; 2]; 2]| {
        ground(
            Turned(0.0).rects([[-24.0, 0.0, 6.0, 6.0], onward]),
            rect(exit),
            crowd([-24.0, 0.0, -4.0, 6.0], 300.0),
        )
        .with("lines", format!("{{ from = {:?}, to = {:?} }}", line[0], line[1]))
    };
    let bent = route([0.0, 0.0, 6.0, 20.0], [0.0, 19.0, 6.0, 20.0], [[0.0, 10.0], [6.0, 10.0]]);
    let straight = route([0.0, 0.0, 20.0, 6.0], [19.0, 0.0, 20.0, 6.0], [[10.0, 0.0], [10.0, 6.0]]);
    let share =
        100.0 * trial.mean(&bent, 4, flow_over_line)? / trial.mean(&straight, 4, flow_over_line)?;
    trial.check(
        "Flow around a bend 6 m wide, of that straight on",
        "at least 80 %",
        format!("{share:.0} %"),
        share >= 80.0,
    );
    Ok(())
}
