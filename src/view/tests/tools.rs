//! What the pointer and the keys do.

use super::*;

#[test]
#[ignore = "needs a GPU adapter"]
fn a_click_only_selects_and_a_key_then_acts() {
    let mut picture = plan(Look::default(), 0.0);
    assert!(picture.click(3.0, 3.0).is_empty() && picture.film.screen.console.selection.is_none());
    for ([x, y], key, name) in
        [([12.2, 1.0], "remove_hazard", "hazard-1"), ([19.8, 6.0], "close_exit", "east")]
    {
        assert!(picture.click(x, y).is_empty());
        let edits = picture.press(egui::Key::X);
        assert!(
            matches!(&edits[..], [Edit::Act(own, it)] if *own == key && it.as_str() == Some(name)),
            "{edits:?}"
        );
    }
    picture.press(egui::Key::Escape);
    picture.input(Vec::new());
    let DVec2 { x, y } = picture.place_of(25);
    assert!(picture.click(x, y).is_empty());
    assert_eq!(picture.film.screen.console.selection, Some(Selection::Person(25)));

    picture.input(Vec::new());
    let inspection = picture.report().inspection.clone().unwrap();
    let (name, costs) = inspection.choice.as_ref().unwrap().2.layers[0];
    // A step east gains one cell, and one west loses it.
    let cell = crate::model::layered::STEP_WORTH as i32;
    assert_eq!((inspection.id, name, &costs[3..6]), (25, "Path", &[cell, 0, -cell][..]));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_whole_drag_within_one_frame_draws_and_snaps_to_the_walls() {
    let look = Look { hides_other_floors: true, ..Look::default() };
    let mut picture = Picture::of(&show(PLAN, &gpu_device(), look), 0.0, 1.0);
    let corners = |edits: Vec<Edit>, wanted: Kind| match &edits[..] {
        [Edit::Draw(kind, 0, form)] if *kind == wanted => Vec::from_iter(
            form.handles().iter().map(|it| [it.x - 32e6, it.y].map(crate::geometry::rounded)),
        ),
        _ => panic!("{edits:?} for {wanted:?}"),
    };
    // From the thin wall's corner to the north wall.
    picture.press(egui::Key::Num5);
    assert_eq!(
        corners(picture.drag([10.1, 5.05, 10.09, 11.93]), Kind::Barrier),
        [[10.07, 5.0], [10.07, 12.0]]
    );
    // Along the south wall, an exit lies on the floor's side whichever way it is drawn.
    for line in [[2.0, 0.05, 4.0, -0.05], [4.0, 0.05, 2.0, -0.05]] {
        picture.press(egui::Key::Num2);
        let exit = corners(picture.drag(line), Kind::Exit);
        assert!(
            exit.iter()
                .all(|it| [0.0, 0.6].contains(&it[1]) && ((it[0] - 3.0).abs() - 1.0).abs() < 0.03),
            "{exit:?}"
        );
    }
    picture.press(egui::Key::Num8);
    [[1.0, 1.0], [5.0, 1.0], [1.0, 4.0]]
        .iter()
        .for_each(|it| assert!(picture.click(it[0], it[1]).is_empty()));
    assert_eq!(corners(picture.press(egui::Key::Enter), Kind::Area).len(), 3);

    // The block of people, by its edge and then by a corner.
    picture.click(5.97, 9.5);
    picture.input(Vec::new());
    for (line, low, high) in [
        ([7.0, 9.0, 4.0, 8.0], [3.0, 7.0], [5.0, 9.0]),
        ([6.0, 8.0, 3.0, 7.0], [3.0, 7.0], [8.0, 10.0]),
    ] {
        let edits = picture.drag(line);
        let [Edit::Reshape(_, Form::Rectangle([a, _, c, _]))] = &edits[..] else {
            panic!("{edits:?}")
        };
        let east = DVec2::X * 32e6;
        assert!(
            (a - east).distance(low.into()) < 0.03 && (c - east).distance(high.into()) < 0.03,
            "{edits:?}"
        );
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_click_on_a_slider_within_one_frame_counts() {
    let mut picture =
        Picture::of(&show("extends = 'room'", &gpu_device(), Look::default()), 0.0, 1.0);
    // The sliders are at the foot of the panel, above three lines of text.
    let point = egui::pos2(1200.0 - 120.0, 945.0 - 132.0);
    let edits = picture.input(drag(point, point));
    assert!(
        matches!(&edits[..], [Edit::Act("aggressive_share", it)] if it.as_float() > Some(0.3)),
        "{edits:?}"
    );
}

#[test]
#[ignore = "needs a GPU adapter"]
fn two_sides_share_their_clock_and_their_camera_below_the_legend() {
    let mut both = show(
        "extends = 'room'",
        &Device::cpu(),
        Look { hides_panels: true, ..with(Overlay::Service) },
    );
    both.scenarios.push((
        Scenario::from_toml("extends = 'room'\nmodel.movement = 'steering'").unwrap(),
        "other".into(),
    ));
    both.size = [700, 500];
    let mut picture = Picture::of(&both, 3.0, 1.0);
    picture.press(egui::Key::Plus);
    assert!(picture.film.simulations().all(|it| it.time() == 3.0));
    let [left, right] = [0, 1].map(|side| picture.film.screen.console.projections[side].camera);
    assert_eq!(
        (left.center, left.scale, left.canvas.size()),
        (right.center, right.scale, right.canvas.size())
    );
    // The legend takes several rows here.
    assert!(left.canvas.right() < right.canvas.left() && left.canvas.top() > 80.0);
}
