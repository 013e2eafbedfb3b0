//! The keys of shapes.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::scenario::reading::{List, Words, table};

table! {
    "a shape such as { rect = [x0, y0, x1, y1] }",
    pub struct Shape {
        /// `[x0, y0, x1, y1]`: two opposite corners.
        pub rect: Option<[f64; 4]>,
        /// Its corners, in order.
        pub polygon: Option<Vec<[f64; 2]>>,
        /// `[x, y, radius]`.
        pub circle: Option<[f64; 3]>,
        /// A path, which needs a `width`.
        pub line: Option<Vec<[f64; 2]>>,
        /// `[x, y, radius, from, to]` with angles in degrees. It needs a `width`.
        pub arc: Option<[f64; 5]>,
        /// Polygons in well-known text.
        pub wkt: Option<String>,
        /// A plan, of any kind that `throng import` reads. The path is relative to the scenario.
        pub file: Option<String>,
        /// Which floor of an IFC model. By default, the ground floor.
        pub floor: Option<String>,
        /// Which part of the plan.
        pub part: Option<Part>,
        /// The file's unit: m, dm, cm, mm, in, ft or us-ft.
        pub unit: Option<String>,
        /// Meters per unit, pixel or map cell of the file.
        pub scale: Option<f64>,
        /// The layers or colors of the plan's walls.
        #[serde(default)]
        pub walls: Words,
        /// Gives just what is drawn on these layers of a DXF file.
        #[serde(default)]
        pub layers: Words,
        /// Gives just what has these colors in a picture.
        #[serde(default)]
        pub colors: Words,
        /// From 0 to 255: by how much red, green or blue may differ from a color.
        pub tolerance: Option<f64>,
        /// Shapes that count as one.
        pub group: Option<List<Shape>>,
        /// The name of an entry of `shapes`.
        pub shape: Option<String>,
        /// The width of a line or an arc, in meters.
        pub width: Option<f64>,
        /// Shapes that are cut out of it.
        #[serde(default)]
        pub except: List<Shape>,
        /// Makes copies.
        #[serde(default)]
        pub repeat: List<Repeat>,
    }
}

table! {
    "a repeat such as { count = 5, step = [2, 0] }",
    pub struct Repeat {
        /// How many, with the original.
        pub count: Option<f64>,
        /// Two points of the line to reflect it in.
        pub mirror: Option<[[f64; 2]; 2]>,
        /// `[dx, dy]` from each copy to the next.
        pub step: Option<[f64; 2]>,
        /// The point to turn it about.
        pub around: Option<[f64; 2]>,
        /// The degrees from each copy to the next.
        pub turn: Option<f64>,
        /// The degrees by which the first is turned.
        pub start: Option<f64>,
        /// By how much the radius grows from each copy to the next.
        pub outward: Option<f64>,
    }
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    /// All that is walkable.
    Floor,
    /// The floor within the outer walls.
    Rooms,
    /// All exits that the plan has.
    Exits,
}

impl Shape {
    /// One of its keys that say how to read a file.
    pub fn key_for_files(&self) -> Option<&'static str> {
        let given = [
            ("floor", self.floor.is_some()),
            ("part", self.part.is_some()),
            ("unit", self.unit.is_some()),
            ("scale", self.scale.is_some()),
            ("walls", !self.walls.is_empty()),
            ("layers", !self.layers.is_empty()),
            ("colors", !self.colors.is_empty()),
            ("tolerance", self.tolerance.is_some()),
        ];
        given.into_iter().find_map(|(key, is_given)| is_given.then_some(key))
    }
}
