//! What each kind of occupant can do.

use crate::model::grid::CellProperties;

crate::gpu::shared_struct! {
    /// A row of the table of occupant types.
    #[derive(Eq, Hash)]
    pub struct OccupantType {
        /// 1 if they can, and 0 if they need a ramp.
        pub takes_stairs: u32,
        /// Their column in the table of restrictions.
        pub column: u32,
    }
}

/// The row of those who can go anywhere.
pub const USUAL_TYPE: usize = 0;

impl OccupantType {
    pub const USUAL: Self = Self { takes_stairs: 1, column: 0 };

    /// Whether their routes may lead over a cell.
    pub fn may_use(&self, cell: &CellProperties) -> bool {
        self.takes_stairs != 0 || cell.is_stair == 0
    }
}
