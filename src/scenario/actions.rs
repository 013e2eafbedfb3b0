//! Checks the `[[actions]]`: changes that nobody in the run sees coming.

use super::events;
use super::format;
use super::mistake::{Checked, Key};
use super::names::{Names, find};
use super::spec::{Action, ActionKind, Hazard, Portal, Spec};
use crate::limits;

/// In order of time. `spec` has all but its actions.
pub fn read_all(written: &[format::Action], spec: &Spec) -> Checked<Vec<Action>> {
    let key = Key::top("actions");
    if written.len() > limits::ACTIONS {
        return Err(key.mistake(format!("too many actions: the limit is {}", limits::ACTIONS)));
    }
    let read = |(index, written)| read(written, key.item(index), spec);
    let mut actions: Vec<Action> = written.iter().enumerate().map(read).collect::<Checked<_>>()?;
    actions.sort_by(|a, b| a.at.total_cmp(&b.at));
    check_hazards(&actions, spec)?;
    Ok(actions)
}

pub fn read(written: &format::Action, key: Key, spec: &Spec) -> Checked<Action> {
    let at = key.field("at").within(written.at, 0.0..=limits::SECONDS, " s")?;
    let exit = |field, name: &Option<String>, closed| {
        let names = spec.exits.iter().map(|exit| &exit.place.label.name);
        name.as_ref().map(|it| {
            Ok(ActionKind::Shut(Portal::Exit(find(it, names, "exit", &key.field(field))?), closed))
        })
    };
    let door = |field, name: &Option<String>, closed| {
        let names = spec.doors.iter().map(|door| &door.line.label.name);
        name.as_ref().map(|it| {
            Ok(ActionKind::Shut(Portal::Door(find(it, names, "door", &key.field(field))?), closed))
        })
    };
    let share = |field, value: Option<f64>, kind: fn(f64) -> ActionKind| {
        value.map(|value| match spec.maps.enabled {
            Some(false) => {
                Err(key.field(field).mistake("needs the maps, but `maps.enabled` is false"))
            }
            _ => key.field(field).within(value, 0.0..=1.0, "").map(kind),
        })
    };
    let mut kinds = [
        (written.hazard.as_ref())
            .map(|it| hazard(it, at, key.field("hazard"), spec).map(ActionKind::Hazard)),
        written.remove_hazard.clone().map(|name| Ok(ActionKind::RemoveHazard(name))),
        exit("close_exit", &written.close_exit, true),
        exit("open_exit", &written.open_exit, false),
        door("close_door", &written.close_door, true),
        door("open_door", &written.open_door, false),
        share("aggressive_share", written.aggressive_share, ActionKind::AggressiveShare),
        share("careful_share", written.careful_share, ActionKind::CarefulShare),
        share("entropy_weight", written.entropy_weight, ActionKind::EntropyWeight),
    ]
    .into_iter()
    .flatten();
    match (kinds.next(), kinds.next()) {
        (Some(kind), None) => Ok(Action { at, kind: kind?, key }),
        _ => {
            Err(key.mistake("needs exactly one key besides `at`, such as `hazard` or `close_exit`"))
        }
    }
}

/// A hazard that is put in at the time `at`, and strikes in the tick after it.
fn hazard(written: &format::Hazard, at: f64, key: Key, spec: &Spec) -> Checked<Hazard> {
    if written.start.is_some() {
        return Err(key.field("start").mistake("follows from the action's `at`"));
    }
    if written.name.is_none() {
        return Err(key.mistake("the key `name` is missing"));
    }
    let label = Names::of("hazards", 1, &spec.floors).at(key, &written.name, &written.floor)?;
    let hazard = events::hazard(&format::Hazard { start: Some(at), ..written.clone() }, label)?;
    if hazard.period.end < at + 0.1 + 1e-6 {
        return Err(hazard
            .label
            .key
            .field("end")
            .mistake("comes before the first tick that would see the hazard"));
    }
    Ok(hazard)
}

/// Follows which hazards there are, action by action.
pub fn check_hazards(actions: &[Action], spec: &Spec) -> Checked<()> {
    let mut present: Vec<&Hazard> = spec.hazards.iter().collect();
    let mut known = Vec::from_iter(spec.hazards.iter().map(|hazard| &hazard.label.name));
    for Action { at, kind, key } in actions {
        match kind {
            ActionKind::Hazard(new) => {
                present.retain(|other| other.period.end > *at);
                if present.iter().any(|other| other.label.name == new.label.name) {
                    let cause = format!("another hazard is already called `{}`", new.label.name);
                    return Err(new.label.key.field("name").mistake(cause));
                }
                present.push(new);
                known.push(&new.label.name);
                Names::of("hazards", limits::HAZARDS, &[]).check_count(present.len(), key)?;
            }
            ActionKind::RemoveHazard(name) => {
                // One that has gone already is no mistake, since a viewer may have removed it sooner.
                find(name, known.iter().copied(), "hazard", &key.field("remove_hazard"))?;
                present.retain(|hazard| hazard.label.name != *name);
            }
            _ => {}
        }
    }
    Ok(())
}
