//! Cells, and the directions between them. Twin of `grid/cell.wgsl`.

use glam::IVec2;

use super::{CROSS, DIAGONAL, STAY, STRAIGHT};

crate::gpu::shared_word! {
    /// A cell's index, row by row from the lower left.
    pub struct Cell(pub u32);
}

impl Cell {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

crate::gpu::shared_word! {
    /// One of the nine cells around and including a person's own, row by row from the lower left.
    pub struct Direction(pub u32);
}

impl Direction {
    pub const STAY: Self = Self(STAY);
    pub const CROSS: Self = Self(CROSS);

    pub fn of(offset: IVec2) -> Self {
        Self((3 * (offset.y + 1) + offset.x + 1) as u32)
    }

    /// The nearest of the eight to a vector, or [`Self::STAY`] for none. 5/12 is tan 22.6°.
    pub fn toward(vector: IVec2) -> Self {
        let size = vector.abs();
        let counts = (12 * size).cmpge(5 * IVec2::new(size.y, size.x));
        Self::of(IVec2::select(counts, vector.signum(), IVec2::ZERO))
    }

    /// The directions whose bits are set.
    pub fn among(bits: u32) -> impl Iterator<Item = Self> {
        crate::model::math::ones(bits).map(Self)
    }

    pub fn offset(self) -> IVec2 {
        IVec2::new((self.0 % 3) as i32, (self.0 / 3) as i32) - 1
    }

    pub fn bit(self) -> u32 {
        1 << self.0
    }

    pub fn opposite(self) -> Self {
        if self == Self::CROSS { self } else { Self(8 - self.0) }
    }

    /// For a direction other than [`Self::STAY`].
    pub fn is_diagonal(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// A bit for each of the two diagonal directions beside a straight one. [`Self::CROSS`] has none.
    pub fn flanks(self) -> u32 {
        const FLANKS: [u32; 10] = [0, 0o005, 0, 0o101, 0, 0o404, 0, 0o500, 0, 0];
        FLANKS[self.0 as usize]
    }

    pub fn length(self) -> u32 {
        if self.is_diagonal() { DIAGONAL } else { STRAIGHT }
    }
}

/// The directions of the eight cells around.
pub const AROUND: [Direction; 8] = {
    use Direction as D;
    [D(0), D(1), D(2), D(3), D(5), D(6), D(7), D(8)]
};
