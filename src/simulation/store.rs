//! Fills the store of a GPU engine with the tables of its world.

use crate::gpu::Buffers;
use crate::model::fields::store::{Sections, Store, words_of};
use crate::model::routing;
use crate::model::rules::TEMPERAMENT;
use crate::model::smoke::Air;
use crate::world::World;

/// Makes the store, with all in it that neither the planner nor the scheduler puts there.
pub fn fill_store(buffers: &mut Buffers, world: &World, slowness: &[u32]) -> Store {
    let World { journeys, gauges, .. } = world;
    let temperaments = if world.rules.uses(TEMPERAMENT) { &world.temperaments[..] } else { &[] };
    let (cell_blocks, block_floors) = world
        .blocks
        .as_ref()
        .map_or_else(Default::default, |it| (&it.of_cells[..], &it.floors[..]));
    let (plan, origins) = (&world.venues.plan, world.row_origins.as_deref().unwrap_or_default());
    let plots = world.patchwork.as_ref().map_or(&[][..], |it| &it.plots);
    let (air_samples_of, asets) = world
        .smoke
        .as_ref()
        .map_or_else(Default::default, |it| (&it.samples_of[..], &it.asets[..]));
    let sizes = Sections {
        air_samples_of: words_of(air_samples_of),
        air_samples: words_of(asets) * words_of(&[Air::default()]),
        asets: words_of(asets),
        stair_paces: words_of(&journeys.stair_paces),
        venues: words_of(&plan.venues),
        venue_queues: words_of(&plan.queues),
        spots: words_of(&plan.spots),
        row_origins: words_of(origins),
        plots: words_of(plots),
        flow_limits: words_of(&world.grid.property_table.limits),
        density_limits: words_of(&world.density_limits),
        cell_blocks: words_of(cell_blocks),
        block_floors: words_of(block_floors),
        troughs: world.trough_words as u32,
        legs: words_of(&journeys.legs),
        sources: words_of(&journeys.sources),
        source_cells: words_of(&journeys.source_cells),
        first_marks: words_of(&gauges.first_mark),
        marks: words_of(&gauges.marks),
        temperaments: words_of(temperaments),
        walls: world.arena.as_ref().map_or(0, |it| 4 * it.most_wall_items as u32),
        ..routing::gpu::sections(world.problem())
    };
    let store = Store::new(buffers, sizes);
    let at = store.starts;
    store.write(at.slowness, slowness);
    store.write(at.air_samples_of, air_samples_of);
    store.write(at.asets, asets);
    store.write(at.flow_limits, &world.grid.property_table.limits);
    store.write(at.density_limits, &world.density_limits);
    store.write(at.cell_blocks, cell_blocks);
    store.write(at.block_floors, block_floors);
    store.write(at.legs, &journeys.legs);
    store.write(at.sources, &journeys.sources);
    store.write(at.source_cells, &journeys.source_cells);
    store.write(at.stair_paces, &journeys.stair_paces);
    store.write(at.venues, &plan.venues);
    store.write(at.venue_queues, &plan.queues);
    store.write(at.spots, &plan.spots);
    store.write(at.row_origins, origins);
    store.write(at.plots, plots);
    store.write(at.first_marks, &gauges.first_mark);
    store.write(at.marks, &gauges.marks);
    store.write(at.temperaments, temperaments);
    store
}
