//! The constants and structs that the shaders in `shaders/view/` share with the host.

use super::look::{Coloring, Overlay};
use crate::model::grid::Cell;
use crate::model::time::Time;
use crate::output::palette::Color;

pub const OUTSIDE: Color = [12, 15, 20];
pub const FLOOR: Color = [35, 42, 53];
pub const WALL: Color = [150, 162, 180];

crate::gpu::shared_constants! {
    const OUTSIDE_COLOR: u32 = packed(OUTSIDE, 255);
    const FLOOR_COLOR: u32 = packed(FLOOR, 255);
    const WALL_COLOR: u32 = packed(WALL, 255);
    /// The colors in a palette.
    pub const SHADES: u32 = 256;
    /// The radius in pixels from which a person is a disc.
    pub const LEAST_DISC: u32 = 2;
    /// The people in an instance, a triangle each. Instances of three vertices would leave most
    /// of a GPU's lanes idle.
    pub const SQUAD: u32 = 256;
    /// The directions that an arrow can have, and the greatest distance, in the path overlay.
    pub const BEARINGS: u32 = 240;
    pub const FARTHEST: u32 = 0xffff;
    const BY_SPEED: u32 = Coloring::Speed as u32;
    const BY_WAITING: u32 = Coloring::Waiting as u32;
    /// Where among its features a shader finds its overlay.
    pub const OVERLAY_SHIFT: u32 = 16;
    /// Further features: an underlay, and people who are large enough for a head.
    pub const UNDERLAY: u32 = 1 << 30;
    pub const CLOSE_UP: u32 = 1 << 31;
    /// The sheets of smoke above each floor.
    pub const HAZE_SHEETS: u32 = 3;
    /// The elevation of a [`Footing`] is counted in this many parts of a cell.
    pub const ELEVATION_PARTS: u32 = 16;
    const SHOW_NOTHING: u32 = Overlay::None as u32;
    const SHOW_ROUTE: u32 = Overlay::Path as u32;
    const SHOW_OCCUPANCY: u32 = Overlay::Occupancy as u32;
    const SHOW_HAZARDS: u32 = Overlay::Hazards as u32;
    const SHOW_BOTTLENECKS: u32 = Overlay::Bottlenecks as u32;
    const SHOW_SERVICE: u32 = Overlay::Service as u32;
    const SHOW_ENTROPY: u32 = Overlay::Entropy as u32;
    const SHOW_SURPRISE: u32 = Overlay::Surprise as u32;
    const SHOW_BLEND: u32 = Overlay::Blend as u32;
    const SHOW_SMOKE: u32 = Overlay::Smoke as u32;
}

crate::gpu::shared_floats! {
    /// In cells: how large a person of the layered model is drawn, and how far off the middle of a
    /// cell at most.
    pub const RADIUS: f32 = 0.44;
    pub const SCATTER: f32 = 0.3;
    /// In meters.
    pub const BODY_HEIGHT: f32 = 1.7;
}
pub const SHARED_FLOATS: &[(&str, f32)] = FLOATS;

pub const fn packed([red, green, blue]: Color, alpha: u8) -> u32 {
    u32::from_le_bytes([red, green, blue, alpha])
}

crate::gpu::shared_struct! {
    /// Positions are in cells of the plan.
    pub struct Scene {
        /// What is in the middle of the canvas; and the unit vectors to the right, upward and
        /// toward the viewer.
        pub center: [f32; 4],
        pub right: [f32; 4],
        pub up: [f32; 4],
        pub toward: [f32; 4],
        /// Times `(x, y, 1, 0)`, these give a position's place in the underlay, from 0 to 1.
        pub underlay_u: [f32; 4],
        pub underlay_v: [f32; 4],
        /// In pixels from the lower left: the whole picture, and the middle of the canvas.
        pub size: [f32; 2],
        pub middle: [f32; 2],
        pub underlay_floor: u32,
        /// The underlay's mip level at this scale.
        pub underlay_level: f32,
        /// By how much the depth falls with a cell toward the viewer.
        pub depth_scale: f32,
        /// What elevations are multiplied by.
        pub stretch: f32,
        /// Pixels per cell, and per point.
        pub scale: f32,
        pub point: f32,
        pub time: Time,
        /// Since the last frame, in the same unit.
        pub elapsed: f32,
        pub width: u32,
        pub people: u32,
        pub selected: u32,
        pub coloring: u32,
        /// What takes a value, as its buffer holds it, to a share of its palette.
        pub color_scale: f32,
        pub overlay_scale: f32,
        /// How opaque people are from afar, and the lines of walls.
        pub opacity: f32,
        pub wall_strength: f32,
        /// The cells between two arrows, and how many arrows make a row.
        pub arrow_stride: u32,
        pub arrow_columns: u32,
        /// The size of a cell in meters, and the largest radius in cells.
        pub cell_size: f32,
        pub radius: f32,
    }
}

crate::gpu::shared_struct! {
    /// Where a floor is drawn.
    pub struct Placing {
        /// Added to a position in its part of the grid, this gives that in the plan.
        pub to_plan: [f32; 2],
        /// Where floors lie side by side, how far it is moved.
        pub shift: [f32; 2],
        /// The lower left corner of its part of the grid, and its size.
        pub corner: [f32; 2],
        pub size: [f32; 2],
        pub first: Cell,
        pub end: Cell,
        pub elevation: f32,
        pub is_shown: u32,
    }
}

crate::gpu::shared_struct! {
    /// Where in a cell people are drawn.
    pub struct Footing {
        /// Four signed bytes: the least x and y off its middle that keep a person off the walls,
        /// and the most.
        pub room: u32,
        /// Its floor in the low byte, and above that its elevation.
        pub level: i32,
    }
}

crate::gpu::shared_struct! {
    /// A person as they are drawn.
    pub struct Sprite {
        pub position: [f32; 2],
        /// Its x and y, as two signed 16-bit numbers.
        pub heading: u32,
        /// Red, green, blue, two bits for its kind, and six for its size. It is 0 while they are
        /// out of view.
        pub color: u32,
        /// Where they are whichever floors are shown, and whether that is known.
        pub in_plan: [f32; 2],
        pub elevation: f32,
        pub is_placed: u32,
    }
}
