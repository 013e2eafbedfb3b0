//! All that a result rests on, in words, with the defaults spelled out.

mod fire;

use indexmap::{IndexMap, IndexSet};

use super::text::{self, count, rounded};
use crate::scenario::spec::{
    ActionKind, Congestion, Crowd, Occupant, Period, Placement, Portal, Profile, Quantity, Spec,
    Stop, Timing,
};
use crate::world::World;

/// A label, and what is assumed of it.
pub type Row = [String; 2];

/// By topic.
pub fn list(spec: &Spec, world: &World) -> IndexMap<String, Vec<Row>> {
    let crowds = spec.crowds.iter().zip(&world.crowds);
    let topics = [
        ("Model", model(spec, world)),
        ("Alarm", alarm(spec)),
        ("People", crowds.map(|(crowd, made)| people(spec, crowd, made.ids.len())).collect()),
        ("Types of occupants", occupant_types(spec)),
        ("Building", building(spec, world)),
        ("Reading the building", spec.import.guesses.iter().filter_map(|it| guess(it)).collect()),
        ("Lifts", fire::lifts(spec)),
        ("Smoke", fire::smoke(spec)),
        ("Stops", stops(spec)),
        ("Events", events(spec)),
    ];
    topics
        .into_iter()
        .filter(|it| !it.1.is_empty())
        .map(|(topic, rows)| (topic.to_owned(), rows))
        .collect()
}

/// Its first word says whether it was assumed or skipped.
fn guess(sentence: &str) -> Option<Row> {
    sentence.split_once(' ').map(|(verb, rest)| [text::capitalized(verb), rest.to_owned()])
}

/// Joins the parts that are present.
fn row(label: impl Into<String>, parts: impl IntoIterator<Item = Option<String>>) -> Row {
    [label.into(), Vec::from_iter(parts.into_iter().flatten()).join("; ")]
}

fn model(spec: &Spec, world: &World) -> Vec<Row> {
    let model = &spec.model;
    let movement = match model.steering {
        Some(_) => "steering: people are discs in continuous space".to_owned(),
        None => format!("layered: one person to a cell of {} m", model.cell_size),
    };
    let profile = match model.profile {
        Profile::Measured => {
            "measured: flows as in laboratory experiments, which are above those of design codes"
        }
        Profile::Design => "design: flows as in engineering codes",
        Profile::Paper => "paper: the published rules, with no limit on flows",
    };
    let congestion = match model.congestion {
        Congestion::Ignore => "ignore: people keep to their route, however long its queue",
        Congestion::Avoid => {
            "avoid: people walk around a congested bottleneck where the detour is short"
        }
        Congestion::Reroute => {
            "reroute: people take the quickest route, queues included, as if they knew them all"
        }
    };
    let layers = if model.boundary_layers {
        "less SFPE's boundary layers"
    } else {
        "with no boundary layer"
    };
    let flow = model
        .door_flow
        .map(|it| format!("{it:.2} persons per second and meter of clear width, {layers}"));
    let patience = model.patience.map(|it| format!("patience {it} s"));
    let maps = world
        .patchwork
        .as_ref()
        .map(|it| format!("cells of {} m", rounded(f64::from(it.rules.side) * model.cell_size)));
    let rows = [
        row("Movement", [Some(movement)]),
        row("Profile", [Some(profile.to_owned())]),
        row("Congestion mode", [Some(congestion.to_owned())]),
        row("Doors and gaps", [flow]),
        row("Following", [Some(format!("time gap {} s", model.time_gap)), patience]),
        row(
            "Time",
            [
                Some(format!("ticks of {} s", world.rules.tick.seconds())),
                Some(format!("limit {} s", spec.time_limit)),
            ],
        ),
        row("Maps", [maps, spec.maps.period.map(|it| during(&it))]),
    ];
    rows.into_iter().filter(|it| !it[1].is_empty()).collect()
}

fn alarm(spec: &Spec) -> Vec<Row> {
    let Some(alarm) = &spec.alarm else {
        return vec![row(
            "None",
            [Some("times count from 0, and people set off after their own delays".to_owned())],
        )];
    };
    let response = |it: Quantity| format!("response time {}", it.describe(" s"));
    let mut rows = vec![row(
        "Unless stated below",
        [Some(format!("sounds at {} s", alarm.at)), Some(response(alarm.response))],
    )];
    let floors = spec.floors.iter().map(|it| (format!("Floor {}", it.name), it.phase));
    let crowds = spec.crowds.iter().map(|it| (it.label.name.clone(), it.phase));
    rows.extend(floors.chain(crowds).map(|(label, phase)| {
        row(
            label,
            [
                phase.alarm_delay.map(|it| format!("sounds {it} s later")),
                phase.response.map(response),
            ],
        )
    }));
    rows.retain(|it| !it[1].is_empty());
    rows
}

fn people(spec: &Spec, crowd: &Crowd, people: usize) -> Row {
    let arrivals = match &crowd.placement {
        Placement::Source { rate, start, timing, .. } => Some(match timing {
            None => format!("come in evenly, {rate} a second from {start} s"),
            Some(Timing::Random { .. }) => {
                format!("come in at random, {rate} a second from {start} s")
            }
            Some(Timing::Profile { curve, is_random, .. }) => format!(
                "come in {} by a profile from {} to {} s, up to {rate:.2} a second",
                if *is_random { "at random" } else { "evenly" },
                curve[0][0],
                curve[curve.len() - 1][0]
            ),
        }),
        _ => None,
    };
    let exit = |&(exit, share): &(Option<usize>, f64)| {
        with_share(exit.map_or("the nearest exit", |it| spec.name_of(Portal::Exit(it))), share)
    };
    let [aggressive, careful] = crowd.temperament_mix.shares().map(|it| 100.0 * it);
    let mut parts = vec![
        Some(format!("{} on {}", text::people(people as u32), spec.floors[crowd.label.floor].name)),
        arrivals,
        (!crowd.delay.is_zero()).then(|| format!("delay {}", crowd.delay.describe(" s"))),
        crowd.group_size.map(|it| format!("group size {}", it.describe(""))),
        (!crowd.via.is_empty()).then(|| format!("via {}", journey(spec, &crowd.via))),
        Some(match (crowd.follows, crowd.goals.len()) {
            (Some(leaders), _) => format!("follow {}", spec.crowds[leaders].label.name),
            (None, 0) if crowd.exit_choice.is_some() => "choose their exit".to_owned(),
            (None, 0) => {
                format!("leave by {}", Vec::from_iter(crowd.exits.iter().map(exit)).join(", "))
            }
            (None, goals) => format!("goals of their own: {goals}"),
        }),
        crowd.exit_choice.as_ref().map(|it| fire::exit_choice(spec, it)),
        crowd.help.map(|it| {
            format!(
                "fetch {}, with a preparation of {}",
                spec.crowds[it.crowd].label.name,
                it.preparation.describe(" s")
            )
        }),
        crowd.waits_for_exit.then(|| "wait for their own exit".to_owned()),
        crowd
            .temperament_mix
            .reacts()
            .then(|| format!("{aggressive:.0} % aggressive, {careful:.0} % careful")),
    ];
    let types = Vec::from_iter(types_of(crowd).map(|(name, share, _)| with_share(name, share)));
    match types.is_empty() {
        true => parts.extend(traits(spec, &crowd.mix[0])),
        false => parts.push(Some(format!("made up of {}", types.join(", ")))),
    }
    row(&crowd.label.name, parts)
}

/// The types that a crowd names, each with its share and the groups that it is a mix of.
fn types_of(crowd: &Crowd) -> impl Iterator<Item = (&str, f64, &[Occupant])> {
    crowd.named_mix.chunk_by(|a, b| a.names.last() == b.names.last()).map(|groups| {
        let name = groups[0].names.last().map_or("", String::as_str);
        (name, groups.iter().map(|it| it.share).sum(), groups)
    })
}

/// One row per type, and one more for each crowd whose own keys change that type.
fn occupant_types(spec: &Spec) -> Vec<Row> {
    let mut rows = IndexSet::new();
    for crowd in &spec.crowds {
        for (name, share, groups) in types_of(crowd).filter(|it| it.1 > 0.0) {
            for group in groups {
                let label = match groups.len() {
                    1 => name.to_owned(),
                    _ => format!("{name}: {}", with_share(&group.names[0], group.share / share)),
                };
                let mut row = row(label, traits(spec, group));
                if rows.iter().any(|known: &Row| known[0] == row[0]) && !rows.contains(&row) {
                    row[0] = format!("{}, in {}", row[0], crowd.label.name);
                }
                rows.insert(row);
            }
        }
    }
    rows.into_iter().collect()
}

fn traits(spec: &Spec, occupant: &Occupant) -> [Option<String>; 8] {
    let [down, up] = occupant.stair_speeds;
    let ways = |words: &str, portals: &[Portal]| {
        let names = Vec::from_iter(portals.iter().map(|&it| spec.name_of(it)));
        (!names.is_empty()).then(|| format!("{words} {}", names.join(", ")))
    };
    [
        Some(format!("speed {}", occupant.speed.describe(" m/s"))),
        down.map(|it| format!("down stairs {}", it.describe(" m/s"))),
        up.map(|it| format!("up stairs {}", it.describe(" m/s"))),
        occupant.response.map(|it| format!("response time {}", it.describe(" s"))),
        (occupant.radius != Quantity::RADIUS)
            .then(|| format!("up to {:.2} m wide", 2.0 * occupant.radius.largest())),
        (!occupant.takes_stairs).then(|| "take no stairs".to_owned()),
        ways("barred from", &occupant.barred_from),
        ways("unaware of", &occupant.unaware_of),
    ]
}

fn with_share(name: &str, share: f64) -> String {
    if share < 0.99995 {
        format!("{name} ({}\u{a0}%)", (share * 1e4).round() / 100.0)
    } else {
        name.to_owned()
    }
}

fn journey(spec: &Spec, stops: &[Stop]) -> String {
    let name = |stop: &Stop| match stop {
        Stop::Waypoint(index) => spec.waypoints[*index].place.label.name.clone(),
        Stop::Service { services } if services.len() > 1 => {
            spec.services[services.start].group.clone()
        }
        Stop::Service { services } => spec.services[services.start].place.label.name.clone(),
        Stop::Stage { stage } => spec.stages[*stage].place.label.name.clone(),
        Stop::Branch { branches } => {
            let each =
                branches.iter().map(|(stops, share)| with_share(&journey(spec, stops), *share));
            format!("[{}]", Vec::from_iter(each).join(" or "))
        }
    };
    if stops.is_empty() {
        "no stop".to_owned()
    } else {
        Vec::from_iter(stops.iter().map(name)).join(" → ")
    }
}

fn during(period: &Period) -> String {
    match period.end.is_finite() {
        true => format!("from {} to {} s", period.start, period.end),
        false => format!("from {} s on", period.start),
    }
}

fn closed(periods: &[Period]) -> Option<String> {
    (!periods.is_empty())
        .then(|| format!("closed {}", Vec::from_iter(periods.iter().map(during)).join(" and ")))
}

/// Things of which the same is assumed share a row.
fn building(spec: &Spec, world: &World) -> Vec<Row> {
    let mut sizes: IndexMap<(Option<&str>, &str), [f64; 2]> = IndexMap::new();
    for opening in world.openings.iter() {
        let [width, limit] = sizes.entry(opening.label(spec)).or_default();
        (*width, *limit) =
            (*width + opening.width, *limit + opening.limits.map_or(f64::INFINITY, |it| it[0]));
    }
    let passage = |kind, portal, periods| {
        let name = spec.name_of(portal);
        let [width, limit] = sizes.get(&(Some(name), kind)).copied().unwrap_or_default();
        let limit = limit.is_finite().then(|| format!("at most {limit:.2} persons/s"));
        (kind, row(name, [Some(format!("{width:.2} m wide")), limit, closed(periods)]))
    };
    let exits = spec
        .exits
        .iter()
        .enumerate()
        .map(|(index, it)| passage("exit", Portal::Exit(index), &it.access.closed));
    let doors = spec
        .doors
        .iter()
        .enumerate()
        .map(|(index, it)| passage("door", Portal::Door(index), &it.access.closed));
    let stairs = spec.stairs.iter().map(|it| {
        let way = |name, side: usize| {
            Some(format!(
                "{name} {:.2} m/s and {:.2} persons/(m·s)",
                it.speeds[side], it.flows[side]
            ))
        };
        let density = it.max_density.map(|it| format!("at most {it} persons/m²"));
        let parts = [
            Some(format!("{} m wide", it.width)),
            way("down", 0),
            way("up", 1),
            density,
            closed(&it.closed),
        ];
        (it.kind(), row(&it.label.name, [it.drive.map(fire::drive)].into_iter().chain(parts)))
    });
    let zones = spec.zones.iter().map(|it| {
        let speed = (it.speed_factor != 1.0).then(|| format!("speeds × {}", it.speed_factor));
        let density = it.max_density.map(|it| format!("at most {it} persons/m²"));
        (
            "zone",
            row(&it.place.label.name, [speed, it.one_way.map(|_| "one-way".to_owned()), density]),
        )
    });
    let refuges = spec.refuges.iter().map(|it| {
        let users = if it.users.is_empty() {
            "those who take no stairs".to_owned()
        } else {
            it.users.join(", ")
        };
        (
            "refuge",
            row(
                &it.place.label.name,
                [Some(format!("holds {}", it.capacity)), Some(format!("for {users}"))],
            ),
        )
    });
    let mut alike: IndexMap<_, Vec<String>> = IndexMap::new();
    for (kind, [name, assumed]) in exits.chain(doors).chain(stairs).chain(zones).chain(refuges) {
        alike.entry((kind, assumed)).or_default().push(name);
    }
    let area = format!(
        "{} m² on {}",
        count(world.walkable_area().round() as u64),
        Vec::from_iter(spec.floors.iter().map(|it| &it.name[..])).join(", ")
    );
    let rows = alike.into_iter().map(|((kind, assumed), names)| {
        [format!("{}: {}", text::capitalized(kind), names.join(", ")), assumed]
    });
    [row("Floor", [Some(area)])].into_iter().chain(rows).collect()
}

fn stops(spec: &Spec) -> Vec<Row> {
    let waypoints = spec.waypoints.iter().map(|it| {
        row(
            format!("Waypoint {}", it.place.label.name),
            [Some(format!("dwell {}", it.dwell.describe(" s")))],
        )
    });
    let services =
        spec.services.chunk_by(|a, b| a.group == b.group).filter(|it| it[0].servers > 0).map(
            |group| {
                let servers: u32 = group.iter().map(|it| it.servers).sum();
                let lines = if group.len() > 1 {
                    format!("{} lines, of which people take the quickest", group.len())
                } else {
                    "one line".to_owned()
                };
                let parts = [
                    format!("servers: {servers}"),
                    lines,
                    format!("service time {}", group[0].time.describe(" s")),
                ];
                row(format!("Service {}", group[0].group), parts.map(Some))
            },
        );
    let stages = spec.stages.iter().map(|it| {
        let until = it.until.map_or("the alarm".to_owned(), |it| it.describe(" s"));
        row(
            format!("Stage {}", it.place.label.name),
            [format!("{} persons/m² at the front", it.max_density), format!("until {until}")]
                .map(Some),
        )
    });
    waypoints.chain(services).chain(stages).collect()
}

fn events(spec: &Spec) -> Vec<Row> {
    let hazards = spec.all_hazards().map(|it| {
        let growth = (it.growth > 0.0).then(|| format!("grows by {} m/s", it.growth));
        let radii =
            format!("deadly within {} m, avoided within {} m", it.inner_radius, it.outer_radius);
        let parts = [
            Some(format!("at {}", spec.place_name(it.label.floor, it.center))),
            Some(radii),
            growth,
            Some(during(&it.period)),
        ];
        row(format!("Hazard {}", it.label.name), parts)
    });
    let actions = spec.actions.iter().filter_map(|action| {
        let what = match &action.kind {
            ActionKind::Hazard(_) => return None,
            ActionKind::RemoveHazard(name) => format!("{name} ends"),
            ActionKind::Shut(portal, closes) => {
                format!("{} {}", spec.name_of(*portal), if *closes { "closes" } else { "opens" })
            }
            ActionKind::AggressiveShare(share) => format!("the aggressive share becomes {share}"),
            ActionKind::CarefulShare(share) => format!("the careful share becomes {share}"),
            ActionKind::EntropyWeight(weight) => format!("the weight of entropy becomes {weight}"),
        };
        Some([format!("At {} s", action.at), what])
    });
    hazards.chain(actions).collect()
}
