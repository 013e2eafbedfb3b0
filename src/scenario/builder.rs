//! Builds a scenario in code.

use toml::{Table, Value};

use super::Scenario;
use super::source::Source;
use crate::error::Result;

/// A region of the plan, in meters. It is not checked until [`ScenarioBuilder::build`].
#[derive(Clone, Debug)]
pub struct Shape(Value);

impl Shape {
    /// The rectangle between two opposite corners.
    pub fn rect(x0: f64, y0: f64, x1: f64, y1: f64) -> Self {
        Self(table([("rect", vec![x0, y0, x1, y1].into())]))
    }

    /// The circle around `x`, `y`.
    pub fn circle(x: f64, y: f64, radius: f64) -> Self {
        Self(table([("circle", vec![x, y, radius].into())]))
    }

    /// The polygon with these corners, in order.
    pub fn polygon(corners: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self(table([("polygon", corners.into_iter().map(Vec::from).collect::<Vec<_>>().into())]))
    }
}

/// Puts together a scenario of one floor. [`Scenario::set`] reaches every other key.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ScenarioBuilder {
    walkable: Vec<Value>,
    obstacles: Vec<Value>,
    exits: Vec<Value>,
    crowds: Vec<Value>,
}

impl ScenarioBuilder {
    /// Adds to the floor.
    pub fn walkable(mut self, shape: Shape) -> Self {
        self.walkable.push(shape.0);
        self
    }

    /// Cuts an obstacle out of the floor.
    pub fn obstacle(mut self, shape: Shape) -> Self {
        self.obstacles.push(shape.0);
        self
    }

    /// Adds an exit. A person who enters its area is out.
    pub fn exit(mut self, name: &str, area: Shape) -> Self {
        self.exits.push(table([("name", name.into()), ("area", area.0)]));
        self
    }

    /// Spreads `count` people over `area`.
    pub fn crowd(mut self, name: &str, area: Shape, count: u32) -> Self {
        self.crowds.push(table([("name", name.into()), ("area", area.0), ("count", count.into())]));
        self
    }

    /// Checks what was put together. It needs a walkable shape, an exit and a crowd.
    pub fn build(self) -> Result<Scenario> {
        let floor =
            table([("walkable", self.walkable.into()), ("obstacles", self.obstacles.into())]);
        let lists = [("floors", vec![floor]), ("exits", self.exits), ("crowds", self.crowds)];
        let document = Table::from_iter(lists.map(|(key, items)| (key.to_owned(), items.into())));
        Scenario::read(
            Source::new("scenario", document.to_string()),
            Default::default(),
            Vec::new(),
            &[],
        )
    }
}

fn table<const N: usize>(entries: [(&str, Value); N]) -> Value {
    Table::from_iter(entries.map(|(key, value)| (key.to_owned(), value))).into()
}
