//! The floors as cells: where they lie on the grid, their walls, and which cells a shape covers.

pub mod layout;
pub mod moves;
pub mod raster;
pub mod walls;

use layout::Layout;
use walls::Walls;

use crate::model::grid::Grid;
use crate::scenario::spec::Spec;

/// The building that things are put into.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub spec: &'a Spec,
    pub layout: &'a Layout,
    pub walls: &'a [Walls<'a>],
    pub grid: &'a Grid,
}
