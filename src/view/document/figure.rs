//! The parts of a scenario that the tools work on, and where each is written.

use geo::MultiPolygon;

use super::form::{Form, plain};
use crate::geometry::point;
use crate::scenario::Scenario;
use crate::scenario::lists::items;
use crate::scenario::mistake::{Key, Segment};
use crate::scenario::spec::{Label, Line, Placement, Spec};

/// A building's room with more corners than this has no handles.
const MOST_HANDLES: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Hazard,
    Exit,
    Door,
    Barrier,
    Crowd,
    Line,
    Area,
    Underlay,
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Hazard => "hazard",
            Self::Exit => "exit",
            Self::Door => "door",
            Self::Barrier => "barrier",
            Self::Crowd => "crowd",
            Self::Line => "line",
            Self::Area => "area",
            Self::Underlay => "underlay",
        }
    }
}

/// What stays the same about a figure while it is edited.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FigureId {
    pub kind: Kind,
    /// A barrier has no name, and takes that of its floor.
    pub name: String,
    /// How many before it have the same kind and name.
    pub nth: usize,
}

#[derive(Clone, Debug)]
pub struct Figure {
    pub id: FigureId,
    pub floor: usize,
    /// Its place in the spec's list of its kind.
    pub index: usize,
    pub form: Form,
    pub home: Home,
    /// Its keys as they are written, with what it inherits.
    pub keys: toml::Table,
    /// Whether its form is written in plain numbers, and so can be changed.
    pub is_plain: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Home {
    /// At this key of the scenario's own text.
    Own(Key),
    /// In this list of a scenario that it extends. An item with its name changes it.
    Base(String),
    /// The same, for a building.
    Building(String),
    /// It cannot be changed, for this reason.
    Fixed(&'static str),
}

impl Figure {
    /// Why it cannot be moved or resized.
    pub fn hindrance(&self) -> Option<&'static str> {
        match self.home {
            Home::Fixed(reason) => Some(reason),
            _ => (!self.is_plain)
                .then_some("Its shape is not one of plain numbers, so edit that in the file."),
        }
    }

    pub fn title(&self) -> String {
        match self.id.kind {
            Kind::Barrier => format!("Barrier {} on {}", self.id.nth + 1, self.id.name),
            _ => self.id.name.clone(),
        }
    }
}

/// The scenario's own text, parsed.
pub fn own_values(scenario: &Scenario) -> toml::Value {
    scenario.own_text().parse::<toml::Table>().unwrap_or_default().into()
}

/// For each floor of the own text, which of the spec's floors it is or adds to.
pub fn own_floors(own: &toml::Value, spec: &Spec) -> Vec<Option<usize>> {
    let inherits = own.get("extends").or(own.get("building")).is_some();
    let floor_of = |(index, floor): (usize, toml::Value)| match floor.get("name") {
        Some(name) => spec.floors.iter().position(|it| Some(it.name.as_str()) == name.as_str()),
        None => Some(if inherits { 0 } else { index }),
    };
    own.get("floors").cloned().map(items).into_iter().flatten().enumerate().map(floor_of).collect()
}

pub fn all(scenario: &Scenario) -> Vec<Figure> {
    let spec = scenario.spec();
    let mut list = List { scenario, own: own_values(scenario), figures: Vec::new() };
    for (index, it) in spec.all_hazards().enumerate() {
        let form = Form::Circle(it.center, it.inner_radius);
        list.add(Kind::Hazard, index, &it.label, form, &["center", "inner_radius", "outer_radius"]);
    }
    for (index, it) in spec.exits.iter().enumerate() {
        list.add_place(Kind::Exit, index, &it.place.label, &it.place.region);
    }
    spec.doors
        .iter()
        .enumerate()
        .for_each(|(index, it)| list.add_line(Kind::Door, index, &it.line));
    spec.lines.iter().enumerate().for_each(|(index, it)| list.add_line(Kind::Line, index, it));
    for (index, it) in spec.crowds.iter().enumerate() {
        if let Placement::Count(region, _)
        | Placement::Density(region, _)
        | Placement::Source { region, .. } = &it.placement
        {
            list.add_place(Kind::Crowd, index, &it.label, region);
        }
    }
    for (index, it) in spec.areas.iter().enumerate() {
        list.add_place(Kind::Area, index, &it.place.label, &it.place.region);
    }
    for (index, it) in spec.underlays.iter().enumerate() {
        list.add(Kind::Underlay, index, &it.label, Form::Rectangle(it.corners), &["rect", "turn"]);
    }
    list.add_barriers();
    list.figures
}

struct List<'a> {
    scenario: &'a Scenario,
    own: toml::Value,
    figures: Vec<Figure>,
}

impl List<'_> {
    /// `form_keys` are the keys that give its form.
    fn add(
        &mut self,
        kind: Kind,
        index: usize,
        label: &Label,
        form: Form,
        form_keys: &[&str],
    ) -> &mut Figure {
        let written = self.scenario.written(&label.key);
        let keys = written.as_ref().and_then(|it| it.1.as_table()).cloned().unwrap_or_default();
        let list = match &label.key.0[..] {
            [Segment::Field(list), ..] => list.clone(),
            _ => String::new(),
        };
        let home = match written {
            None => Home::Building(list),
            Some(_) if keys.contains_key("repeat") => Home::Fixed(
                "It is one of the copies that a `repeat` makes, so edit it in the file.",
            ),
            Some((key, _)) if key.find_in(&self.own).is_some() => Home::Own(key),
            Some(_) if list == "actions" => {
                Home::Fixed("It is an action of the scenario that this one extends.")
            }
            Some(_) => Home::Base(list),
        };
        let is_plain = form_keys
            .iter()
            .filter_map(|it| keys.get(*it))
            .all(|value| plain::<f64>(value).is_some() || plain::<Vec<f64>>(value).is_some());
        let is_namesake =
            |it: &&Figure| kind == Kind::Hazard && it.id.kind == kind && it.id.name == label.name;
        let id = FigureId {
            kind,
            name: label.name.clone(),
            nth: self.figures.iter().filter(is_namesake).count(),
        };
        self.figures.push_mut(Figure { id, floor: label.floor, index, form, home, keys, is_plain })
    }

    fn add_line(&mut self, kind: Kind, index: usize, line: &Line) {
        self.add(kind, index, &line.label, Form::Path(line.ends.to_vec()), &["from", "to"]);
    }

    fn add_place(&mut self, kind: Kind, index: usize, label: &Label, region: &MultiPolygon) {
        let figure = self.add(kind, index, label, Form::Region(region.clone()), &[]);
        let form = match (figure.keys.get("area"), &region.0[..]) {
            _ if figure.keys.contains_key("repeat") => None,
            (Some(shape), _) => Form::read(shape).filter(|it| !matches!(it, Form::Path(_))),
            (None, [only])
                if only.interiors().is_empty() && only.exterior().0.len() <= MOST_HANDLES =>
            {
                Some(Form::with_corners(
                    only.exterior().coords().skip(1).copied().map(point).collect(),
                ))
            }
            (None, _) => None,
        };
        figure.is_plain = form.map(|it| figure.form = it).is_some();
    }

    /// The plain shapes among the obstacles of the own text.
    fn add_barriers(&mut self) {
        let spec = self.scenario.spec();
        for (place, floor) in own_floors(&self.own, spec).into_iter().enumerate() {
            let key = Key::top("floors").item(place).field("obstacles");
            let (Some(floor), Some(shapes)) = (floor, key.find_in(&self.own)) else { continue };
            let shapes = items(shapes.clone()).into_iter().enumerate();
            let plain_ones = shapes.filter_map(|(index, it)| Some((index, Form::read(&it)?, it)));
            for (nth, (index, form, shape)) in plain_ones.enumerate() {
                self.figures.push(Figure {
                    id: FigureId {
                        kind: Kind::Barrier,
                        name: spec.floors[floor].name.clone(),
                        nth,
                    },
                    home: Home::Own(key.item(index)),
                    keys: shape.as_table().cloned().unwrap_or_default(),
                    is_plain: true,
                    floor,
                    index,
                    form,
                });
            }
        }
    }
}
