//! Reruns Fig. 5 to 7 of Turkay, Koc and Balcisoy (2011). It prints their figures, and plots them
//! into `docs/figures`. Start it with `cargo run --release --example turkay`.

use std::error::Error;

use plotters::prelude::*;
use rayon::prelude::*;
use throng::{Device, Results, Scenario, Simulation};

const SEEDS: u32 = 100;
const COLORS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(86, 180, 233),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
];

/// A mean over the seeds, and half the width of its 95 % confidence interval.
struct Point {
    x: f64,
    mean: f64,
    margin: f64,
}

type Curve = (String, Vec<Point>);

/// Sets `keys` to 0, 0.1 and so on up to 1.
fn sweep(
    base: &Scenario,
    keys: &[String],
    measure: fn(&Results) -> Option<f64>,
) -> throng::Result<Vec<Point>> {
    let point = |x: f64| {
        let run = |seed: u32| {
            let mut scenario = base.clone();
            scenario.set_seed(seed.into());
            keys.iter().try_for_each(|key| scenario.set(key, &x.to_string()))?;
            Ok(measure(&Simulation::new(&scenario, &Device::cpu())?.run()?).unwrap_or(f64::NAN))
        };
        let values: Vec<f64> =
            (1..=SEEDS).into_par_iter().map(run).collect::<throng::Result<_>>()?;
        let count = f64::from(SEEDS);
        let mean = values.iter().sum::<f64>() / count;
        let variance =
            values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
        Ok(Point { x, mean, margin: 1.98 * (variance / count).sqrt() })
    };
    (0..=10).map(|tenths| point(f64::from(tenths) / 10.0)).collect()
}

fn speed_by_constant() -> throng::Result<Vec<Curve>> {
    let of_all = |key: &str| Vec::from_iter((0..4).map(|crowd| format!("crowds.{crowd}.{key}")));
    let mut piazza = Scenario::builtin("piazza")?;
    for key in [of_all("aggressiveness"), of_all("carefulness")].concat() {
        piazza.set(&key, "0")?;
    }
    let curve = |name: &str| {
        Ok((name.to_owned(), sweep(&piazza, &of_all(name), |it| it.areas[0].mean_speed)?))
    };
    ["f0", "f1", "f2", "f3", "f4"].into_iter().map(curve).collect()
}

fn time_by_weight() -> throng::Result<Vec<Curve>> {
    let keys = ["maps.entropy_weight".to_owned()];
    let curve = |name: &str| {
        Ok((name.to_owned(), sweep(&Scenario::builtin(name)?, &keys, |it| it.evacuation_time_s)?))
    };
    ["meeting", "room-of-60"].into_iter().map(curve).collect()
}

/// Where the best share lies depends on what a tussle costs, so that is varied too.
fn time_by_share() -> throng::Result<Vec<Curve>> {
    let keys = ["crowds.students.aggressive_share".to_owned()];
    let curve = |seconds: &str| {
        let mut room = Scenario::builtin("room-of-60")?;
        room.set("model.tussle_time", seconds)?;
        Ok((format!("tussles of {seconds} s"), sweep(&room, &keys, |it| it.evacuation_time_s)?))
    };
    ["0", "1", "2", "3"].into_iter().map(curve).collect()
}

fn plot(name: &str, [x_label, y_label]: [&str; 2], curves: &[Curve]) -> Result<(), Box<dyn Error>> {
    println!("\n{y_label}, by {x_label} from 0 to 1");
    for (label, points) in curves {
        let means = Vec::from_iter(points.iter().map(|point| format!("{:.3}", point.mean)));
        let margin = points.iter().map(|point| point.margin).fold(0.0, f64::max);
        println!("{label:>16}  {}  (± {margin:.3})", means.join(" "));
    }

    let path = format!("{}/docs/figures/{name}.svg", env!("CARGO_MANIFEST_DIR"));
    let page = SVGBackend::new(&path, (760, 360)).into_drawing_area();
    page.fill(&WHITE)?;
    let (plot, legend) = page.split_horizontally(610);
    let means = || curves.iter().flat_map(|(_, points)| points).map(|point| point.mean);
    let (low, high) = (means().fold(f64::MAX, f64::min), means().fold(0.0, f64::max));
    let mut chart = ChartBuilder::on(&plot)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(60)
        .build_cartesian_2d(0.0..1.0, 0.93 * low..1.07 * high)?;
    let font = ("sans-serif", 16);
    (chart.configure_mesh().x_desc(x_label).y_desc(y_label).label_style(font))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .draw()?;
    for (((label, points), color), y) in curves.iter().zip(COLORS).zip((26..).step_by(24)) {
        let edge = |side: f64| points.iter().map(move |it| (it.x, it.mean + side * it.margin));
        chart.draw_series([Polygon::new(
            Vec::from_iter(edge(1.0).chain(edge(-1.0).rev())),
            color.mix(0.2),
        )])?;
        chart.draw_series(LineSeries::new(edge(0.0), color.stroke_width(2)))?;
        legend.draw(&PathElement::new([(4, y), (20, y)], color.stroke_width(3)))?;
        legend.draw(&Text::new(label.as_str(), (28, y - 6), font))?;
    }
    Ok(page.present()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    plot("speed-by-constant", ["the constant", "Mean speed, m/s"], &speed_by_constant()?)?;
    plot("time-by-weight", ["the weight of entropy", "Evacuation time, s"], &time_by_weight()?)?;
    plot(
        "time-by-share",
        ["the share of aggressive people", "Evacuation time, s"],
        &time_by_share()?,
    )
}
