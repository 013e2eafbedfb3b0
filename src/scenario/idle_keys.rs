//! Finds the keys that are valid, but do nothing in the model or the building at hand.

use super::format::{Document, Profile};
use super::mistake::{Key, Mistake};
use super::spec::{Crowd, Quantity, Spec};

pub fn warnings(document: &Document, spec: &Spec) -> Vec<Mistake> {
    let (mut all, steers) = (Vec::new(), spec.model.steering.is_some());
    let mut warn = |is_idle: bool, key: Key, cause: &str| {
        all.extend(is_idle.then(|| key.mistake(format!("has no effect {cause}"))))
    };
    let (model, unless_steering) = (&document.model, "unless people steer");
    for (field, is_given) in [
        ("decimation", model.decimation.is_some()),
        ("space_time_planning", model.space_time_planning.is_some()),
    ] {
        warn(is_given && !steers, Key::top("model").field(field), unless_steering);
    }
    for (field, value) in [
        ("neighbor_cost", model.neighbor_cost),
        ("swap_time", model.swap_time),
        ("tussle_time", model.tussle_time),
    ] {
        warn(value.is_some() && steers, Key::top("model").field(field), "when people steer");
    }
    for (written, crowd) in document.crowds.iter().zip(&spec.crowds) {
        let key = |field| crowd.label.key.field(field);
        warn(written.heading.is_some() && !steers, key("heading"), unless_steering);
        warn(written.initial_speed.is_some() && !steers, key("initial_speed"), unless_steering);
    }
    for crowd in &spec.crowds {
        let key = |field| crowd.label.key.field(field);
        let has_own_exit =
            crowd.exit_choice.is_some() || crowd.exits.iter().any(|(exit, _)| exit.is_some());
        warn(
            crowd.waits_for_exit && !has_own_exit,
            key("waits_for_exit"),
            "without an `exit` by name",
        );
        let own = crowd.radius != Quantity::RADIUS;
        if let Some(cause) = why_size_is_idle(crowd, spec).filter(|_| !steers) {
            warn(own, key("radius"), cause);
            let is_typed = !own && crowd.mix.iter().any(|it| it.radius != Quantity::RADIUS);
            warn(is_typed, key("occupants"), &format!("by its `width` {cause}"));
        }
    }
    all
}

/// On the grid, size only keeps a wide body out of narrow gaps.
fn why_size_is_idle(crowd: &Crowd, spec: &Spec) -> Option<&'static str> {
    if spec.model.profile == Profile::Paper {
        return Some("under the paper profile, unless people steer");
    }
    (crowd.widest_radius() <= Quantity::RADIUS.largest()).then_some(
        "unless people steer: on the grid, only a body of over 0.36 m is kept out of gaps",
    )
}
