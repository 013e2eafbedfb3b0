//! What a scenario has happen at set times.

use crate::scenario::Scenario;
use crate::scenario::mistake::Key;
use crate::scenario::spec::{ActionKind, Hazard, Portal};
use crate::view::document::figure::Kind;

pub struct Event {
    /// In seconds.
    pub at: f64,
    pub kind: EventKind,
    pub text: String,
    /// The kind and the name of the figure that it happens to.
    pub subject: Option<(Kind, String)>,
    /// Where it is written, if it is an action of the scenario's own text.
    pub key: Option<Key>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EventKind {
    Alarm,
    Hazard { until: f64 },
    Change,
}

/// `own` is the scenario's own text, parsed.
pub fn all(scenario: &Scenario, own: &toml::Value) -> Vec<Event> {
    let spec = scenario.spec();
    let mut alarms = Vec::from_iter(spec.alarm.iter().map(|it| it.at));
    alarms.extend(spec.crowds.iter().filter_map(|it| spec.alarm_for(it, it.label.floor)));
    alarms.sort_by(f64::total_cmp);
    alarms.dedup();
    let alarm = |(phase, at): (usize, f64)| {
        let text =
            if phase == 0 { "Alarm".to_owned() } else { format!("Alarm, phase {}", phase + 1) };
        Event { at, kind: EventKind::Alarm, text, subject: None, key: None }
    };
    let hazard = |Hazard { label, period, .. }: &Hazard| {
        let removal = spec.actions.iter().find(|it| {
            it.at >= period.start
                && matches!(&it.kind, ActionKind::RemoveHazard(name) if *name == label.name)
        });
        let kind =
            EventKind::Hazard { until: removal.map_or(period.end, |it| it.at.min(period.end)) };
        Event {
            at: period.start,
            kind,
            text: format!("{} begins", label.name),
            subject: Some((Kind::Hazard, label.name.clone())),
            key: None,
        }
    };
    let actions = spec.actions.iter().map(|action| {
        let key = action.key.find_in(own).map(|_| action.key.clone());
        let percent = |what: &str, share: f64| format!("{what}: {:.0} %", 100.0 * share);
        let text = match &action.kind {
            ActionKind::Hazard(it) => return Event { key, ..hazard(it) },
            ActionKind::RemoveHazard(name) => format!("{name} ends"),
            ActionKind::Shut(portal, true) => format!("{} closes", spec.name_of(*portal)),
            ActionKind::Shut(portal, false) => format!("{} opens", spec.name_of(*portal)),
            ActionKind::AggressiveShare(share) => percent("Aggressive", *share),
            ActionKind::CarefulShare(share) => percent("Careful", *share),
            ActionKind::EntropyWeight(weight) => percent("Weight of entropy", *weight),
        };
        let subject = match action.kind {
            ActionKind::RemoveHazard(ref name) => Some((Kind::Hazard, name.clone())),
            ActionKind::Shut(portal @ Portal::Exit(_), _) => {
                Some((Kind::Exit, spec.name_of(portal).to_owned()))
            }
            ActionKind::Shut(portal, _) => Some((Kind::Door, spec.name_of(portal).to_owned())),
            _ => None,
        };
        Event { at: action.at, kind: EventKind::Change, text, subject, key }
    });
    alarms
        .into_iter()
        .enumerate()
        .map(alarm)
        .chain(spec.hazards.iter().map(hazard))
        .chain(actions)
        .collect()
}
