//! Checks the `[[lifts]]`. Each floor that one serves gets a *lobby*, which is a service without servers.

use super::format::{self, LiftChoice};
use super::mistake::{Checked, Key};
use super::names::{Names, find};
use super::shape::Library;
use super::spec::{Floor, Label, Lift, Place, Quantity, Service, Stop};
use crate::limits;

/// With several floors, it has to be stated for all but the first. `purpose` is what needs it.
pub fn elevation_of(floors: &[Floor], floor: usize, purpose: &str) -> Checked<f64> {
    let Floor { key, name, elevation, .. } = &floors[floor];
    let missing = || key.mistake(format!("the floor `{name}` needs an `elevation`, for {purpose}"));
    elevation.or((floor == 0).then_some(0.0)).ok_or_else(missing)
}

/// Adds their lobbies to `services`. `users` checks the names in a `for`.
pub fn read_all(
    written: &[format::Lift],
    floors: &[Floor],
    library: Library,
    users: impl Fn(&[String], &Key) -> Checked<Vec<String>>,
    services: &mut Vec<Service>,
) -> Checked<Vec<Lift>> {
    let (mut names, mut lifts) = (Names::of("lifts", limits::SERVICES, floors), Vec::new());
    for written in written {
        let label = names.next(&written.name, &None)?;
        let key = &label.key.clone();
        let floor =
            |name: &str, key: &Key| find(name, floors.iter().map(|it| &it.name), "floor", key);
        let to = written.to.as_ref().map_or(Ok(0), |it| floor(it, &key.field("to")))?;
        let landing = library.place(Label { floor: to, ..label }, &written.area)?;

        let mut served = Vec::new();
        for (index, name) in written.floors.iter().enumerate() {
            let key = key.field("floors").item(index);
            let floor = floor(name, &key)?;
            if floor == to || served.contains(&floor) {
                return Err(
                    key.mistake(format!("`{name}` is listed twice, or is where it takes people"))
                );
            }
            served.push(floor);
        }
        served.extend((0..floors.len()).filter(|&it| written.floors.is_empty() && it != to));
        let ground = elevation_of(floors, to, "a lift")?;
        let rise = |floor| Ok((floor, elevation_of(floors, floor, "a lift")? - ground));
        let mut served: Vec<_> = served.into_iter().map(rise).collect::<Checked<_>>()?;
        if let Some(&(floor, _)) = served.iter().find(|it| it.1 == 0.0) {
            let (name, to) = (&floors[floor].name, &floors[to].name);
            return Err(key
                .mistake(format!("serves `{name}`, which has the same `elevation` as `{to}`"))
                .help("list the others in `floors`"));
        }
        if written.floors.is_empty() {
            served.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        }
        if served.is_empty() || services.len() + served.len() > limits::SERVICES {
            let limit = limits::SERVICES;
            return Err(key.mistake(format!(
                "needs another floor to serve, and lifts and services may have {limit} lines in all"
            )));
        }

        let first_lobby = services.len();
        for &(floor, _) in &served {
            let name = format!("{} at {}", landing.label.name, floors[floor].name);
            if services.iter().any(|it| it.group == name || it.place.label.name == name) {
                return Err(key
                    .field("name")
                    .mistake(format!("a service is already called `{name}`")));
            }
            let place = Place {
                label: Label { key: key.clone(), name: name.clone(), floor },
                region: landing.region.clone(),
            };
            services.push(Service {
                place,
                servers: 0,
                // Whoever is called stays at the doors until the car takes them.
                time: Quantity::fixed(limits::SECONDS),
                group: name,
                line: Vec::new(),
            });
        }
        let number = |field, value, range, unit| key.field(field).within(value, range, unit);
        let seconds = |field, value| number(field, value, 0.0..=limits::SECONDS, " s");
        lifts.push(Lift {
            rises: served.iter().map(|it| it.1).collect(),
            stops: (first_lobby..services.len())
                .map(|it| Stop::Service { services: it..it + 1 })
                .collect(),
            first_lobby,
            cars: key.field("cars").whole(written.cars.unwrap_or(1.0), 1..=64)?,
            capacity: key.field("capacity").whole(written.capacity, 1..=500)?,
            speed: number("speed", written.speed, 0.1..=25.0, " m/s")?,
            acceleration: number(
                "acceleration",
                written.acceleration.unwrap_or(1.0),
                0.1..=100.0,
                " m/s²",
            )?,
            door_time: number("door_time", written.door_time.unwrap_or(10.0), 0.0..=600.0, " s")?,
            boarding_time: number(
                "boarding_time",
                written.boarding_time.unwrap_or(1.2),
                0.2..=60.0,
                " s",
            )?,
            start: seconds("start", written.start.unwrap_or(0.0))?,
            users: users(&written.users, &key.field("for"))?,
            share: number("share", written.share.unwrap_or(1.0), 0.0..=1.0, "")?,
            is_chosen_by_time: written.choice == LiftChoice::Time,
            max_wait: written.max_wait.map(|it| seconds("max_wait", it)).transpose()?,
            landing,
        });
    }
    Ok(lifts)
}
