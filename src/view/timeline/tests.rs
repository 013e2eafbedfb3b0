//! Goes back and forth in runs, and changes them, and holds each against a run that does neither.

use glam::DVec2;

use super::History;
use super::events::{self, EventKind};
use crate::model::time::Time;
use crate::random::Rng;
use crate::scenario::Scenario;
use crate::simulation::checkpoint::Checkpoint;
use crate::simulation::{Device, Simulation};
use crate::testing::gpu_device;
use crate::view::document::Document;
use crate::view::document::edit::Edit;
use crate::view::document::figure::Kind;
use crate::view::document::form::Form;
use crate::view::track::{self, Means, Track};

/// Makes a checkpoint due, however quick the machine is.
fn make_checkpoint_due(history: &History) {
    history.record().work = 1e6;
}

fn hash_at(scenario: &Scenario, time: Time) -> String {
    let mut run = Simulation::new(scenario, &Device::cpu()).unwrap();
    run.run_until(time.seconds()).unwrap();
    run.results().unwrap().state_hash
}

#[test]
#[ignore = "needs a GPU adapter"]
fn whatever_is_changed_at_any_moment_and_undone_the_run_is_that_of_its_text() {
    let gpu = gpu_device();
    for seed in 1..=8 {
        let scenario = Scenario::from_toml(&crate::verify::random::scenario(seed)).unwrap();
        let device = if seed == 1 { gpu.clone() } else { Device::cpu() };
        let means = Means { device, gpu: gpu.gpu.clone().unwrap(), memory: super::MEMORY };
        let mut tracks = [Track::new(Document::new(scenario, "scenario".as_ref()), means).unwrap()];
        let (mut rng, mut goal) = (Rng::new(seed, "edits"), Time::ZERO);
        for _ in 0..12 {
            let at = DVec2::new(rng.between(0.0, 10.0), rng.between(0.0, 8.0)).round();
            let (document, now) = (&tracks[0].document, tracks[0].run().time());
            let act =
                |key, value: toml_edit::Value| Some(document.edited(Edit::Act(key, value), now));
            let draw = |kind, form| Some(document.edited(Edit::Draw(kind, 0, form), now));
            let revision = match rng.below(10) {
                0 | 1 => draw(Kind::Hazard, Form::Circle(at, 0.7)),
                2 => draw(Kind::Barrier, Form::Path(vec![at, at + 1.0])),
                3 => act("remove_hazard", "hazard-1".into()),
                4 => act(["close_exit", "open_exit"][rng.below(2)], "exit-1".into()),
                5 => act(["close_door", "open_door"][rng.below(2)], "door-1".into()),
                6 => act(
                    ["aggressive_share", "careful_share", "entropy_weight"][rng.below(3)],
                    0.5.into(),
                ),
                7 | 8 => document.undone(),
                _ => document.redone(),
            };
            // Some name what this scenario lacks, and those must leave no trace.
            let _ = revision.map(|it| tracks[0].revise(it?));
            if rng.below(3) > 0 {
                goal = Time::from_seconds(rng.below(300) as f64 / 10.0);
            }
            tracks[0].look_ahead(seed % 2 == 0);
            tracks[0].approach(goal).unwrap();
            while track::advance(&mut tracks, goal).unwrap() {
                make_checkpoint_due(&tracks[0].pane().history);
            }
            let text = tracks[0].document.scenario.own_text();
            let expected = hash_at(&Scenario::from_toml(text).unwrap(), goal);
            assert_eq!(
                tracks[0].run().results().unwrap().state_hash,
                expected,
                "at {goal:?} of\n{text}"
            );
        }
    }
}

#[test]
fn checkpoints_are_thinned_out_to_fit_their_memory_and_each_leads_to_the_same_end() {
    let text = "extends = 'room'\ncrowds = [{ name = 'crowd-1', delay = { uniform = [0, 300] } }]";
    let (scenario, device) = (Scenario::from_toml(text).unwrap(), Device::cpu());
    let memory =
        6 * Checkpoint::of(&Simulation::new(&scenario, &device).unwrap().save().unwrap()).bytes();
    let history = History::new(&scenario, memory).unwrap();
    let mut run = history.resume(Time::ZERO, &scenario, &device).unwrap();
    while history.advance(&mut run, Time::NEVER).unwrap() {
        assert!(history.record().bytes() <= memory);
        history.record().work += 1.0;
    }
    drop(history.settle());
    let (times, end) = (history.record().checkpoint_times(), run.progress.now);
    let bounds = [&[Time::ZERO], &times[..], &[end]].concat();
    assert!(
        times.len() >= 2 && bounds.windows(2).all(|it| 2 * (it[1] - it[0]).0 < end.0),
        "{times:?}"
    );
    for time in times {
        let mut again = history.resume(time + Time::SECOND, &scenario, &device).unwrap();
        assert_eq!(
            (again.progress.now, again.run().unwrap().state_hash),
            (time, hash_at(&scenario, end))
        );
    }
}

#[test]
fn the_history_has_the_queue_at_a_door_and_the_events_have_alarms_and_hazards() {
    let text = "extends = 'room'
        alarm = { at = 20, response = 0 }
        crowds = [{ name = 'crowd-1', area = { rect = [0, 0, 6, 8] } }]
        hazards = [{ name = 'fire', center = [0, 0], inner_radius = 0.1, start = 25 }]
        actions = [{ at = 30, remove_hazard = 'fire' }]";
    let scenario = Scenario::from_toml(text).unwrap();
    let history = History::new(&scenario, 0).unwrap();
    let mut run = history.resume(Time::ZERO, &scenario, &Device::cpu()).unwrap();
    while history.advance(&mut run, Time::NEVER).unwrap() {}
    let record = history.record();
    assert!(record.is_complete && record.reached == run.progress.now);
    // At 18 s nobody has moved, and at 36 s a hundred people cannot have passed one door.
    assert_eq!([8, 17].map(|it| record.samples[it].congested), [0, 1]);
    let events = events::all(&scenario, &text.parse::<toml::Table>().unwrap().into());
    assert_eq!(
        Vec::from_iter(events.iter().map(|it| (it.at, it.kind, it.key.is_some()))),
        [
            (20.0, EventKind::Alarm, false),
            (25.0, EventKind::Hazard { until: 30.0 }, false),
            (30.0, EventKind::Change, true)
        ]
    );
}
