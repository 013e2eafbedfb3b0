//! Checks the `[[occupants]]`, and the `[[refuges]]` that are for some of them.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::format::{self, Shares};
use super::mistake::{Checked, Key};
use super::names::Names;
use super::quantity::SPEEDS;
use super::spec::{Crowd, Occupant, Place, Portal, Quantity, Refuge};
use super::{alarm, shares, standards};
use crate::limits;

/// Each type by its name, as the mix that it stands for.
pub struct Types(IndexMap<String, Vec<Occupant>>);

impl Types {
    /// The standard types and the scenario's own, which replace any of the same name. `portals` are
    /// the exits, doors and stairs with their names.
    pub fn read(written: &[format::Occupant], portals: &[(&str, Portal)]) -> Checked<Self> {
        let standard = standards::occupants().into_iter();
        let mut types = Self(standard.map(|(name, mix)| (name.to_owned(), mix)).collect());
        let mut names = Names::of("occupants", limits::OCCUPANTS, &[]);
        let labels: Vec<_> =
            written.iter().map(|it| names.next(&it.name, &None)).collect::<Checked<_>>()?;
        for index in shares::in_order_of_use(&labels, |it| written[it].like.as_slice()) {
            let (own, label) = (&written[index], labels[index].clone());
            let mut mix = match &own.like {
                Some(like) => types.mix(like, &label.key.field("like"))?,
                None => vec![Occupant::usual()],
            };
            for occupant in &mut mix {
                amend(occupant, own, &label.key, portals)?;
                occupant.names.push(label.name.clone());
            }
            types.0.insert(label.name, mix);
        }
        Ok(types)
    }

    /// The plain types that a name or a table of shares stands for.
    pub fn mix(&self, written: &Shares, key: &Key) -> Checked<Vec<Occupant>> {
        let find = |name: &str, key: &Key| {
            let unknown = || key.unknown("type of occupant", name, &Vec::from_iter(self.0.keys()));
            self.0.get(name).ok_or_else(unknown)
        };
        let mut all = Vec::new();
        for (mix, share) in shares::read(written, key, find)?.into_iter().filter(|it| it.1 > 0.0) {
            all.extend(mix.iter().map(|it| Occupant { share: it.share * share, ..it.clone() }));
            if all.len() > limits::OCCUPANTS {
                return Err(key.mistake(format!("mixes more than {} types", limits::OCCUPANTS)));
            }
        }
        Ok(all)
    }
}

/// Lays what a type states over what it is like.
fn amend(
    occupant: &mut Occupant,
    own: &format::Occupant,
    key: &Key,
    portals: &[(&str, Portal)],
) -> Checked<()> {
    let speed = |field, written| Quantity::optional(written, &key.field(field), SPEEDS, " m/s");
    occupant.speed = speed("speed", &own.speed)?.unwrap_or(occupant.speed);
    let [down, up] = occupant.stair_speeds;
    occupant.stair_speeds =
        [speed("speed_down", &own.speed_down)?.or(down), speed("speed_up", &own.speed_up)?.or(up)];
    occupant.response = alarm::response(&own.response, key)?.or(occupant.response);
    if let Some(width) = own.width {
        occupant.radius = Quantity::fixed(key.field("width").within(width, 0.1..=2.0, " m")? / 2.0);
    }
    occupant.takes_stairs = own.takes_stairs.unwrap_or(occupant.takes_stairs);
    for (field, names, list) in [
        ("barred_from", &own.barred_from, &mut occupant.barred_from),
        ("unaware_of", &own.unaware_of, &mut occupant.unaware_of),
    ] {
        for (index, name) in names.iter().enumerate() {
            list.extend(find_portals(name, portals, &key.field(field).item(index))?);
        }
        list.sort();
        list.dedup();
    }
    Ok(())
}

/// All that have a name, in which `*` stands for any text.
fn find_portals(name: &str, portals: &[(&str, Portal)], key: &Key) -> Checked<Vec<Portal>> {
    let pattern = wildmatch::WildMatch::new(name);
    let found = Vec::from_iter(portals.iter().filter(|it| pattern.matches(it.0)).map(|it| it.1));
    if found.is_empty() {
        let known = Vec::from_iter(portals.iter().map(|it| it.0));
        return Err(key.unknown("exit, door or stair", name, &known));
    }
    Ok(found)
}

/// Checks the names in a `for`.
pub fn users(
    written: &[String],
    key: &Key,
    crowds: &[Crowd],
    types: &Types,
) -> Checked<Vec<String>> {
    let known = Vec::from_iter(crowds.iter().map(|it| &it.label.name).chain(types.0.keys()));
    let lookup = HashSet::<&String>::from_iter(known.iter().copied());
    match written.iter().position(|it| !lookup.contains(it)) {
        Some(index) => {
            Err(key.item(index).unknown("crowd or type of occupant", &written[index], &known))
        }
        None => Ok(written.to_vec()),
    }
}

pub fn refuge(
    written: &format::Refuge,
    place: Place,
    crowds: &[Crowd],
    types: &Types,
) -> Checked<Refuge> {
    let key = &place.label.key;
    Ok(Refuge {
        capacity: key.field("capacity").whole(written.capacity, 1..=limits::PEOPLE)?,
        users: users(&written.users, &key.field("for"), crowds, types)?,
        place,
    })
}
