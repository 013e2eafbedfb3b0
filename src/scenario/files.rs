//! The plans and tables that a scenario refers to. Each plan is read once.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use geo::MultiPolygon;

use super::format::{Part, Shape};
use super::mistake::{Checked, Key, Mistake};
use super::spec::Positions;
use crate::import::notes::Notes;
use crate::import::{self, Options, Plan, units};

/// With a number after it, this names a region of the building. No file has such a name.
const PROVIDED: char = '\0';

pub struct Files {
    folder: PathBuf,
    pub cell_size: f64,
    plans: RefCell<Vec<(String, Options, Rc<Plan>)>>,
    /// The regions of the building.
    provided: RefCell<Vec<MultiPolygon>>,
    /// The scenario's own, or else that of the first map that was read.
    pub origin: Cell<Option<[f64; 2]>>,
    warnings: RefCell<Vec<Mistake>>,
}

impl Files {
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.into(),
            cell_size: super::profile::CELL_SIZE,
            plans: RefCell::default(),
            provided: RefCell::default(),
            origin: Cell::default(),
            warnings: RefCell::default(),
        }
    }

    /// What was repaired or left out in them.
    pub fn warnings(self) -> Vec<Mistake> {
        self.warnings.into_inner()
    }

    /// Keeps a region as it is, and returns the shape that stands for it.
    pub fn provide(&self, region: &MultiPolygon) -> toml_edit::Value {
        let mut provided = self.provided.borrow_mut();
        provided.push(region.clone());
        crate::toml_text::inline([("file", format!("{PROVIDED}{}", provided.len() - 1).into())])
    }

    pub fn warn_of(&self, mistake: Mistake) {
        self.warnings.borrow_mut().push(mistake);
    }

    /// The region of `shape`, whose `file` is `name`.
    pub fn region(&self, name: &str, shape: &Shape, key: &Key) -> Checked<MultiPolygon> {
        let index = name.strip_prefix(PROVIDED).and_then(|it| it.parse::<usize>().ok());
        if let Some(region) = index.and_then(|it| self.provided.borrow().get(it).cloned()) {
            return Ok(region);
        }
        let plan = self.plan(name, self.options(shape, key)?, &key.field("file"))?;
        Ok(match (shape.part.unwrap_or(Part::Floor), &plan.rooms) {
            (Part::Rooms, Some(rooms)) => rooms.clone(),
            (Part::Floor | Part::Rooms, _) => plan.walkable.clone(),
            (Part::Exits, _) if plan.exits.is_empty() => {
                return Err(key.field("part").mistake(format!("`{name}` has no exits")));
            }
            (Part::Exits, _) => super::outline::union(
                &Vec::from_iter(plan.exits.iter().map(|exit| exit.region.clone())),
                key,
            )?,
        })
    }

    pub fn well_known_text(&self, text: &str, key: &Key) -> Checked<MultiPolygon> {
        let plan = import::wkt::inline(text).map_err(|error| key.blame(error))?;
        self.warn(&plan.notes, key);
        Ok(plan.walkable)
    }

    pub fn positions(&self, name: &str, floor: &str, key: &Key) -> Checked<Positions> {
        let read = import::positions::read(&self.folder.join(name), floor)
            .map_err(|error| key.blame(error))?;
        self.warn(&read.notes, key);
        let (points, lines) = read.points.into_iter().unzip();
        Ok(Positions { points, lines, file: name.to_owned() })
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// The rows of an arrival profile: each time, and how many come from then to the next.
    pub fn arrivals(&self, name: &str, key: &Key) -> Checked<Vec<[f64; 2]>> {
        import::arrivals::read(&self.folder.join(name)).map_err(|error| key.blame(error))
    }

    fn options(&self, shape: &Shape, key: &Key) -> Checked<Options> {
        let scale = scale(&shape.unit, shape.scale, key)?;
        let only = [&shape.layers[..], &shape.colors].concat();
        if !only.is_empty() && !shape.walls.is_empty() {
            return Err(key
                .field("walls")
                .mistake("cannot go with `layers` or `colors`, which give just what is drawn"));
        }
        let tolerance =
            shape.tolerance.map(|it| key.field("tolerance").whole(it, 0..=255)).transpose()?;
        Ok(Options {
            scale,
            cell_size: self.cell_size,
            walls: shape.walls.to_vec(),
            floor: shape.floor.clone(),
            origin: self.origin.get(),
            only,
            tolerance: tolerance.map(|it| it as u8),
            ..Options::default()
        })
    }

    fn plan(&self, name: &str, options: Options, key: &Key) -> Checked<Rc<Plan>> {
        if let Some((.., plan)) =
            self.plans.borrow().iter().find(|it| it.0 == name && it.1 == options)
        {
            return Ok(plan.clone());
        }
        let plan = Rc::new(
            import::read(&self.folder.join(name), &options).map_err(|error| key.blame(error))?,
        );
        self.warn(&plan.notes, key);
        self.origin
            .set(self.origin.get().or(plan.georeference.map(|it| [it.longitude, it.latitude])));
        self.plans.borrow_mut().push((name.to_owned(), options, plan.clone()));
        Ok(plan)
    }

    fn warn(&self, notes: &Notes, key: &Key) {
        let mut warnings = self.warnings.borrow_mut();
        for (kind, text) in notes.iter().filter(|(kind, _)| kind.is_about_the_floor()) {
            let cause = kind.label(text);
            if !warnings.iter().any(|it| it.key == *key && it.cause == cause) {
                warnings.push(key.mistake(cause));
            }
        }
    }
}

/// The meters per unit that one of the keys `unit` and `scale` gives.
pub fn scale(unit: &Option<String>, scale: Option<f64>, key: &Key) -> Checked<Option<f64>> {
    match (unit, scale) {
        (Some(_), Some(_)) => {
            Err(key.field("scale").mistake("cannot go with `unit`; give one of them"))
        }
        (Some(unit), None) => {
            units::meters(unit).map(Some).map_err(|it| key.field("unit").blame(it))
        }
        (None, scale) => {
            scale.map(units::check_scale).transpose().map_err(|it| key.field("scale").blame(it))
        }
    }
}
