//! The steps that only some may take: through a gap that is too narrow for their bodies, or through an exit, a
//! door or a stair that their type does not use.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexSet;

use super::doors::steps_through;
use crate::geometry::gaps::Gap;
use crate::model::grid::{Cell, Direction, Grid};
use crate::scenario::spec::{Occupant, Portal, Spec};
use crate::world::openings::narrow;
use crate::world::site::layout::Layout;
use crate::world::site::moves::{Flight, Moves};
use crate::world::site::raster;

/// What the columns of the grid's table of restrictions are for.
#[derive(Clone)]
pub struct Restrictions {
    /// The widths of the gaps that some fit through and others do not, in ascending order.
    widths: Vec<f64>,
    /// What each column bars, and how many of those gaps. The first bars nothing.
    columns: IndexSet<(Vec<Portal>, usize)>,
}

impl Restrictions {
    pub fn lay(
        spec: &Spec,
        layout: &Layout,
        gaps: &[Vec<Gap>],
        exit_cells: &[Vec<Cell>],
        flights: &[Flight],
        grid: &mut Grid,
    ) -> Self {
        let occupants = || spec.crowds.iter().flat_map(|crowd| &crowd.mix);
        let needs = |it: &Occupant| narrow::all_needs(spec, &it.radius);
        let disputed = narrow::least_width(spec)..occupants().flat_map(needs).fold(0.0, f64::max);
        let mut narrow = Vec::new();
        for (frame, gaps) in layout.floors.iter().zip(gaps) {
            let gaps = gaps.iter().filter(|it| disputed.contains(&it.width()));
            narrow.extend(gaps.map(|it| (it.width(), raster::steps_across(frame, it.ends, grid))));
        }
        narrow.retain(|(_, steps)| !steps.is_empty());
        narrow.sort_by(|a, b| a.0.total_cmp(&b.0));

        let widths = narrow.iter().map(|it| it.0).collect();
        let mut all = Self { widths, columns: IndexSet::from([(Vec::new(), 0)]) };
        for (occupant, need) in
            occupants().flat_map(|it| needs(it).into_iter().map(move |need| (it, need)))
        {
            all.columns.extend(all.keys(occupant, need));
        }
        let mut rows: BTreeMap<Cell, Vec<u32>> = BTreeMap::new();
        for (column, (portals, gaps)) in all.columns.iter().enumerate() {
            let through = portals.iter().flat_map(|&portal| match portal {
                // Whoever is on a stair can leave it.
                Portal::Stair(index) => flights[index].ways_on(),
                _ => both_ways(steps_through(portal, spec, layout, exit_cells, grid), grid),
            });
            for (cell, way) in through.chain(narrow[..*gaps].iter().flat_map(|it| it.1.clone())) {
                rows.entry(cell).or_insert_with(|| vec![0; all.columns.len()])[column] |= way.bit();
            }
        }
        let mut table = IndexSet::from([vec![0; all.columns.len()]]);
        for (cell, row) in rows {
            let start = table.insert_full(row).0 * all.columns.len();
            grid.edit(cell, |it| it.restriction = start as u32);
        }
        if table.len() > 1 {
            Arc::make_mut(&mut grid.property_table).restrictions =
                table.into_iter().flatten().collect();
        }
        all
    }

    fn keys(&self, occupant: &Occupant, need: f64) -> [(Vec<Portal>, usize); 2] {
        let gaps = self.widths.partition_point(|&width| width < need);
        let unknown = [&occupant.barred_from[..], &occupant.unaware_of].concat();
        [(unknown, gaps), (occupant.barred_from.clone(), gaps)]
    }

    /// The columns of someone who needs gaps of so many meters: for the ways that they know, and for all that
    /// they can use.
    pub fn columns_of(&self, occupant: &Occupant, need: f64) -> [u32; 2] {
        if self.columns.len() == 1 {
            return [0; 2];
        }
        self.keys(occupant, need).map(|key| self.columns.get_index_of(&key).unwrap_or(0) as u32)
    }
}

fn both_ways(moves: Moves, grid: &Grid) -> Moves {
    let with_reverse = |(cell, way): (Cell, Direction)| {
        [(cell, way), (grid.destination(cell, way), way.opposite())]
    };
    moves.into_iter().flat_map(with_reverse).collect()
}
