//! The keys of a building that is read from a model, or from drawings of its floors.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::scenario::reading::{List, Words, table};

table! {
    "a building, written under [building]",
    pub struct Building {
        /// An .ifc or .ifczip model, or a drawing. The path is relative to the scenario.
        pub file: Option<String>,
        /// The drawings of its floors, from the lowest up.
        #[serde(default)]
        pub floors: List<DrawnFloor>,
        /// The meters from one drawn floor to the next. By default, 3.5.
        pub story_height: Option<f64>,
        /// The unit of the drawings: m, dm, cm, mm, in, ft or us-ft.
        pub unit: Option<String>,
        /// Meters per unit or pixel of the drawings.
        pub scale: Option<f64>,
        /// The layers of the walls.
        #[serde(default)]
        pub walls: Words,
        /// The layers of the doors.
        #[serde(default)]
        pub doors: Words,
        /// The layers of the stairs.
        #[serde(default)]
        pub stairs: Words,
        /// The layers of the rooms' outlines and names.
        #[serde(default)]
        pub rooms: Words,
        /// The layers of the exits. Without any, the outer doors of the ground floor are the exits.
        #[serde(default)]
        pub exits: Words,
        /// How many people there are in all. By default, as many as the load factors give.
        pub people: Option<f64>,
        /// The m² for each person, by a use such as `office`, or by the name of rooms. `inf` is nobody.
        #[serde(default)]
        pub load_factors: IndexMap<String, f64>,
        /// Whether a model's furniture is in the way, as it is by default.
        pub furniture: Option<bool>,
        /// The meters that its frame takes off a door's opening. By default, 0.1.
        pub door_frame: Option<f64>,
        /// The names of floors, rooms, doors, stairs and exits to leave out.
        #[serde(default)]
        pub skip: Words,
    }
}

table! {
    "a floor such as { file = \"level-1.dxf\" }",
    pub struct DrawnFloor {
        /// Without one it is numbered.
        pub name: Option<String>,
        /// Its drawing. By default, that of the building.
        pub file: Option<String>,
        /// Its height in meters. The floor that is nearest to 0 is the ground floor.
        pub elevation: Option<f64>,
        /// Only these layers of the drawing belong to it.
        #[serde(default)]
        pub layers: Words,
        /// `[x0, y0, x1, y1]` in meters: its part of the drawing. The lower left corners are laid on each other.
        pub region: Option<[f64; 4]>,
    }
}
