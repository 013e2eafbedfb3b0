//! What each use of a tool writes into the scenario's own text.

use std::path::PathBuf;

use geo::{Area, BooleanOps};
use glam::DVec2;
use toml_edit::Value;

use super::figure::{self, Figure, FigureId, Home, Kind};
use super::form::{Form, plain};
use super::text::Text;
use crate::error::{Error, Result};
use crate::import::section::{number, numbers};
use crate::scenario::Scenario;
use crate::scenario::lists::items;
use crate::scenario::mistake::Key;
use crate::toml_text::inline;
use crate::view::underlay;

/// The thickness of a new barrier in meters, and the density of a new crowd in persons per m².
const BARRIER_WIDTH: f64 = 0.2;
const CROWD_DENSITY: f64 = 0.5;

#[derive(Clone, Debug)]
pub enum Edit {
    Draw(Kind, usize, Form),
    /// Lays a picture under a floor.
    Underlay(usize, PathBuf),
    Reshape(FigureId, Form),
    /// One key of a figure, and its value.
    Set(FigureId, &'static str, Value),
    Delete(FigureId),
    /// The key of an action, and its value.
    Act(&'static str, Value),
    /// Takes out the action that is written at this key.
    Revoke(Key),
}

impl Edit {
    /// Whether it happens at the moment that is shown. Other changes hold from the start.
    pub fn is_timed(&self) -> bool {
        matches!(self, Self::Act(..) | Self::Draw(Kind::Hazard, ..))
    }
}

pub struct Editor<'a> {
    scenario: &'a Scenario,
    figures: &'a [Figure],
    own: toml::Value,
    text: Text<'a>,
}

impl<'a> Editor<'a> {
    pub fn new(scenario: &'a Scenario, figures: &'a [Figure]) -> Self {
        Self {
            scenario,
            figures,
            own: figure::own_values(scenario),
            text: Text::new(scenario.own_text()),
        }
    }

    /// The changed scenario, and the figure that is new or has a new name. `now` is in seconds.
    pub fn apply(mut self, edit: Edit, now: f64) -> Result<(Scenario, Option<FigureId>)> {
        let (mut added, mut renamed) = (None, None);
        match edit {
            Edit::Draw(kind, floor, form) => added = Some(self.draw(kind, floor, &form, now, None)),
            Edit::Underlay(floor, path) => {
                let (folder, walkable) =
                    (self.scenario.folder(), &self.scenario.spec().floors[floor].walkable);
                let form = Form::Rectangle(underlay::first_place(&path, walkable)?);
                added = Some(self.draw(
                    Kind::Underlay,
                    floor,
                    &form,
                    now,
                    Some(underlay::relative(&path, folder)),
                ));
            }
            Edit::Reshape(id, form) => self.reshape(self.find(&id)?, &form)?,
            Edit::Set(id, field, value) => {
                let figure = self.find(&id)?;
                let name = value.as_str().filter(|_| field == "name");
                added = name.map(|name| FigureId { name: name.to_owned(), nth: 0, ..id });
                renamed = name.map(|_| &figure.id);
                for (key, field) in renamed.into_iter().flat_map(|it| references(&self.own, it)) {
                    self.text.set(&key, &field, value.clone());
                }
                let key = self.own_key(figure)?;
                if field == "count" {
                    self.text.remove(&key.field("density"));
                }
                self.text.set(&key, field, value);
            }
            Edit::Delete(id) => return Ok((self.delete(&id)?, None)),
            Edit::Act(field, value) => self.act(field, value, now),
            Edit::Revoke(key) => self.text.remove(&key),
        }
        let touched = std::mem::take(&mut self.text.touched);
        let changed = self.scenario.with_text(&self.text.finish())?;
        if touched.iter().any(|it| changed.is_overridden(it)) {
            return Err(Error::input("--set overrides that, so it would have no effect"));
        }
        // A renamed item no longer overrides the inherited one, so there would be two.
        match renamed.filter(|_| figure::all(&changed).len() > self.figures.len()) {
            Some(id) => Err(from_elsewhere(id, "renamed")),
            None => Ok((changed, added)),
        }
    }

    fn find(&self, id: &FigureId) -> Result<&'a Figure> {
        let gone = || Error::input(format!("this {} is no longer there", id.kind.noun()));
        self.figures.iter().find(|it| it.id == *id).ok_or_else(gone)
    }

    /// Where its keys are set. Something that is written elsewhere gets an item with its name.
    fn own_key(&mut self, figure: &Figure) -> Result<Key> {
        match &figure.home {
            Home::Own(key) => Ok(key.clone()),
            Home::Base(list) | Home::Building(list) => Ok(self.text.push(
                &Key::default(),
                list,
                inline([("name", figure.id.name.as_str().into())]),
            )),
            Home::Fixed(reason) => Err(Error::input(*reason)),
        }
    }

    fn act(&mut self, field: &str, value: Value, now: f64) {
        self.text.push(&Key::default(), "actions", inline([("at", number(now)), (field, value)]));
    }

    fn draw(
        &mut self,
        kind: Kind,
        floor: usize,
        form: &Form,
        now: f64,
        file: Option<String>,
    ) -> FigureId {
        let spec = self.scenario.spec();
        let floor_name = spec.floors[floor].name.as_str();
        if kind == Kind::Barrier {
            return self.draw_barrier(floor, form);
        }
        // The copies of a `repeat` take their name too, and a crowd at given positions is no
        // figure.
        let is_taken = |name: &String| {
            self.figures
                .iter()
                .any(|it| it.id.name == *name || it.id.name.starts_with(&format!("{name}-")))
                || spec.crowds.iter().any(|it| it.label.name == *name)
        };
        let name = (1..)
            .map(|nth| format!("{}-{nth}", kind.noun()))
            .find(|it| !is_taken(it))
            .unwrap_or_default();
        let mut keys = vec![("name", Value::from(&name))];
        keys.extend((spec.floors.len() > 1).then(|| ("floor", floor_name.into())));
        keys.extend(file.map(|it| ("file", it.into())));
        keys.extend(form_keys(kind, form));
        if kind == Kind::Crowd {
            let area = spec.floors[floor].walkable.intersection(&form.region()).unsigned_area();
            keys.push(("count", number((area * CROWD_DENSITY).round().max(1.0))));
        }
        match kind {
            Kind::Hazard => self.act("hazard", inline(keys), now),
            _ => drop(self.text.push(&Key::default(), &format!("{}s", kind.noun()), inline(keys))),
        }
        FigureId { kind, name, nth: 0 }
    }

    fn draw_barrier(&mut self, floor: usize, form: &Form) -> FigureId {
        let spec = self.scenario.spec();
        let name = spec.floors[floor].name.clone();
        let key = match figure::own_floors(&self.own, spec).iter().position(|it| *it == Some(floor))
        {
            Some(index) => Key::top("floors").item(index),
            None => {
                self.text.push(&Key::default(), "floors", inline([("name", Value::from(&name))]))
            }
        };
        self.text.push(
            &key,
            "obstacles",
            inline([form.written(), ("width", number(BARRIER_WIDTH))]),
        );
        let nth = self
            .figures
            .iter()
            .filter(|it| it.id.kind == Kind::Barrier && it.floor == floor)
            .count();
        FigureId { kind: Kind::Barrier, name, nth }
    }

    fn reshape(&mut self, figure: &Figure, form: &Form) -> Result<()> {
        figure.hindrance().map_or(Ok(()), |it| Err(Error::input(it)))?;
        let (key, mut keys) = (self.own_key(figure)?, form_keys(figure.id.kind, form));
        if let (Form::Circle(_, old), Form::Circle(_, new)) = (&figure.form, form) {
            let outer =
                figure.keys.get("outer_radius").and_then(plain::<f64>).filter(|_| *old > 0.0);
            keys.extend(outer.map(|it| ("outer_radius", number(it * new / old))));
        }
        // A rectangle that was written as a polygon may now be written as a `rect`.
        if figure.id.kind == Kind::Barrier && !figure.keys.contains_key(keys[0].0) {
            ["rect", "polygon"].into_iter().for_each(|it| self.text.remove(&key.field(it)));
        }
        keys.into_iter().for_each(|(field, value)| self.text.set(&key, field, value));
        Ok(())
    }

    fn delete(mut self, id: &FigureId) -> Result<Scenario> {
        let figure = self.find(id)?;
        match &figure.home {
            Home::Fixed(reason) => return Err(Error::input(*reason)),
            Home::Own(key) if !key.0.starts_with(&Key::top("actions").0) => {
                self.name_later_items(figure);
                self.text.remove(key);
            }
            _ => {}
        }
        self.remove_actions_on(figure);
        let changed = self.scenario.with_text(&self.text.finish())?;
        let count = |figures: &[Figure]| figures.iter().filter(|it| it.id.kind == id.kind).count();
        if count(&figure::all(&changed)) < count(self.figures) {
            return Ok(changed);
        }
        if self.own.get("building").is_none() || ![Kind::Exit, Kind::Door].contains(&id.kind) {
            return Err(from_elsewhere(id, "deleted"));
        }
        let mut text = Text::new(changed.own_text());
        text.push(&Key::top("building"), "skip", id.name.as_str().into());
        changed.with_text(&text.finish())
    }

    /// Writes out the default names of the items after `gone`. They are numbered by position, so
    /// deleting it would change them and break references.
    fn name_later_items(&mut self, gone: &Figure) {
        let (Home::Own(Key(own)), false) = (&gone.home, gone.id.kind == Kind::Barrier) else {
            return;
        };
        for figure in self.figures.iter().filter(|it| it.index > gone.index) {
            if let Home::Own(key) = &figure.home
                && key.0[0] == own[0]
                && key.find_in(&self.own).is_some_and(|it| it.get("name").is_none())
            {
                self.text.set(key, "name", figure.id.name.as_str().into());
            }
        }
    }

    /// Removes the actions that name a figure, and the one that creates it.
    fn remove_actions_on(&mut self, figure: &Figure) {
        let mut keys = Vec::from_iter(references(&self.own, &figure.id).into_iter().map(|it| it.0));
        if let Home::Own(key) = &figure.home {
            keys.push(Key(key.0[..2].to_vec()));
        }
        // From the last, so that the others keep their places.
        let count = self.own.get("actions").cloned().map_or(0, |it| items(it).len());
        let actions = (0..count).rev().map(|index| Key::top("actions").item(index));
        actions.filter(|it| keys.contains(it)).for_each(|it| self.text.remove(&it));
    }
}

/// The actions and crowds of the own text that name a figure, each with the field that does.
fn references(own: &toml::Value, id: &FigureId) -> Vec<(Key, String)> {
    let noun = id.kind.noun();
    let of_actions = ["close", "open", "remove"].map(|verb| ("actions", format!("{verb}_{noun}")));
    let of_people = ["crowds", "sources"].map(|list| (list, noun.to_owned()));
    let mut found = Vec::new();
    for (list, field) in
        of_actions.into_iter().chain(of_people.into_iter().filter(|_| id.kind == Kind::Exit))
    {
        let items = own.get(list).cloned().map(items).unwrap_or_default().into_iter().enumerate();
        let naming =
            items.filter(|(_, it)| it.get(&field).and_then(toml::Value::as_str) == Some(&id.name));
        found.extend(naming.map(|(index, _)| (Key::top(list).item(index), field.clone())));
    }
    found
}

fn from_elsewhere(id: &FigureId, change: &str) -> Error {
    Error::input(format!("`{}` comes from another file, so it can be {change} only there", id.name))
}

/// The keys that give a figure of some kind this form.
fn form_keys(kind: Kind, form: &Form) -> Vec<(&'static str, Value)> {
    let pair = |at: DVec2| numbers(at.into());
    match (kind, form) {
        (Kind::Hazard, Form::Circle(center, radius)) => {
            vec![("center", pair(*center)), ("inner_radius", number(*radius))]
        }
        (Kind::Door | Kind::Line, Form::Path(ends)) => {
            vec![("from", pair(ends[0])), ("to", pair(ends[1]))]
        }
        (Kind::Underlay, &Form::Rectangle([a, b, c, d])) => {
            let (middle, half) = (a.midpoint(c), DVec2::new(a.distance(b), a.distance(d)) / 2.0);
            let turn = number((b - a).to_angle().to_degrees());
            vec![Form::between(middle - half, middle + half).written(), ("turn", turn)]
        }
        (Kind::Barrier, _) => vec![form.written()],
        _ => vec![("area", inline([form.written()]))],
    }
}
