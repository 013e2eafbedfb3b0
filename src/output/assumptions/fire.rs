//! The assumptions about smoke, lifts, escalators and the choice of an exit.

use super::{Row, row};
use crate::scenario::spec::{Drive, ExitChoice, Lift, Smoke, SmokeSpeed, Spec};

pub fn smoke(spec: &Spec) -> Vec<Row> {
    let Some(fire) = &spec.fire else { return Vec::new() };
    let speed = match fire.speed {
        SmokeSpeed::FrantzichNilsson => {
            "Frantzich and Nilsson: 8.1 % less for each 1/m of extinction, down to a tenth"
        }
        SmokeSpeed::Fridolf => {
            "Fridolf et al.: 0.34 m/s less for each meter of visibility under 3 m, down to 0.2 m/s"
        }
        SmokeSpeed::None => "smoke slows nobody",
    };
    let routes = match fire.detour > 0.0 {
        true => format!(
            "people know where all smoke is; they shun it below 10 m of visibility, and at 5 m a walk counts {} times as long",
            1.0 + fire.detour
        ),
        false => "nobody turns back from smoke".to_owned(),
    };
    let limits =
        fire.limits.iter().map(|(it, limit)| Some(format!("{} {limit} {}", it.key(), it.unit())));
    let skin = if fire.is_clothed { "clothed people" } else { "bare skin" };
    let general = [
        row("Speed", [Some(speed.to_owned())]),
        row("Routes", [Some(routes)]),
        row(
            "Doses",
            [Some(format!(
                "toxic as in FDS, for light work and without irritants; heat for {skin}; none in a lift or a refuge"
            ))],
        ),
        row(
            "Untenable beyond",
            limits.chain([fire.dose_limit.map(|it| format!("a dose of {it}"))]),
        ),
    ];
    general.into_iter().chain(fire.smoke.iter().map(|it| origin(spec, it))).collect()
}

fn origin(spec: &Spec, smoke: &Smoke) -> Row {
    let given = smoke.given.iter().map(|(condition, points)| {
        let values = match points[..] {
            [[_, steady]] => steady.to_string(),
            _ => Vec::from_iter(points.iter().map(|[time, value]| format!("{value} at {time} s")))
                .join(", "),
        };
        Some(format!("{} ({}) {values}", condition.key(), condition.unit()))
    });
    let case = smoke.fds.as_ref().map(|it| {
        let floors =
            Vec::from_iter(it.floors.iter().map(|&floor| &spec.floors[floor].name[..])).join(", ");
        format!(
            "FDS case {}, moved by {} m, from {} s on; {} m above {floors}",
            it.file, it.offset, it.start, it.height
        )
    });
    let area =
        smoke.area.as_ref().map(|it| format!("in an area of {}", spec.floors[it.label.floor].name));
    row(&smoke.label.name, [case, area].into_iter().chain(given))
}

pub fn lifts(spec: &Spec) -> Vec<Row> {
    let describe = |it: &Lift| {
        let floors = spec.services[it.first_lobby..][..it.rises.len()]
            .iter()
            .map(|it| &spec.floors[it.place.label.floor].name[..]);
        let users = if it.users.is_empty() { "all".to_owned() } else { it.users.join(", ") };
        let parts = [
            format!(
                "cars: {}, for {} each, at {} m/s and {} m/s²",
                it.cars, it.capacity, it.speed, it.acceleration
            ),
            format!("{} s a stop, and {} s a person each way", it.door_time, it.boarding_time),
            format!(
                "from {} to {}",
                Vec::from_iter(floors).join(", "),
                spec.floors[it.landing.label.floor].name
            ),
            format!("a full round trip to the first takes {:.1} s", it.round_trip(0, it.capacity)),
            format!("begins {} s after the alarm, and runs whatever the smoke", it.start),
            format!("for {users}; {} % of those with another way go to it", it.share * 100.0),
        ];
        let choice = [
            it.is_chosen_by_time
                .then(|| "they leave where the stairs promise to be quicker".to_owned()),
            it.max_wait.map(|it| format!("they wait {it} s at most")),
        ];
        row(&it.landing.label.name, parts.map(Some).into_iter().chain(choice))
    };
    spec.lifts.iter().map(describe).collect()
}

pub fn drive(it: Drive) -> String {
    let people = if it.is_walked { "who walk on" } else { "who stand" };
    let end = it.stops_at.map_or("never stops".to_owned(), |it| format!("stops at {it} s"));
    format!(
        "carries up to {:.2} persons/s, {people}, at {:.2} m/s in plan; {end}; standing still",
        it.rate, it.speed
    )
}

pub fn exit_choice(spec: &Spec, choice: &ExitChoice) -> String {
    let familiar =
        Vec::from_iter(choice.familiar.iter().map(|&it| &spec.exits[it].place.label.name[..]));
    let known = match familiar.is_empty() {
        true => String::new(),
        false => format!("knowing {} is worth {} m, ", familiar.join(", "), choice.familiarity),
    };
    format!(
        "{known}following others is worth {} m, with a spread of {} m",
        choice.herding, choice.spread
    )
}
