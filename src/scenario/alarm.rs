//! Checks the `[alarm]`, and the keys by which floors and people hear it later or respond otherwise.

use super::format::{self, Response, SecondsOrName};
use super::mistake::{Checked, Key, Mistake};
use super::reading::Plain;
use super::spec::{Alarm, Phase, Quantity, Spec};
use super::standards;
use crate::limits;

pub fn read(written: &format::Alarm) -> Checked<Alarm> {
    let key = Key::top("alarm");
    Ok(Alarm {
        at: key.field("at").within(written.at.unwrap_or(0.0), 0.0..=limits::SECONDS, " s")?,
        response: response(&written.response, &key)?.unwrap_or(Quantity::ZERO),
    })
}

/// `key` is that of the floor or the crowd.
pub fn phase(delay: Option<f64>, written: &Option<Response>, key: &Key) -> Checked<Phase> {
    let check = |it| key.field("alarm_delay").within(it, 0.0..=limits::SECONDS, " s");
    Ok(Phase { alarm_delay: delay.map(check).transpose()?, response: response(written, key)? })
}

/// `key` is that of the table which may have a `response`.
pub fn response(written: &Option<Response>, key: &Key) -> Checked<Option<Quantity>> {
    let key = key.field("response");
    let quantity = match written {
        None => return Ok(None),
        Some(Plain::Table(table)) => Plain::Table(table.clone()),
        Some(Plain::Value(SecondsOrName::Seconds(seconds))) => Plain::Value(*seconds),
        Some(Plain::Value(SecondsOrName::Name(name))) => {
            let (names, times): (Vec<_>, Vec<_>) = standards::responses().into_iter().unzip();
            let index = names.iter().position(|it| it == name);
            return index
                .map(|it| Some(times[it]))
                .ok_or_else(|| key.unknown("response", name, &names));
        }
    };
    Quantity::duration(&Some(quantity), &key).map(Some)
}

/// The keys that do nothing, or not what they may seem to, given the alarm or the lack of one.
pub fn warnings(spec: &Spec) -> Vec<Mistake> {
    let Some(alarm) = &spec.alarm else {
        let floors = spec.floors.iter().map(|it| (&it.key, it.phase));
        let crowds = spec.crowds.iter().map(|it| (&it.label.key, it.phase));
        let phases = floors.chain(crowds).flat_map(|(key, Phase { alarm_delay, response })| {
            [alarm_delay.map(|_| key.field("alarm_delay")), response.map(|_| key.field("response"))]
        });
        let typed = spec.crowds.iter().filter(|it| it.mix.iter().any(|it| it.response.is_some()));
        let cause = "without an alarm, no response time or `alarm_delay` has any effect";
        let keys = phases.flatten().chain(typed.map(|it| it.label.key.field("occupants")));
        return keys.map(|key| key.mistake(cause).help("add an [alarm]")).collect();
    };
    let mut warnings = Vec::new();
    if alarm.at >= spec.time_limit {
        let cause = format!("comes only after the time limit of {} s", spec.time_limit);
        warnings.push(Key::top("alarm").field("at").mistake(cause).help("raise `time_limit`"));
    }
    for crowd in &spec.crowds {
        let key = &crowd.label.key;
        if !crowd.goals.is_empty() {
            warnings.push(
                key.field("goals")
                    .mistake("the alarm has no effect on people with goals of their own"),
            );
        } else if crowd.delay.largest() > alarm.at && crowd.via.is_empty() {
            let cause = "counts from time 0, not from the alarm, and ends early for whoever responds to that";
            warnings.push(
                key.field("delay").mistake(cause).help("the time after the alarm is `response`"),
            );
        }
    }
    warnings
}
