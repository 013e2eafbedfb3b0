//! Runs a simulation while its trajectories are written.

use super::trajectories::Trajectories;
use crate::error::Result;
use crate::model::time::Time;
use crate::simulation::Simulation;
use crate::simulation::engine::Progress;

/// Runs up to `until`. `on_progress` hears of every batch of ticks.
pub fn simulate(
    simulation: &mut Simulation,
    until: Time,
    trajectories: Option<Trajectories>,
    mut on_progress: impl FnMut(Progress),
) -> Result<()> {
    let mut advance_to = |simulation: &mut Simulation, goal| -> Result<()> {
        while simulation.advance(goal)? {
            on_progress(simulation.progress);
        }
        Ok(())
    };
    if let Some(mut trajectories) = trajectories {
        while trajectories.next_time() <= until {
            while trajectories.follow(simulation)?
                && simulation.ticks_until(trajectories.next_time()) > 0
            {
                advance_to(simulation, simulation.progress.now + simulation.world.rules.tick)?;
            }
            advance_to(simulation, trajectories.next_time())?;
            if simulation.is_finished() && simulation.progress.now < trajectories.next_time() {
                break;
            }
            trajectories.write_frame(simulation)?;
        }
        trajectories.finish()?;
    }
    advance_to(simulation, until)
}
