//! Writes the scenario of a run, as overrides of a built-in one.

use glam::DVec2;

use crate::geometry::heading;

/// A built-in scenario, and what is laid over it.
#[derive(Clone)]
pub struct Setup {
    pub name: &'static str,
    /// In place of that one.
    pub text: Option<String>,
    pub overrides: Vec<(String, String)>,
    pub until: f64,
    /// By so many degrees the whole scenario is turned.
    pub turned: f64,
}

pub fn setup(name: &'static str) -> Setup {
    Setup { name, text: None, overrides: Vec::new(), until: f64::INFINITY, turned: 0.0 }
}

pub fn written(text: impl Into<String>) -> Setup {
    Setup { text: Some(text.into()), ..setup("") }
}

impl Setup {
    pub fn with(mut self, key: &str, value: impl ToString) -> Self {
        self.overrides.push((key.to_owned(), value.to_string()));
        self
    }

    pub fn turned(self, turned: f64) -> Self {
        Self { turned, ..self }
    }

    pub fn until(self, until: f64) -> Self {
        Self { until, ..self }
    }
}

/// Writes places that are turned about the origin by so many degrees.
#[derive(Clone, Copy)]
pub struct Turned(pub f64);

impl Turned {
    pub fn point(self, x: f64, y: f64) -> String {
        format!("{:.4?}", heading(self.0).rotate(DVec2::new(x, y)).to_array())
    }

    pub fn polygon(self, corners: &[DVec2]) -> String {
        format!(
            "{{ polygon = [{}] }}",
            Vec::from_iter(corners.iter().map(|it| self.point(it.x, it.y))).join(", ")
        )
    }

    pub fn rect(self, [x0, y0, x1, y1]: [f64; 4]) -> String {
        self.polygon(&[(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(DVec2::from))
    }

    pub fn rects<const N: usize>(self, rects: [[f64; 4]; N]) -> String {
        format!("[{}]", rects.map(|it| self.rect(it)).join(", "))
    }

    /// A line across the x axis, that reaches so far to each side.
    pub fn line(self, x: f64, reach: f64, more: &str) -> String {
        format!("{{ {more} from = {}, to = {} }}", self.point(x, -reach), self.point(x, reach))
    }
}
