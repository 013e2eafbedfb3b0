//! The host side of the kernels in `shaders/steering/`.

use bytemuck::Zeroable;
use wgpu::ComputePass;

use super::index::{Index, Neighbor};
use super::{Bodies, CHUNK, FLOATS, Node, SHARED, Steering};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader, items};
use crate::model::agents::gpu::{DispatchArgs, threads};
use crate::model::rules::{LIFTS, LINKS, Rules, SOURCES};
use crate::model::shader;

macro_rules! steering_shader {
    ($($part:tt),*) => {
        Shader { floats: FLOATS, own_constants: SHARED, ..shader!($($part),*, "steering/body") }
    };
}

macro_rules! phase {
    ($name:literal $(, $part:literal)*) => {
        steering_shader!($name, "common/tick", "steering/phase", "steering/walls" $(, $part)*)
    };
}

/// In the order of [`Job`].
pub const SHADERS: [Shader; 16] = [
    steering_shader!("steering/count", "steering/index", "agents/agenda"),
    steering_shader!("steering/total", "steering/index"),
    steering_shader!("steering/scan", "steering/index"),
    steering_shader!("steering/offset", "steering/index"),
    steering_shader!("steering/scatter", "steering/index"),
    steering_shader!("steering/order", "steering/index"),
    phase!("steering/summon", "steering/own_goals"),
    phase!(
        "steering/plan",
        "steering/summons",
        "layered/company",
        "layered/course",
        "layered/layers",
        "steering/own_goals",
        "steering/sway"
    ),
    phase!("steering/perceive", "steering/summons", "steering/nearest"),
    phase!("steering/predict", "steering/summons"),
    phase!(
        "steering/react",
        "steering/nearest",
        "steering/contact",
        "steering/feelers",
        "steering/crowd"
    ),
    phase!("steering/stride", "agents/chance", "layered/flow_limits"),
    phase!("steering/admit"),
    phase!("steering/arrive", "agents/agenda", "agents/chance", "layered/flow_limits"),
    shader!("steering/wipe"),
    shader!("steering/stamp"),
];

#[derive(Clone, Copy)]
pub enum Job {
    Count,
    Total,
    Scan,
    Offset,
    Scatter,
    Order,
    Summon,
    Plan,
    Perceive,
    Predict,
    React,
    Stride,
    Admit,
    Arrive,
    Wipe,
    Stamp,
}

pub struct Kernels {
    kernels: Vec<Kernel>,
    rules: Rules,
    steering: Steering,
    turn_dispatch: wgpu::Buffer,
    summons_dispatch: wgpu::Buffer,
    /// Only the host writes them, so it keeps them too.
    ways: Vec<Node>,
}

impl Kernels {
    /// Puts the bodies on the device, beside the state of the people in `buffers`.
    pub fn new(
        buffers: &mut Buffers,
        rules: Rules,
        steering: Steering,
        bodies: Bodies,
    ) -> Result<Self> {
        let (people, chunks) = (bodies.bodies.len(), chunks_for(&steering) as usize);
        buffers.single("steering", steering);
        buffers.filled("bodies", &bodies.bodies);
        buffers.filled("sights", &bodies.sights);
        buffers.filled("ways", &bodies.ways);
        buffers.zeroed::<u32>("counts", chunks * CHUNK as usize);
        buffers.zeroed::<u32>("buckets", chunks * CHUNK as usize);
        buffers.zeroed::<u32>("chunks", chunks);
        buffers.zeroed::<[u32; 3]>("places", people);
        buffers.zeroed::<u32>("unordered", people);
        buffers.zeroed::<Neighbor>("neighbors", people);
        buffers.zeroed::<u32>("summons", people);
        buffers.single("summons_dispatch", DispatchArgs::zeroed());
        let kernel = |shader: &Shader| Kernel::new(&shader.with(rules.features), buffers);
        let kernels = SHADERS.iter().map(kernel).collect::<Result<_>>()?;
        let [turn_dispatch, summons_dispatch] =
            ["turn_dispatch", "summons_dispatch"].map(|name| buffers.get(name).clone());
        Ok(Self { kernels, rules, steering, turn_dispatch, summons_dispatch, ways: bodies.ways })
    }

    pub fn dispatch(&self, pass: &mut ComputePass, jobs: &[Job]) {
        for &job in jobs {
            let kernel = &self.kernels[job as usize];
            match job {
                Job::Count | Job::Scatter | Job::Order | Job::React | Job::Stamp => {
                    kernel.dispatch(pass, threads(self.rules.people))
                }
                Job::Total | Job::Offset => {
                    kernel.dispatch(pass, threads(chunks_for(&self.steering)))
                }
                Job::Scan => kernel.dispatch(pass, [1, 1, 1]),
                Job::Wipe => kernel.dispatch(pass, threads(self.rules.cells / 32)),
                Job::Admit if !self.rules.uses(SOURCES | LINKS | LIFTS) => {}
                Job::Plan | Job::Perceive | Job::Predict => {
                    kernel.dispatch_from(pass, &self.summons_dispatch)
                }
                _ => kernel.dispatch_from(pass, &self.turn_dispatch),
            }
        }
    }

    pub fn set_epoch(&self, buffers: &Buffers, epoch: u32) {
        buffers.write("steering", &[Steering { epoch, ..self.steering }]);
    }

    pub fn read_bodies(&self, buffers: &Buffers) -> Result<Bodies> {
        let [bodies, sights] = buffers.read_all(["bodies", "sights"])?;
        Ok(Bodies { bodies: items(bodies), sights: items(sights), ways: self.ways.clone() })
    }

    pub fn set_bodies(&mut self, buffers: &mut Buffers, all: &Bodies) {
        buffers.write("bodies", &all.bodies);
        buffers.write("sights", &all.sights);
        if self.ways != all.ways {
            self.ways.clone_from(&all.ways);
            buffers.keep("ways", &self.ways);
            self.kernels.iter_mut().for_each(|kernel| kernel.rebind(buffers));
        }
    }

    pub fn read_index(&self, buffers: &Buffers) -> Result<Index> {
        let [mut starts, neighbors] = buffers.read_all(["buckets", "neighbors"])?;
        let mut neighbors = items(neighbors);
        starts.truncate(self.steering.buckets() + 1);
        neighbors.truncate(starts[self.steering.buckets()] as usize);
        Ok(Index { starts, neighbors })
    }
}

pub fn write_index(buffers: &Buffers, index: &Index) {
    buffers.write("buckets", &index.starts);
    buffers.write("neighbors", &index.neighbors);
}

/// With a spare bucket, whose start is the end of the last.
fn chunks_for(steering: &Steering) -> u32 {
    steering.buckets() as u32 / CHUNK + 1
}
