//! The buffers that a frame is drawn from.

use bytemuck::Zeroable;

use super::Stamps;
use crate::error::Result;
use crate::gpu::{Buffers, Gpu};
use crate::model::time::Time;
use crate::simulation::Simulation;
use crate::view::look::Overlay;
use crate::view::shader_types::{Footing, Placing, SHADES, SQUAD, Scene, Sprite};
use crate::world::World;

/// The engine's buffers that shaders read.
const STATE: [&str; 5] = ["people", "tracks", "patches", "occupancy", "troughs"];

pub struct Feed {
    pub buffers: Buffers,
}

impl Feed {
    pub fn new(gpu: &Gpu, world: &World, footings: &[Footing]) -> Self {
        let mut buffers = Buffers::new(gpu);
        buffers.single("scene", Scene::zeroed());
        buffers.zeroed::<u32>("palette", 2 * SHADES as usize);
        buffers.zeroed::<Placing>("placings", world.layout.floors.len());
        buffers.filled("footings", footings);
        for name in STATE.into_iter().chain(["kinds", "route", "bodies", "extinction"]) {
            buffers.zeroed::<u32>(name, 0);
        }
        if let Some(patchwork) = &world.patchwork {
            buffers.single("map_rules", patchwork.rules);
            buffers.filled("patch_rows", &patchwork.rows);
        }
        let mut feed = Self { buffers };
        feed.forget_sprites(world);
        feed
    }

    /// Resets the sprites, so that nobody glides from where they were last drawn.
    pub fn forget_sprites(&mut self, world: &World) {
        self.buffers
            .zeroed::<Sprite>("sprites", world.people.len().next_multiple_of(SQUAD as usize));
    }

    /// Takes an engine's own buffers if it runs on the GPU that draws, and else copies what has
    /// changed and is on show.
    pub fn follow(
        &mut self,
        simulation: &Simulation,
        overlay: Overlay,
        stamps: &mut Stamps,
    ) -> Result<()> {
        let (engine, buffers) = (&simulation.engine, &mut self.buffers);
        if overlay == Overlay::Smoke && stamps.renew("smoke", [simulation.scheduler.revision, 0, 0])
        {
            let air = engine.air();
            let cells = air.samples_of.iter().map(|&it| air.samples[it as usize].extinction);
            buffers.keep("extinction", &Vec::from_iter(cells.chain([0])));
        }
        if let Some(own) = engine.buffers().filter(|own| own.gpu() == buffers.gpu()) {
            buffers.share(own, &STATE);
            buffers.share(own, simulation.world.arena.as_ref().map_or(&[], |_| &["bodies"]));
            return Ok(());
        }
        let (now, revision) = (simulation.progress.now.0, simulation.scheduler.revision);
        if stamps.renew("people", [now, revision, 0]) {
            buffers.keep("people", &engine.people()?);
            buffers.keep("bodies", &engine.bodies()?);
        }
        if stamps.renew("maps", [now / Time::SECOND.0, 0, 0]) {
            let maps = engine.maps()?;
            buffers.keep("tracks", &maps.tracks);
            buffers.keep("patches", &maps.patches);
        }
        if overlay == Overlay::Occupancy && stamps.renew("occupancy", [now, 0, 0]) {
            buffers.keep("occupancy", &engine.occupancy()?);
        }
        if [Overlay::Hazards, Overlay::Bottlenecks].contains(&overlay)
            && stamps.renew("troughs", [revision, 0, 0])
        {
            buffers.keep("troughs", &engine.troughs()?);
        }
        Ok(())
    }
}
