//! The plans and tables that a scenario refers to. Each plan is read once.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use geo::MultiPolygon;

use super::format::{Part, Shape};
use super::mistake::{Checked, Key, Mistake};
use super::spec::Positions;
use crate::import::notes::Notes;
use crate::import::{self, Options, Plan, units};

pub struct Files {
    folder: PathBuf,
    cell_size: f64,
    plans: RefCell<Vec<(String, Options, Rc<Plan>)>>,
    warnings: RefCell<Vec<Mistake>>,
}

impl Files {
    pub fn new(folder: &Path, cell_size: f64) -> Self {
        Self {
            folder: folder.into(),
            cell_size,
            plans: RefCell::default(),
            warnings: RefCell::default(),
        }
    }

    /// What was repaired or left out in them.
    pub fn warnings(self) -> Vec<Mistake> {
        self.warnings.into_inner()
    }

    /// The region of `shape`, whose `file` is `name`.
    pub fn region(&self, name: &str, shape: &Shape, key: &Key) -> Checked<MultiPolygon> {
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
        let scale = match (&shape.unit, shape.scale) {
            (Some(_), Some(_)) => {
                return Err(key.field("scale").mistake("cannot go with `unit`; give one of them"));
            }
            (Some(unit), None) => {
                Some(units::meters(unit).map_err(|it| key.field("unit").blame(it))?)
            }
            (None, scale) => scale
                .map(units::check_scale)
                .transpose()
                .map_err(|it| key.field("scale").blame(it))?,
        };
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
            exits: Vec::new(),
            only,
            tolerance: tolerance.map(|it| it as u8),
            finds_openings: false,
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
