//! Entropy, surprise, and the maps that `--out` writes.

use std::collections::HashMap;

use throng::AreaStats;

use crate::helpers::{Desk, assert_near, run};

/// Streams 8 m wide and 70 m long that pass through the origin, at these angles.
fn streams(angles: &[f64], rate: f64, more: &str) -> String {
    let band = |angle: f64, from: f64, to: f64| {
        let (sin, cos) = angle.to_radians().sin_cos();
        format!(
            "{{ line = [[{}, {}], [{}, {}]], width = 8 }}",
            from * cos,
            from * sin,
            to * cos,
            to * sin
        )
    };
    let bands = Vec::from_iter(angles.iter().map(|&angle| band(angle, -35.0, 35.0)));
    let mut text = format!("{more}\n[[floors]]\nwalkable = [{}]\n", bands.join(", "));
    for &angle in angles {
        let (start, end) = (band(angle, -32.0, -29.0), band(angle, 34.0, 35.0));
        text += &format!("[[exits]]\nname = '{angle}'\narea = {end}\n");
        text +=
            &format!("[[sources]]\narea = {start}\nrate = {rate}\nend = 80\nexit = '{angle}'\n");
    }
    text
}

fn middle(text: &str) -> AreaStats {
    let area = "[[areas]]\narea = { circle = [0, 0, 5] }\nstart = 40\nend = 80";
    run(&format!("{text}{area}")).areas.remove(0)
}

#[test]
fn two_streams_that_meet_have_twice_the_entropy_of_one_at_its_worst_angle() {
    for rate in [3.0, 6.0] {
        let entropy = |angles: &[f64]| middle(&streams(angles, rate, "")).mean_entropy.unwrap();
        let one_way =
            [0.0, 10.0, 22.5, 33.0, 45.0, 70.0, 112.5, 200.0, 300.0].map(|angle| entropy(&[angle]));
        let worst = one_way.into_iter().fold(0.0, f64::max);
        let meeting = [[0.0, 90.0], [0.0, 180.0], [22.5, 112.5], [30.0, 210.0]]
            .map(|angles| entropy(&angles));
        assert!(
            worst < 0.15 && meeting.iter().all(|&it| it >= 2.0 * worst),
            "{one_way:?} {meeting:?}"
        );
    }
}

#[test]
fn a_slow_stream_is_as_orderly_as_a_brisk_one() {
    for speed in ["0.3", "0.45", "0.5", "{ normal = [0.6, 0.15] }"] {
        let text =
            streams(&[0.0], 1.0, "").replace("end = 80", &format!("end = 80\nspeed = {speed}"));
        let area =
            run(&format!("{text}[[areas]]\narea = {{ rect = [-28, -4, -10, 4] }}")).areas.remove(0);
        assert!(area.mean_entropy < Some(0.1), "{speed}: {area:?}");
    }
}

#[test]
fn force_leaves_no_maps_of_an_earlier_run() {
    let desk = Desk::new();
    desk.throng("run room --out out").exits(0);
    desk.throng("run room --out out --force --set maps.enabled=false").exits(0);
    assert!(!desk.path("out/maps.csv").exists() && !desk.path("out/mean_density.png").exists());
}

#[test]
fn a_steady_stream_is_no_surprise_and_a_hazard_in_it_is() {
    let hazard =
        "hazards = [{ center = [0, 0], inner_radius = 1.5, outer_radius = 5, start = 60 }]";
    for (angle, rate) in [(0.0, 3.0), (0.0, 8.0), (22.5, 6.0), (45.0, 6.0), (120.0, 6.0)] {
        // A peak is noisy, so this takes ten seeds.
        let peaks = Vec::from_iter((1..=10).map(|seed| {
            let text = |more| streams(&[angle], rate, &format!("seed = {seed}\n{more}"));
            ["", hazard].map(|more| middle(&text(more)).max_surprise.unwrap())
        }));
        let tripled = peaks.iter().filter(|[steady, disturbed]| *disturbed >= 3.0 * steady).count();
        let [steady, disturbed] = [0, 1].map(|nth| peaks.iter().map(|it| it[nth]).sum::<f64>());
        assert!(
            peaks.iter().all(|it| it[0] < 0.1) && tripled >= 7 && disturbed >= 3.0 * steady,
            "at {angle}°, {rate}/s: {peaks:?}"
        );
    }
}

const HALL: &str = "floors = [{ walkable = { rect = [0, 0, 40, 8] } }]
    exits = [{ area = { rect = [39.6, 0, 40, 8] } }]
    areas = [{ area = { rect = [0, 0, 30, 8] } }]\n";

#[test]
fn first_visitors_and_one_or_two_people_are_no_shock_but_a_crowd_that_starts_is() {
    let surprise = |crowd: &str| {
        run(&format!("{HALL}crowds = [{{ {crowd} }}]")).areas[0].max_surprise.unwrap()
    };
    let visitors = surprise("area = { rect = [0, 0, 8, 8] }, density = 0.8");
    let pair = surprise("positions = [[0.2, 3], [0.2, 3.4]], delay = 20, speed = 0.8");
    let crowd = surprise("area = { rect = [0, 0, 8, 8] }, density = 2, delay = 20");
    assert!(visitors.max(pair) < 0.05 && crowd > 0.15, "{visitors} {pair} {crowd}");
}

#[test]
fn without_maps_or_without_people_an_area_has_no_entropy() {
    for more in [
        "maps.enabled = false\ncrowds = [{ positions = [[1, 1]] }]",
        "crowds = [{ positions = [[35, 1]] }]",
    ] {
        let area = run(&format!("{HALL}{more}")).areas.remove(0);
        assert_eq!((area.mean_entropy, area.max_surprise), (None, None));
    }
}

fn rows(desk: &Desk) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(desk.path("out/maps.csv"))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn the_table_holds_what_a_standing_block_and_a_lone_walker_must_give() {
    let desk = Desk::with_plan(
        "floors = [{ walkable = { rect = [100, 50, 120, 52] } }, { name = '=up', walkable = { rect = [0, 0, 5, 2] } }]
         exits = [{ area = { rect = [119.6, 50, 120, 52] } }, { floor = '=up', area = { rect = [4.6, 0, 5, 2] } }]
         crowds = [{ positions = [[100.2, 51]], speed = 1.2 },
                   { floor = '=up', area = { rect = [0, 0, 2, 2] }, count = 17, delay = 99 },
                   { floor = '=up', area = { rect = [2, 0, 4, 2] }, count = 16, delay = 99 }]",
    );
    desk.throng("run plan.toml --until 10 --out out").exits(0);
    let rows = rows(&desk);
    let row = |x0: &str| rows.iter().find(|row| row["x0"] == x0).unwrap();
    let columns = "floor area_m2 mean_density peak_density level_of_service time_above_4 mean_speed last_occupied mean_entropy";
    let line =
        |x0| Vec::from_iter(columns.split(' ').map(|column| row(x0)[column].as_str())).join(" ");
    assert_eq!(line("0"), "'=up 4 4.25 4.25 F 10 0 10 0");
    assert_eq!(line("2"), "'=up 4 4 4 F 0 0 10 0");
    // The walker is at 100.2 + 1.2 t, so between 104 and 106 m only at 4 s.
    assert_eq!(line("104"), "ground 4 0.025 0.25 A 0 1.2 4 0");
    // The last cell holds the exit, on which nobody stands.
    assert_eq!(line("118").trim(), "ground 3.2");
    assert_eq!(line("116").trim(), "ground 4");
}

#[test]
fn mean_density_adds_up_to_the_time_that_people_spent_inside() {
    let desk = Desk::new();
    desk.throng("run piazza --out out").exits(0);
    let curve = desk.read("out/evacuation_curve.csv");
    let each_second = curve
        .lines()
        .skip(2)
        .map(|line| Vec::from_iter(line.split(',').map(|it| it.parse::<f64>().unwrap())));
    let inside = Vec::from_iter(each_second.filter(|row| row[0].fract() == 0.0).map(|row| row[2]));
    let number = |text: &String| text.parse().unwrap_or(0.0);
    let mapped: f64 =
        rows(&desk).iter().map(|row| number(&row["mean_density"]) * number(&row["area_m2"])).sum();
    assert_near(mapped, inside.iter().sum::<f64>() / inside.len() as f64, 0.05);
}

#[test]
fn each_picture_has_its_color_where_the_people_were_with_y_pointing_up() {
    let desk = Desk::with_plan(
        "floors = [{ walkable = { rect = [0, 0, 20, 20] } }]
         exits = [{ area = { rect = [19, 0, 20, 1] } }]
         crowds = [{ area = { rect = [0, 16, 4, 20] }, density = 5, delay = 99 }]",
    );
    desk.throng("run plan.toml --until 5 --out out").exits(0);
    let pictures = "mean_density peak_density level_of_service time_above_4 mean_speed last_occupied mean_entropy max_surprise";
    for name in pictures.split(' ') {
        let picture = tiny_skia::Pixmap::load_png(desk.path(&format!("out/{name}.png"))).unwrap();
        let is_white = |x: u32, y: u32| {
            let pixel =
                picture.pixel(picture.width() * x / 100, picture.height() * y / 100).unwrap();
            [pixel.red(), pixel.green(), pixel.blue()] == [255; 3]
        };
        assert_eq!(
            [is_white(12, 20), is_white(12, 80), is_white(65, 20)],
            [false, true, true],
            "{name}"
        );
    }
}
