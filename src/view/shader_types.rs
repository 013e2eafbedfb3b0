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

pub const fn packed([red, green, blue]: Color, alpha: u8) -> u32 {
    u32::from_le_bytes([red, green, blue, alpha])
}

crate::gpu::shared_struct! {
    /// Positions are in cells of the grid.
    pub struct Scene {
        /// In pixels.
        pub size: [f32; 2],
        /// The lower left corner of the picture, and that of the floor.
        pub origin: [f32; 2],
        pub corner: [f32; 2],
        /// Pixels per cell, and per point.
        pub scale: f32,
        pub point: f32,
        pub time: Time,
        /// Since the last frame, in the same unit.
        pub elapsed: f32,
        pub width: u32,
        pub people: u32,
        pub floor_start: Cell,
        pub floor_end: Cell,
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
    /// A person as they are drawn.
    pub struct Sprite {
        pub position: [f32; 2],
        /// Two signed halves.
        pub heading: u32,
        /// Red, green, blue, two bits for its kind, and six for its size.
        pub color: u32,
    }
}
