//! Changes that nobody in the run sees coming.

use throng::Hazard;

use crate::helpers::{run, scenario, start};

const CORRIDOR: &str = "floors = [{ walkable = { rect = [0, 0, 40, 2] } }]
    exits = [{ name = 'west', area = { rect = [0, 0, 0.4, 2] } }, { name = 'east', area = { rect = [39.6, 0, 40, 2] } }]
    doors = [{ name = 'gate', from = [6, 0], to = [6, 2] }]
    crowds = [{ positions = [[12.2, 1]], speed = 1 }]\n";

#[test]
fn someone_whose_way_is_closed_turns_around_and_turns_back_when_it_opens() {
    for (close, open) in [
        ("close_exit = 'west'", "open_exit = 'west'"),
        ("close_door = 'gate'", "open_door = 'gate'"),
    ] {
        // 4 m west, then from 8.2 to 39.6 m.
        let closed = run(&format!("{CORRIDOR}actions = [{{ at = 4, {close} }}]"));
        assert!((closed.exits[1].last_s.unwrap() - 35.4).abs() < 0.3, "{closed:?}");
        // 4 m west, 2 m east, then from 10.2 to 0.4 m. A turn can cost a step of 0.4 s.
        let opened =
            run(&format!("{CORRIDOR}actions = [{{ at = 6, {open} }}, {{ at = 4, {close} }}]"));
        assert!((opened.exits[0].last_s.unwrap() - 15.8).abs() <= 0.8, "{opened:?}");
    }
}

#[test]
fn a_run_that_an_action_traps_ends_and_warns_of_the_later_ones() {
    let actions = "{ at = 1, close_exit = 'west' }, { at = 2, close_exit = 'east' }, { at = 9, open_exit = 'east' }";
    let results = run(&format!("{CORRIDOR}actions = [{actions}]"));
    assert_eq!((results.trapped, results.simulated_s), (1, 2.0));
    assert!(results.warnings[0].contains("before the action at 9 s"));
}

#[test]
fn a_hazard_from_an_action_is_one_from_the_library() {
    let mut live = start(&scenario("extends = 'room'"));
    live.run_until(5.0).unwrap();
    assert!(live.add_hazard(Hazard::new("flash", [8.0, 4.0], 1.0, 4.0).ending_at(5.1)).is_err());
    live.add_hazard(Hazard::new("fire", [8.0, 4.0], 1.0, 4.0)).unwrap();
    live.run_until(15.0).unwrap();
    live.remove_hazard("fire").unwrap();
    let scripted = run("extends = 'room'
        actions = [{ at = 5, hazard = { name = 'fire', center = [8, 4], inner_radius = 1 } },
                   { at = 15, remove_hazard = 'fire' }]");
    assert_eq!(live.run().unwrap().state_hash, scripted.state_hash);
}

#[test]
fn a_share_that_is_set_at_the_start_is_the_crowds_own_key() {
    let by_action = run(
        "extends = 'room'\nactions = [{ at = 0, aggressive_share = 0.4 }, { at = 0, entropy_weight = 1 }]",
    );
    let by_key = run(
        "extends = 'room'\nmaps.entropy_weight = 1\ncrowds = [{ name = 'crowd-1', aggressive_share = 0.4 }]",
    );
    assert_eq!(by_action.state_hash, by_key.state_hash);
    assert_ne!(by_action.state_hash, run("extends = 'room'").state_hash);
}
