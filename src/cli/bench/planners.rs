//! Times the three ways to plan.

use indexmap::IndexMap;

use super::{Spread, seconds_for};
use crate::error::{Error, Result};
use crate::model::routing::gpu::Planner;
use crate::model::routing::gpu::full_sweeps::FullSweeps;
use crate::model::routing::{self, Problem};
use crate::simulation::Simulation;

/// The median time of each planner. The layers that it leaves have to be Dijkstra's.
pub fn time(simulation: &Simulation, repeats: u32) -> Result<IndexMap<&'static str, f64>> {
    let problem = Problem { awaited: None, has_slowness: false, ..simulation.world.problem() };
    let median = |plan: &dyn Fn() -> Result<()>| -> Result<f64> {
        let times: Vec<f64> = (0..repeats).map(|_| seconds_for(plan)).collect::<Result<_>>()?;
        Ok(Spread::of(times).median)
    };
    let expected = routing::cpu::plan(problem);
    let mut times = IndexMap::new();
    if let Some(gpu) = &simulation.device().gpu {
        let planner = Planner::alone(gpu, problem)?;
        let full_sweeps = FullSweeps::new(&planner)?;
        full_sweeps.warm_up()?;
        let plans: [(_, &dyn Fn() -> Result<()>); 2] =
            [("active_tiles", &|| planner.plan()), ("full_sweeps", &|| full_sweeps.plan())];
        for (name, plan) in plans {
            times.insert(name, median(plan)?);
            if planner.read()? != expected {
                let cause = format!("the path layers from {name} differ from Dijkstra's");
                return Err(Error::machine(cause));
            }
        }
    }
    let dijkstra = || {
        std::hint::black_box(routing::cpu::plan(problem));
        Ok(())
    };
    times.insert("dijkstra", median(&dijkstra)?);
    Ok(times)
}
