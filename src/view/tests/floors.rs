//! Several floors, from above and in 3D.

use super::*;

#[test]
#[ignore = "needs a GPU adapter"]
fn changing_the_floor_or_the_camera_moves_and_turns_nobody() {
    let mut picture = shoot("extends = 'tower'", &Device::cpu(), Look::default(), 30.0, 1.0);
    let stances = |picture: &Picture| {
        let heading = |word: u32| [word as i16 / 64, (word >> 16) as i16 / 64];
        Vec::from_iter(
            picture.sprites().iter().map(|it| (it.in_plan, it.elevation, heading(it.heading))),
        )
    };
    let before = stances(&picture);
    for key in [
        egui::Key::A,
        egui::Key::Plus,
        egui::Key::PageUp,
        egui::Key::A,
        egui::Key::V,
        egui::Key::PageUp,
    ] {
        picture.press(key);
        for (now, then) in stances(&picture).iter().zip(&before) {
            let is_near = |a: f32, b: f32| (a - b).abs() < 1e-3;
            assert!(
                is_near(now.0[0], then.0[0])
                    && is_near(now.0[1], then.0[1])
                    && is_near(now.1, then.1),
                "{key:?}"
            );
            assert!((0..2).all(|it| now.2[it].abs_diff(then.2[it]) <= 1), "{key:?}");
        }
    }
}

/// Two floors over each other, with a full block of people on each in another corner.
const STACK: &str = "
    floors = [{ walkable = { rect = [0, 0, 20, 12] } }, { name = 'upper', elevation = 4, walkable = { rect = [0, 0, 20, 12] } }]
    exits = [{ area = { rect = [19, 0, 20, 1] } }, { floor = 'upper', area = { rect = [19, 0, 20, 1] } }]
    crowds = [{ area = { rect = [2, 2, 4, 4] }, count = 12 }, { floor = 'upper', area = { rect = [14, 2, 16, 4] }, count = 12 }]";

#[test]
#[ignore = "needs a GPU adapter"]
fn floors_over_each_other_open_in_3d_and_an_overlay_covers_each_in_either_view() {
    for camera in [None, Some(CameraKind::Flat)] {
        let mut picture =
            shoot(STACK, &gpu_device(), Look { camera, ..with(Overlay::Density) }, 0.0, 1.0);
        assert_eq!(
            picture.film.screen.console.projections[0].camera.orbit.is_some(),
            camera.is_none()
        );
        for (floor, full, empty) in [(0, 3.0, 15.0), (1, 15.0, 3.0)] {
            picture.floor = floor;
            // Just before the block, where nobody hides the floor.
            let bare = picture.at(9.0, 3.0);
            assert!(
                apart(picture.at(full, 1.8), bare) > 60 && apart(picture.at(empty, 3.0), bare) < 6,
                "{camera:?}, {floor}"
            );
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn in_3d_people_stand_at_their_floors_elevation_and_a_slab_hides_those_below() {
    let look = |stretch| Look {
        stretch: Some(stretch),
        coloring: Some(Coloring::Crowd),
        ..Look::default()
    };
    let text = STACK.replace("area = { rect = [2, 2, 4, 4] }, count = 12", "positions = [[6, 10]]");
    for (stretch, is_hidden) in [(1.0, true), (5.0, false)] {
        let picture = shoot(&text, &gpu_device(), look(stretch), 0.0, 1.0);
        let camera = picture.film.screen.console.projections[0].camera;
        let head = |id, elevation: f64| {
            picture.pixel(camera.to_screen(picture.place_of(id).extend(elevation * stretch + 1.58)))
        };
        let ([red, _, blue], [upper_red, _, upper_blue]) = (head(0, 0.0), head(12, 4.0));
        assert_eq!(blue > 150 && blue > red, !is_hidden);
        assert!(upper_red > 150 && upper_red > upper_blue);
    }
}

#[test]
fn a_floor_without_an_elevation_lies_a_story_from_the_one_that_its_stair_joins() {
    let text = "floors = [{ walkable.shape = 'a' }, { name = 'cellar', walkable.shape = 'a' },
            { name = 'roof', walkable.shape = 'a', elevation = 9 }, { name = 'loft', walkable.shape = 'a' }]
        shapes.a = { rect = [0, 0, 9, 9] }
        stairs = [{ lower = 'cellar', upper = 'ground', path = [[2, 2], [2, 6]], width = 1 }]
        crowds = [{ positions = [[6, 6]], goals = [{ point = [7, 7] }] }]
        model.movement = 'steering'";
    let scenario = Scenario::from_toml(text).unwrap();
    let scenery = Scenery::new(&scenario, &World::new(&scenario).unwrap()).unwrap();
    assert_eq!(
        Vec::from_iter(scenery.floors.iter().map(|it| it.elevation)),
        [0.0, -3.5, 9.0, 12.5]
    );
    assert!(scenery.exits.is_empty() && scenery.lacks().is_empty());
}
