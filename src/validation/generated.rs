//! Doors, stairs and rows of seats that are drawn by chance: however an opening lies, it passes its limit and no more.

use std::fmt::Write;
use std::path::Path;

use glam::DVec2;
use rayon::prelude::*;

use super::{Setup, Trial, Turned, evacuation_time, setup, ys};
use crate::error::{Error, Result};
use crate::geometry::{self, heading};
use crate::output::chart::Chart;
use crate::random::Rng;

/// Each with its flow per meter: 1 / (0.4 m × (the time gap + 0.55 s)).
const PROFILES: [(&str, f64); 2] =
    [("design", 1.0 / (0.4 * 1.95)), ("measured", 1.0 / (0.4 * 1.35))];
/// How long each crowd needs at the limit, in seconds.
const SECONDS: f64 = 100.0;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Square,
    Rounded,
    Splayed,
    Mullion,
    Leaf,
    Capped,
    InARow,
    InSeries,
    /// These three stand in the way, so they may lower the flow.
    Column,
    ColumnsOnBothSides,
    Railing,
}

const STYLES: [Style; 11] = {
    use Style::*;
    [
        Square,
        Rounded,
        Splayed,
        Mullion,
        Leaf,
        Capped,
        InARow,
        InSeries,
        Column,
        ColumnsOnBothSides,
        Railing,
    ]
};

/// A set-up, and the persons per second that it should pass.
struct Sample {
    setup: Setup,
    width: f64,
    limit: f64,
    is_obstructed: bool,
}

type Outline = Vec<DVec2>;

fn corners([x0, y0, x1, y1]: [f64; 4]) -> Outline {
    [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(DVec2::from).into()
}

/// One in three lies along the grid or across it, as many real plans do.
fn any_angle(rng: &mut Rng) -> Turned {
    Turned(if rng.below(3) == 0 { 45.0 * rng.below(8) as f64 } else { rng.between(0.0, 360.0) })
}

/// A piece of wall between two jambs. `shaping` is from 0 to 1.
fn pier(style: Style, [x0, y0, x1, y1]: [f64; 4], shaping: f64) -> Outline {
    let (radius, splay) =
        (0.01 + shaping * ((x1 - x0) / 2.0 - 0.011), (2.0 * shaping - 1.0) * (x1 - x0));
    let mut outline = corners([x0, y0, x1, y1]);
    match style {
        Style::Rounded => {
            let centers = corners([x0 + radius, y0 + radius, x1 - radius, y1 - radius]).into_iter();
            let arc =
                |(center, from): (DVec2, f64)| geometry::curve(center, radius, from, from + 90.0);
            outline = centers.zip([180.0, 270.0, 0.0, 90.0]).flat_map(arc).collect();
        }
        Style::Splayed => {
            let (before, behind) = (splay.max(0.0), (-splay).max(0.0));
            outline
                .iter_mut()
                .zip([before, behind, -behind, -before])
                .for_each(|(it, by)| it.y += by);
        }
        _ => {}
    }
    outline
}

/// A room whose wall at x = 0 has a door in it. Every fourth plan goes through a DXF file in `folder`.
fn door(seed: u64, folder: &Path) -> Result<Sample> {
    let rng = &mut Rng::new(seed, "a door");
    let (style, turned) = (STYLES[seed as usize % STYLES.len()], any_angle(rng));
    let (profile, door_flow) = PROFILES[rng.below(2)];
    let (width, thickness) = (
        0.5 * libm::pow(12.0, rng.between(0.0, 1.0)),
        [0.05, 0.1, 0.2, 0.3, 0.6, 1.0][rng.below(6)],
    );
    let (count, width, between) = match style {
        Style::Mullion => (2, (width / 2.0).max(0.5), rng.between(0.05, 0.2)),
        Style::InARow => (3, width.min(3.0), rng.between(0.1, 0.8)),
        _ => (1, width, 0.0),
    };
    let jamb = (f64::from(count) * (width + between) - between) / 2.0;
    let side = (jamb + 2.0).max(4.0) + rng.between(0.0, 1.0);
    let edges = (0..count)
        .flat_map(|nth| [0.0, width].map(|it| it + f64::from(nth) * (width + between) - jamb));
    let (edges, shaping) = (
        Vec::from_iter([-side - 2.0].into_iter().chain(edges).chain([side + 2.0])),
        rng.between(0.0, 1.0),
    );
    let wall = |x: f64| {
        edges.chunks(2).map(move |it| pier(style, [x, it[0], x + thickness, it[1]], shaping))
    };
    let (mut obstacles, mut limit) =
        (Vec::from_iter(wall(0.0)), door_flow * width * f64::from(count));
    let mut doors = "[]".to_owned();
    let column = |rng: &mut Rng, is_behind: bool| {
        let (radius, apart) = (rng.between(0.1, 0.35), rng.between(0.5, 1.5));
        let x = if is_behind { thickness + apart + radius } else { -apart - radius };
        geometry::curve(DVec2::new(x, rng.between(-jamb, jamb)), radius, 0.0, 345.0)
    };
    match style {
        Style::Leaf => {
            let (outward, hinge) = [(1.0, thickness - 0.02), (-1.0, 0.02)][rng.below(2)];
            let (hinge, leaf) = (
                DVec2::new(hinge, jamb),
                heading(rng.between(0.0, 60.0)) * DVec2::new(outward, 1.0) * width.min(1.2),
            );
            obstacles.push(vec![
                hinge,
                hinge + leaf,
                hinge + leaf + 0.05 * DVec2::Y,
                hinge + 0.05 * DVec2::Y,
            ]);
        }
        Style::Capped => {
            let cap = limit * rng.between(0.3, 1.4);
            (doors, limit) = (
                turned.line(thickness / 2.0, jamb + 0.2, &format!("max_flow = {cap},")),
                limit.min(cap),
            );
        }
        Style::InSeries => obstacles.extend(wall(thickness + rng.between(1.0, 3.5))),
        Style::Column => obstacles.push(column(rng, seed.is_multiple_of(2))),
        Style::ColumnsOnBothSides => obstacles.extend([false, true].map(|it| column(rng, it))),
        Style::Railing => {
            let y = rng.between(-0.6, 0.6) * jamb;
            obstacles.push(corners([-5.0, y, -rng.between(0.5, 1.2), y + 0.05]));
        }
        _ => {}
    }

    let people = (limit * SECONDS).ceil();
    let back = -(people / 6.0 / side + 2.0).max(12.0) - rng.between(0.0, 1.0);
    let shapes = match seed.is_multiple_of(4) {
        true => drawing(&obstacles, turned, &folder.join(format!("{seed}.dxf")))?,
        false => format!(
            "[{}]",
            Vec::from_iter(obstacles.iter().map(|it| turned.polygon(it))).join(", ")
        ),
    };
    let setup = (setup("bottleneck")
        .with("model.profile", profile)
        .with("lines", "[]")
        .with("doors", doors))
    .with(
        "floors.0",
        format!("{{ walkable = {}, obstacles = {shapes} }}", turned.rect([back, -side, 9.0, side])),
    )
    .with("exits.0.area", turned.rect([8.4, -side, 9.0, side]))
    .with(
        "crowds.0",
        format!("{{ area = {}, count = {people} }}", turned.rect([back, -side, -1.0, side])),
    );
    let is_obstructed = matches!(style, Style::Column | Style::ColumnsOnBothSides | Style::Railing);
    Ok(Sample { setup, width, limit, is_obstructed })
}

/// Writes the outlines in millimeters, and returns the shape that reads them.
fn drawing(outlines: &[Outline], turned: Turned, path: &Path) -> Result<String> {
    let mut text = "0\nSECTION\n2\nENTITIES\n".to_owned();
    for outline in outlines {
        let _ = write!(text, "0\nLWPOLYLINE\n8\nWALLS\n90\n{}\n70\n1\n", outline.len());
        for at in outline.iter().map(|&it| 1000.0 * heading(turned.0).rotate(it)) {
            let _ = write!(text, "10\n{:.1}\n20\n{:.1}\n", at.x, at.y);
        }
    }
    std::fs::write(path, text + "0\nENDSEC\n0\nEOF\n").map_err(unwritable)?;
    Ok(format!(
        "{{ file = {}, unit = 'mm', layers = ['WALLS'] }}",
        toml::Value::from(path.display().to_string())
    ))
}

fn unwritable(error: std::io::Error) -> Error {
    Error::machine(format!(
        "a drawing cannot be written to the folder for temporary files: {error}"
    ))
}

/// Straight, dog-leg and winding ones in turn, up or down, out of a full room.
fn stair(seed: u64) -> Sample {
    let rng = &mut Rng::new(seed, "a stair");
    let (turned, width, length) = (any_angle(rng), rng.between(0.8, 3.0), rng.between(3.0, 6.0));
    let (apart, shift) = (width + [0.0, 0.1, 0.2, 0.6][rng.below(4)], rng.between(0.0, 1.0));
    let radius = apart / 2.0 + rng.between(0.2, 1.0);
    let path = match seed % 3 {
        0 => vec![DVec2::ZERO, DVec2::X * length],
        1 => corners([0.0, 0.0, length, apart]),
        _ => [
            vec![DVec2::ZERO],
            geometry::curve(DVec2::new(1.0, radius), radius, -90.0, 90.0),
            vec![DVec2::Y * 2.0 * radius],
        ]
        .concat(),
    };
    // Each floor, and its exit.
    let below = [[-10.0 - shift, -6.0 - shift, 0.0, 9.0], [-10.0, -6.0, -9.0, 9.0]];
    let above = if path.len() > 2 {
        below
    } else {
        [[length, -6.0, length + 10.0, 9.0], [length + 9.0, -6.0, length + 10.0, 9.0]]
    };
    let ways =
        [(["room", "street"], [below, above], 0.88), (["street", "room"], [above, below], 1.1)];
    let ([lower, upper], [[room, _], [street, exit]], flow) = ways[rng.below(2)];
    let path = Vec::from_iter(path.iter().map(|it| turned.point(it.x, it.y))).join(", ");
    let setup = (setup("rimea-13")
        .with("model.profile", PROFILES[rng.below(2)].0)
        .with("areas", "[]"))
    .with("floors.room.walkable", turned.rect(room))
    .with("floors.street.walkable", turned.rect(street))
    .with(
        "stairs.0",
        format!("{{ lower = '{lower}', upper = '{upper}', path = [{path}], width = {width} }}"),
    )
    .with("exits.0.area", turned.rect(exit))
    .with(
        "crowds.0",
        format!("{{ area = {}, count = {} }}", turned.rect(room), (flow * width * SECONDS).ceil()),
    );
    Sample { setup, width, limit: flow * width, is_obstructed: false }
}

/// For each, its width and its flow between a tenth and nine tenths of all being out, in % of its limit.
fn flows(trial: &Trial, samples: &[Sample]) -> Result<Vec<[f64; 2]>> {
    let flow = |sample: &Sample| {
        let mut simulation = trial.start(&sample.setup, 1)?;
        simulation.run()?;
        let mut times = Vec::from_iter(
            simulation.people()?.iter().map(|it| it.exit_time_s.unwrap_or(f64::INFINITY)),
        );
        times.sort_by(f64::total_cmp);
        let (first, last) = (times.len() / 10, times.len() * 9 / 10);
        Ok([
            sample.width,
            100.0 * (last - first) as f64 / (times[last] - times[first]) / sample.limit,
        ])
    };
    match trial.device.gpu {
        Some(_) => samples.iter().map(flow).collect(),
        None => samples.par_iter().map(flow).collect(),
    }
}

pub fn doors(trial: &mut Trial) -> Result<()> {
    let folder = tempfile::tempdir().map_err(unwritable)?;
    let count = if trial.is_thorough { 500 } else { 44 };
    let samples = (0..count).map(|seed| door(seed, folder.path())).collect::<Result<Vec<_>>>()?;
    let (obstructed, free): (Vec<_>, Vec<_>) = samples.into_iter().partition(|it| it.is_obstructed);
    let mut chart = Chart::new("Width, m", "Flow, % of the limit");
    for (samples, what, least) in
        [(free, "unobstructed", 90.0), (obstructed, "with columns or a railing", 0.0)]
    {
        let flows = flows(trial, &samples)?;
        trial.within(
            &format!("Flow of {} doors, {what}, of their limit", flows.len()),
            &ys(&flows),
            [least, 105.0],
            0,
            " %",
        );
        chart.add_dots(what, flows);
    }
    trial.chart = Some(chart);
    Ok(())
}

pub fn stairs(trial: &mut Trial) -> Result<()> {
    let flows =
        flows(trial, &Vec::from_iter((0..if trial.is_thorough { 100 } else { 18 }).map(stair)))?;
    trial.within(
        &format!("Flow of {} stairs, of their limit", flows.len()),
        &ys(&flows),
        [85.0, 105.0],
        0,
        " %",
    );
    let mut chart = Chart::new("Width, m", "Flow, % of the limit");
    chart.add_dots("straight, dog-leg and winding", flows);
    trial.chart = Some(chart);
    Ok(())
}

pub fn rows_of_seats(trial: &mut Trial) -> Result<()> {
    let seated = |backs: String, area: String, count: u32| {
        let floor = format!(
            "{{ walkable = {{ rect = [-2, -3, 10, 15] }}, obstacles = [{{ rect = [0, -4, 11, 0] }}, {backs}] }}"
        );
        (setup("bottleneck")
            .with("model.profile", "design")
            .with("lines", "[]")
            .with("floors.0", floor))
        .with("exits.0.area", "{ rect = [-2, -3, 0, -2] }")
        .with("crowds.0", format!("{{ area = {area}, count = {count} }}"))
    };
    // Three rows empty as fast as their own ends let them, and fourteen as fast as the aisle does.
    for rows in [3, 14] {
        let backs = format!(
            "{{ rect = [0, 0.45, 11, 0.95], repeat = {{ count = {rows}, step = [0, 0.95] }} }}"
        );
        let straight = seated(
            backs,
            format!("{{ rect = [0, 0, 10, {}] }}", 0.95 * f64::from(rows) - 0.1),
            16 * rows,
        );
        let times = ys(&trial.sweep(
            &[0.0, 3.0, 10.0, 20.0, 33.0, 45.0, 77.0],
            |it| straight.clone().turned(it),
            6,
            evacuation_time,
        )?);
        let shares = Vec::from_iter(times[1..].iter().map(|it| 100.0 * it / times[0]));
        trial.within(
            &format!("Time of {rows} rows 0.45 m wide at six angles, of that at 0°"),
            &shares,
            [90.0, 110.0],
            0,
            " %",
        );
    }
    let mut left = Vec::new();
    for width in [0.4, 0.45] {
        let bands = format!(
            "{{ arc = [0, -6, 9, 45, 90], width = {width}, repeat = {{ count = 10, outward = 0.9 }} }}"
        );
        let curved = seated(
            format!("{{ rect = [0, -1, 11, 16], except = {bands} }}"),
            format!("{{ group = [{bands}], except = {{ rect = [-3, -4, 0.1, 16] }} }}"),
            100,
        );
        left.extend(ys(&trial.sweep(
            &[0.0, 13.0, 45.0, 71.0],
            |it| curved.clone().turned(it),
            1,
            |it| Some(it.remaining.into()),
        )?));
    }
    trial.within("People left in curved rows 0.4 and 0.45 m wide", &left, [0.0; 2], 0, "");
    Ok(())
}
