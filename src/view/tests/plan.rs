//! Walls, people, overlays and underlays, as they are seen from above.

use super::*;

#[test]
#[ignore = "needs a GPU adapter"]
fn walls_follow_the_true_geometry_at_any_pixel_density() {
    for scale in [1.0, 2.0] {
        let picture = shoot(
            PLAN,
            &gpu_device(),
            Look { coloring: Some(Coloring::Plain), ..Look::default() },
            0.0,
            scale,
        );
        // Across the thin wall, and across the rim of the pillar where no cell's edge is.
        for (x, y, color) in [
            (9.86, 4.9, FLOOR),
            (10.0, 4.9, OUTSIDE),
            (10.14, 4.9, FLOOR),
            (15.59, 9.59, OUTSIDE),
            (15.69, 9.69, FLOOR),
            (3.0, -0.1, OUTSIDE),
        ] {
            picture.shows(x, y, color);
        }
        assert!(apart(picture.at(9.93, 4.5), WALL) < apart(FLOOR, WALL) / 2);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn people_glide_between_cells_on_their_own_floor_and_casualties_are_crosses() {
    let by_crowd = Look { coloring: Some(Coloring::Crowd), ..Look::default() };
    let start = plan(by_crowd.clone(), 0.0).place_of(25);
    // A sprite reaches a cell as its walker leaves it, so it is half a cell behind its start + 1
    // m/s × t.
    for seconds in [2.0, 2.1, 2.2] {
        let (picture, y) = (plan(by_crowd.clone(), seconds), start.y);
        let row = (600..800).map(|centimeters| f64::from(centimeters) / 100.0);
        let body = Vec::from_iter(row.filter(|&x| apart(picture.at(x, y), FLOOR) > 40));
        let x = body[0].midpoint(body[body.len() - 1]);
        assert!(
            (x - (start.x - 0.2 + seconds)).abs() < 0.07 && (34..=40).contains(&body.len()),
            "{body:?}"
        );
        picture.shows(x - 0.1, y, KINDS[1]);
        assert!(apart(picture.at(x + 0.085, y), KINDS[1]) > 100, "no chevron points east");
        picture.shows_person(24, KINDS[0]);
        picture.shows(17.0, 3.0, FLOOR);
        let DVec2 { x, y } = picture.place_of(26);
        assert!(picture.at(x + 0.06, y + 0.06)[2] > 150 && picture.at(x + 0.1, y)[2] < 60);
    }
    let upper = plan(Look { floor: 1, ..by_crowd }, 2.0);
    upper.shows_person(27, KINDS[3]);
    upper.shows(7.0, 9.0, FLOOR);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn from_afar_a_crowd_still_shows_in_its_color() {
    let region = Some([DVec2::new(32e6 - 300.0, -100.0), DVec2::new(32e6 + 300.0, 100.0)]);
    let picture = plan(Look { coloring: Some(Coloring::Crowd), region, ..Look::default() }, 0.0);
    assert!(apart(picture.at(7.0, 9.0), KINDS[0]) < apart(FLOOR, KINDS[0]) / 3);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn speed_and_waiting_time_are_read_off_their_scales() {
    let speed = plan(Look { coloring: Some(Coloring::Speed), ..Look::default() }, 2.0);
    speed.shows_person(24, Coloring::Speed.scale().unwrap().1.color(0.0));

    let blocked = "floors = [{ walkable = { rect = [0, 0, 8, 0.4] } }]
        exits = [{ area = { rect = [7.6, 0, 8, 0.4] } }]
        crowds = [{ positions = [[4.2, 0.2]], delay = 99 }, { positions = [[3.8, 0.2]] }]";
    let waiting = shoot(
        blocked,
        &gpu_device(),
        Look { coloring: Some(Coloring::Waiting), ..Look::default() },
        1.9,
        1.0,
    );
    let scale = Coloring::Waiting.scale().unwrap().1;
    waiting.shows_person(0, scale.color(0.0));
    waiting.shows_person(1, scale.color(1.75));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_overlays_of_cells_show_the_values_that_the_formulas_give() {
    // The exit's cells are centered on x = 19.8, and the row of y = 6.2 leads straight there.
    let path = plan(with(Overlay::Path), 0.0);
    for x in [1.8, 9.0, 16.2] {
        assert!((path.value_at(x + 0.15, 6.35, 0.8) - (19.8 - x)).abs() < 0.4, "at {x}");
    }
    // Arrows are on every second cell here. One that points east is white along x, and not along y.
    let has_arrow = |x: f64, y: f64| path.at(x - 0.08, y)[0] > 130 && path.at(x, y + 0.1)[0] < 110;
    assert!(
        [(17.0, 6.2), (17.4, 6.2), (17.0, 6.6), (17.4, 6.6)].iter().any(|&(x, y)| has_arrow(x, y))
    );

    let occupancy = plan(with(Overlay::Occupancy), 0.0);
    let DVec2 { x, y } = occupancy.gap_near(6.9, 8.9);
    for (x, y, neighbors) in [(8.3, 9.0, 3.0), (8.3, 10.3, 1.0), (x, y, 9.0)] {
        assert!((occupancy.value_at(x, y, 1.0) - neighbors).abs() < 0.2, "at ({x}, {y})");
    }
    occupancy.shows(8.6, 9.0, FLOOR);

    // Eq. 4 is (d − 0.8) / (4 − 0.8), and the wall shields what is behind it.
    let hazards = plan(with(Overlay::Hazards), 0.0);
    assert!((hazards.value_at(14.6, 1.4, 0.94) - 0.5).abs() < 0.06);
    assert!(apart(hazards.at(9.6, 1.4), FLOOR) < 25);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_overlays_of_the_maps_lie_where_the_people_are() {
    // Between the discs at the middle of the full square, and a quarter of the way to the next.
    let density = plan(with(Overlay::Density), 0.0);
    let DVec2 { x, y } = density.gap_near(7.0, 9.0);
    assert!(density.value_at(x, y, 1.0) >= 4.8);
    assert!((density.value_at(8.5, 9.0, 1.0) - 6.25 / 4.0).abs() < 0.15);
    density.shows(12.0, 9.0, FLOOR);
    let service = plan(with(Overlay::Service), 0.0);
    assert!(
        service.value_at(x, y, 0.8) > 1.0 / 0.46 && service.value_at(5.6, 7.0, 0.8) < 1.0 / 3.25
    );

    for overlay in [Overlay::Entropy, Overlay::Surprise, Overlay::Blend] {
        let piazza = shoot("extends = 'piazza'", &gpu_device(), with(overlay), 18.0, 1.0);
        let tint = |x: f64| {
            (0..20)
                .map(|nth| {
                    apart(piazza.at(x + 0.4 * f64::from(nth % 5), 0.4 * f64::from(nth / 5)), FLOOR)
                })
                .sum::<u32>()
        };
        assert!(tint(-2.0) > 3 * tint(20.0).max(100), "{overlay:?}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_congested_door_is_marked_also_where_the_run_keeps_no_watch() {
    for (seconds, is_congested) in [(0.0, false), (15.0, true)] {
        let text =
            "extends = 'room'\ncrowds = [{ name = 'crowd-1', area = { rect = [0, 0, 6, 8] } }]";
        let picture = shoot(text, &gpu_device(), with(Overlay::Bottlenecks), seconds, 1.0);
        let [from, to] = picture.report().bottlenecks[0].ends;
        let [red, _, blue] = picture.at(from.x, from.y.midpoint(to.y) + 0.2);
        assert_eq!(red > blue, is_congested);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_standing_crowd_is_off_the_grid_and_clear_of_walls_at_any_angle() {
    for turn in [0, 17, 45] {
        let text = format!(
            "shapes.room = {{ rect = [0, 0, 9, 7], except = {{ circle = [4, 3, 1] }}, repeat = {{ count = 1, around = [0, 0], turn = 1, start = {turn} }} }}
            floors = [{{ walkable.shape = 'room' }}]
            exits = [{{ area = {{ circle = [0, 0, 0.9] }} }}]
            crowds = [{{ area.shape = 'room', density = 4 }}]"
        );
        let picture = shoot(&text, &gpu_device(), Look::default(), 0.0, 1.0);
        let (report, run) = (picture.report(), picture.film.tracks[0].run());
        let mut squares = 0.0;
        for (id, person) in run.people().unwrap().iter().enumerate() {
            let at = picture.place_of(id);
            assert!(crate::geometry::holds(&report.scenery.spec.floors[0].walkable, at));
            assert_eq!(
                report.scenery.wall_near(0, at, 0.4 * f64::from(RADIUS) - 0.02),
                None,
                "{turn}°, {at}"
            );
            assert!(at.distance(person.position.into()) < 0.4);
            squares += at.distance_squared(person.position.into());
        }
        // A fifth of a cell is enough to break up the rows.
        assert!((squares / f64::from(report.tally.people)).sqrt() > 0.08);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_underlay_lies_where_its_world_file_says() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("site.png");
    // Red in the north-west quarter, at 0.5 m to the pixel, from (-4, -4) to (16, 12).
    let color = |x, y| image::Rgb(if x < 20 && y < 16 { [255u8, 0, 0] } else { [0, 0, 255] });
    image::RgbImage::from_fn(40, 32, color).save(&path).unwrap();
    std::fs::write(path.with_extension("pgw"), "0,5\r\n0\r\n0\r\n-0,5\r\n-3,75\r\n11,75\r\n")
        .unwrap();
    let text = "floors = [{ walkable = { rect = [0, 0, 12, 8] } }]
        exits = [{ area = { rect = [11, 0, 12, 1] } }]
        crowds = [{ positions = [[10, 1]] }]";
    for camera in [CameraKind::Flat, CameraKind::Solid] {
        let region = Some([DVec2::splat(-6.0), DVec2::new(18.0, 14.0)]);
        let look = Look { camera: Some(camera), region, hides_panels: true, ..Look::default() };
        let picture = Picture::of(
            &Show { underlay: Some(path.clone()), ..show(text, &gpu_device(), look) },
            0.0,
            1.0,
        );
        for (x, y, is_red) in [
            (5.0, 5.0, true),
            (7.0, 5.0, false),
            (5.0, 3.0, false),
            (-3.5, 11.5, true),
            (15.0, -3.0, false),
        ] {
            let [red, _, blue] = picture.at(x, y);
            assert!(red.abs_diff(blue) > 40 && (red > blue) == is_red, "({x}, {y}) in {camera:?}");
        }
        picture.shows(-5.0, 5.0, OUTSIDE);
    }
}
