//! Checks the places that people visit, and resolves the names in a `via`.

use glam::DVec2;
use indexmap::IndexMap;

use super::format::{self, Document, Shares};
use super::mistake::{Checked, Key};
use super::names::{Names, printable};
use super::outline::coordinates;
use super::shape::Library;
use super::spec::{Floor, Label, Place, Quantity, Service, Stage, Stop, Waypoint};
use super::{events, repeat, shares};
use crate::limits;

/// The word for the share of people who make no stop.
const NONE: &str = "none";

/// All that a `via` can name.
#[derive(Default)]
pub struct Places {
    pub waypoints: Vec<Waypoint>,
    /// Those of one group follow each other.
    pub services: Vec<Service>,
    pub stages: Vec<Stage>,
    stops: IndexMap<String, Vec<Stop>>,
}

impl Places {
    pub fn read(document: &Document, floors: &[Floor], library: Library) -> Checked<Self> {
        let mut all = Self::default();
        let mut names = Names::of("waypoints", limits::WAYPOINTS, floors);
        for (index, written) in document.waypoints.iter().enumerate() {
            let place = library.place(names.next(&written.name, &written.floor)?, &written.area)?;
            let dwell = Quantity::duration(&written.dwell, &place.label.key.field("dwell"))?;
            all.name(&place.label, vec![Stop::Waypoint(index)])?;
            all.waypoints.push(Waypoint { place, dwell });
        }
        all.read_services(
            &document.services,
            Names::of("services", limits::SERVICES, floors),
            library,
        )?;
        let mut names = Names::of("stages", limits::STAGES, floors);
        for (index, written) in document.stages.iter().enumerate() {
            let place = library.place(names.next(&written.name, &written.floor)?, &written.area)?;
            all.name(&place.label, vec![Stop::Stage { stage: index }])?;
            all.stages.push(stage(written, place, document.alarm.is_some())?);
        }
        let (journeys, mut names) =
            (&document.journeys, Names::of("journeys", limits::WAYPOINTS, floors));
        let labels: Vec<_> =
            journeys.iter().map(|it| names.next(&it.name, &None)).collect::<Checked<_>>()?;
        for index in shares::in_order_of_use(&labels, |it| &journeys[it].via) {
            let label = &labels[index];
            all.name(label, all.via(&journeys[index].via, &label.key.field("via"))?)?;
        }
        Ok(all)
    }

    fn read_services(
        &mut self,
        written: &[format::Service],
        mut names: Names,
        library: Library,
    ) -> Checked<()> {
        let mut groups: IndexMap<String, Vec<Service>> = IndexMap::new();
        let mut count = 0;
        for written in written {
            let place = library.place(names.next(&written.name, &written.floor)?, &written.area)?;
            let original = service(written, place)?;
            let Label { key, name, .. } = &original.place.label;
            for (index, copy) in repeat::copies(&written.repeat, key, false)?.iter().enumerate() {
                let mut service = original.clone();
                if !written.repeat.is_empty() {
                    service.place.label.name = names.claim(format!("{name}-{}", index + 1), key)?;
                }
                service.place.region = copy.of(&service.place.region);
                service.line.iter_mut().for_each(|it| *it = copy.of_point(*it));
                groups.entry(original.group.clone()).or_default().push(service);
                count += 1;
                names.check_count(count, key)?;
            }
        }
        for (group, members) in groups {
            let (first, label) = (self.services.len(), &members[0].place.label);
            if members.iter().map(|it| it.servers).sum::<u32>() > limits::SERVERS {
                let cause =
                    format!("`{group}` has more than the limit of {} servers", limits::SERVERS);
                return Err(label.key.field("servers").mistake(cause));
            }
            // A person's time is drawn before they choose.
            if let Some(other) = members.iter().find(|it| it.time != members[0].time) {
                let cause = format!("must be the same for all services of the group `{group}`");
                return Err(other.place.label.key.field("time").mistake(cause));
            }
            let any = Stop::Service { services: first..first + members.len() };
            self.name(&Label { name: group.clone(), ..label.clone() }, vec![any])?;
            for (index, Service { place: Place { label, .. }, .. }) in (first..).zip(&members) {
                if members.len() > 1 || label.name != group {
                    self.name(label, vec![Stop::Service { services: index..index + 1 }])?;
                }
            }
            self.services.extend(members);
        }
        Ok(())
    }

    fn name(&mut self, Label { key, name, .. }: &Label, stops: Vec<Stop>) -> Checked<()> {
        match self.stops.insert(name.clone(), stops) {
            None => Ok(()),
            Some(_) => Err(key.field("name").mistake(format!(
                "another waypoint, service, group, stage or journey is already called `{name}`"
            ))),
        }
    }

    /// The stops of a `via`.
    pub fn via(&self, written: &[Shares], key: &Key) -> Checked<Vec<Stop>> {
        let find = |name: &str, key: &Key| match self.stops.get(name) {
            Some(stops) => Ok(stops.clone()),
            None if name == NONE => Ok(Vec::new()),
            None => {
                let what =
                    if self.stops.len() > self.waypoints.len() { "stop" } else { "waypoint" };
                Err(key.unknown(what, name, &Vec::from_iter(self.stops.keys())))
            }
        };
        let mut stops = Vec::new();
        for (index, item) in written.iter().enumerate() {
            let mut branches = shares::read(item, &key.item(index), find)?;
            branches.retain(|(_, share)| *share > 0.0);
            match <[_; 1]>::try_from(branches) {
                Ok([(only, _)]) => stops.extend(only),
                Err(branches) => stops.push(Stop::Branch { branches }),
            }
            if Stop::all_in(&stops).len() > limits::STOPS {
                let cause = format!("too many waypoints: the limit is {}", limits::STOPS);
                return Err(key.mistake(cause));
            }
        }
        Ok(stops)
    }
}

fn service(written: &format::Service, place: Place) -> Checked<Service> {
    let Label { key, name, .. } = &place.label;
    let group = written.group.as_ref().map(|it| printable(it, &key.field("group")));
    let line = written.line.as_ref().map(|it| polyline(it, &key.field("line")));
    Ok(Service {
        servers: key.field("servers").whole(written.servers.unwrap_or(1.0), 1..=limits::SERVERS)?,
        time: Quantity::read(&written.time, &key.field("time"), 0.0..=limits::SECONDS, " s")?,
        group: group.transpose()?.unwrap_or_else(|| name.clone()),
        line: line.transpose()?.unwrap_or_default(),
        place,
    })
}

fn stage(written: &format::Stage, place: Place, has_alarm: bool) -> Checked<Stage> {
    let key = &place.label.key;
    if written.until.is_none() && !has_alarm {
        return Err(key.mistake("needs an `until`, or an [alarm] that ends the show"));
    }
    Ok(Stage {
        front: polyline(&written.front, &key.field("front"))?,
        max_density: events::max_density(written.max_density, key)?.unwrap_or(4.0),
        until: Quantity::optional(
            &written.until,
            &key.field("until"),
            0.0..=limits::SECONDS,
            " s",
        )?,
        place,
    })
}

fn polyline(written: &[[f64; 2]], key: &Key) -> Checked<Vec<DVec2>> {
    let point = |(index, point): (usize, &[f64; 2])| coordinates(*point, &key.item(index));
    let mut points: Vec<_> = written.iter().enumerate().map(point).collect::<Checked<_>>()?;
    points.dedup();
    if !(2..=limits::STAIR_CORNERS).contains(&points.len()) {
        return Err(key.mistake(format!("needs 2 to {} different points", limits::STAIR_CORNERS)));
    }
    Ok(points.into_iter().map(DVec2::from).collect())
}
