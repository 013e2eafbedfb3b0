//! How large an input may be. Each limit is checked before the memory behind it is allocated.
//!
//! The limits on cells and people keep every buffer within [`BINDING_BYTES`].

use crate::error::{Error, Result};

/// What any GPU can bind as one buffer.
pub const BINDING_BYTES: u64 = 128 << 20;
/// Cells on all floors together, counting each floor's whole bounding box.
pub const CELLS: u64 = 16_000_000;
/// Cells along one side of the grid.
pub const CELLS_PER_SIDE: u64 = 100_000;
/// Cells in all path layers together: 1 GiB.
pub const PATH_CELLS: u64 = 1 << 28;
pub const PEOPLE: u32 = 2_000_000;
pub const FLOORS: usize = 256;
pub const CROWDS: usize = 10_000;
pub const EXITS: usize = 4096;
pub const LINES: usize = 10_000;
pub const AREAS: usize = 10_000;
/// Outlines that one area may be made of, after repeats.
pub const OUTLINES: u64 = 100_000;
/// Corners of those outlines.
pub const CORNERS: u64 = 4_000_000;
/// Depth of shapes within shapes.
pub const NESTING: usize = 16;
pub const FILE_BYTES: u64 = 64 << 20;
/// Distance of a coordinate from zero, in meters. Map coordinates reach about 3 × 10⁷.
pub const COORDINATE: f64 = 1e9;
/// Width or height of an area, in meters. Wider ones would be cut with too little precision.
pub const EXTENT: f64 = 50_000.0;
/// Any time in a scenario, in seconds: one day.
pub const SECONDS: f64 = 86_400.0;
/// The slowest and the fastest that anyone walks, in m/s.
pub const SPEEDS: [f64; 2] = [0.05, 10.0];
/// Length of all outlines of one area, in cells.
pub const OUTLINE_CELLS: f64 = 50e6;
/// Hazards at any one time, and in one scenario.
pub const HAZARDS: usize = 256;
pub const DOORS: usize = 10_000;
pub const WAYPOINTS: usize = 256;
pub const SOURCES: usize = 10_000;
/// After repeats.
pub const SERVICES: usize = 256;
/// In one group of services. One thread loops over them all.
pub const SERVERS: u32 = 10_000;
pub const STAGES: usize = 64;
/// Visits to services and stages, of all people together.
pub const VISITS: usize = 3_000_000;
/// Types of occupants in a scenario, and in one mix.
pub const OCCUPANTS: usize = 256;
pub const REFUGES: usize = 1024;
pub const CRITERIA: usize = 1024;
/// Stops on one journey, in all its branches.
pub const STOPS: usize = 256;
/// Legs of all people's journeys together.
pub const LEGS: usize = 8_000_000;
pub const GROUP: u32 = 32;
/// Only this many are watched: the ones that the most routes pass.
pub const BOTTLENECKS: usize = 512;
/// The cells of a source or around a bottleneck that are used. One thread may loop over them all.
pub const LOOP_CELLS: usize = 50_000;
/// Cells of the maps.
pub const MAP_CELLS: u64 = 800_000;
/// These keep a filtered histogram within 32 bits: the grid cells along a map cell, and seconds.
pub const MAP_CELL: u32 = 64;
pub const MAP_MEMORY: f64 = 60.0;
pub const ACTIONS: usize = 10_000;
/// Stairs and ramps together, after repeats.
pub const STAIRS: usize = 4096;
pub const STAIR_CORNERS: usize = 100;
pub const ZONES: usize = 1024;
/// Pixels of a picture.
pub const PIXELS: u64 = 64_000_000;
/// Entities of a DXF file, on all layers, once its blocks are expanded.
pub const ENTITIES: u64 = 2_000_000;
/// People who steer, the meters that their floors may span, the points of all their routes, and the
/// items in the lists of walls.
pub const BODIES: u32 = 800_000;
pub const STEERING_EXTENT: f64 = 8000.0;
pub const NODES: usize = 4_000_000;
pub const WALL_ITEMS: usize = 8_000_000;
/// Seeds in one batch.
pub const RUNS: u64 = 100_000;
/// Cases of a study. Its runs in all are limited as those of a batch are.
pub const CASES: usize = 10_000;
/// Points of trajectories that are held in memory: 1.6 GB.
pub const POINTS: usize = 50_000_000;

/// Why a plan is too large, as a rule.
pub const WRONG_UNIT: &str = "coordinates are in meters; was this plan drawn in another unit, such as centimeters or millimeters?";

pub fn check_shapes(outlines: u64, corners: u64) -> Result<()> {
    if outlines > OUTLINES || corners > CORNERS {
        return Err(Error::input(format!(
            "too many shapes: the limit is {OUTLINES} outlines with {CORNERS} corners"
        )));
    }
    Ok(())
}
/// Items of `[[smoke]]`.
pub const SMOKE: usize = 1024;
/// Of an FDS case: its meshes and its slices, the values in a slice's frame, and its frames.
pub const SLICES: usize = 65_536;
pub const SLICE_VALUES: u64 = 64_000_000;
pub const FRAMES: u64 = 1_000_000;
/// People in a crowd who need help. Each has a path layer.
pub const HELPED: usize = 1024;
/// Of an IFC model: its size once unpacked, the triangles of its shapes, and the treads of its stairs.
pub const MODEL_BYTES: u64 = 256 << 20;
#[cfg(feature = "ifc")]
pub const TRIANGLES: usize = 10_000_000;
/// Also the lines on the layers of a drawing's stairs.
pub const TREADS: usize = 20_000;
