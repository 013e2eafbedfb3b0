//! The host side of the kernels in `shaders/steering/`.

use bytemuck::Zeroable;
use wgpu::ComputePass;

use super::index::{Index, Neighbor};
use super::walls::Walls;
use super::{Bodies, CHUNK, FLOATS, Node, SHARED, Steering};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader, items};
use crate::model::features::{LINKS, SOURCES};
use crate::model::layered::gpu::{RollCall, threads};
use crate::model::layered::{Rules, Turn};
use crate::model::shader;
use crate::model::time::Time;

macro_rules! steering_shader {
    ($name:literal $(, $part:literal)*) => {
        Shader { floats: FLOATS, ..shader!($name, "common/state", "steering/body" $(, $part)*).sharing(SHARED) }
    };
}

macro_rules! phase {
    ($name:literal $(, $part:literal)*) => {
        steering_shader!($name, "common/fixtures", "common/tick", "steering/phase", "steering/walls" $(, $part)*)
    };
}

/// In the order of [`Job`].
pub const SHADERS: [Shader; 16] = [
    steering_shader!("steering/count", "steering/index"),
    steering_shader!("steering/total", "steering/index"),
    steering_shader!("steering/scan", "steering/index"),
    steering_shader!("steering/offset", "steering/index"),
    steering_shader!("steering/scatter", "steering/index"),
    steering_shader!("steering/order", "steering/index"),
    phase!("steering/summon", "steering/errands"),
    phase!(
        "steering/plan",
        "troughs/layer",
        "layered/company",
        "temperament/mood",
        "layered/layers",
        "steering/errands",
        "steering/sway"
    ),
    phase!("steering/perceive", "steering/nearest"),
    phase!("steering/predict", "temperament/mood"),
    phase!(
        "steering/react",
        "temperament/mood",
        "steering/nearest",
        "steering/contact",
        "steering/feelers",
        "steering/crowd"
    ),
    phase!(
        "steering/stride",
        "troughs/layer",
        "layered/chance",
        "temperament/mood",
        "layered/gates"
    ),
    phase!("steering/admit"),
    phase!("steering/arrive", "layered/chance", "temperament/mood", "layered/gates"),
    shader!("steering/wipe", "common/state"),
    shader!("steering/stamp", "common/state"),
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
    roll_call: wgpu::Buffer,
    summons_call: wgpu::Buffer,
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
        buffers.single("pleaded_at", Time::ZERO);
        buffers.filled("bodies", &bodies.bodies);
        buffers.filled("sights", &bodies.sights);
        buffers.filled("ways", &bodies.ways);
        buffers.zeroed::<u32>("walls", 0);
        buffers.zeroed::<u32>("counts", chunks * CHUNK as usize);
        buffers.zeroed::<u32>("buckets", chunks * CHUNK as usize);
        buffers.zeroed::<u32>("chunks", chunks);
        buffers.zeroed::<[u32; 2]>("places", people);
        buffers.zeroed::<u32>("unordered", people);
        buffers.zeroed::<Neighbor>("neighbors", people);
        buffers.zeroed::<Turn>("summons", people);
        buffers.single("summons_call", RollCall::zeroed());
        let kernel = |(nth, shader): (usize, &Shader)| {
            Kernel::new(&shader.with(rules.features), &as_seen_by(nth, buffers))
        };
        let kernels = SHADERS.iter().enumerate().map(kernel).collect::<Result<_>>()?;
        let [roll_call, summons_call] =
            ["roll_call", "summons_call"].map(|name| buffers.get(name).clone());
        Ok(Self { kernels, rules, steering, roll_call, summons_call, ways: bodies.ways })
    }

    fn rebind(&mut self, buffers: &Buffers) {
        self.kernels
            .iter_mut()
            .enumerate()
            .for_each(|(nth, kernel)| kernel.rebind(&as_seen_by(nth, buffers)));
    }

    pub fn dispatch(&self, pass: &mut ComputePass, jobs: &[Job]) {
        for &job in jobs {
            let kernel = &self.kernels[job as usize];
            match job {
                Job::Count | Job::Scatter | Job::Order | Job::Stamp => {
                    kernel.dispatch(pass, threads(self.rules.people))
                }
                Job::Total | Job::Offset => {
                    kernel.dispatch(pass, threads(chunks_for(&self.steering)))
                }
                Job::Scan => kernel.dispatch(pass, [1, 1, 1]),
                Job::Wipe => kernel.dispatch(pass, threads(self.rules.cells / 32)),
                Job::Admit if !self.rules.uses(SOURCES | LINKS) => {}
                Job::Plan | Job::Perceive | Job::Predict => {
                    kernel.dispatch_from(pass, &self.summons_call)
                }
                _ => kernel.dispatch_from(pass, &self.roll_call),
            }
        }
    }

    pub fn set_walls(&mut self, buffers: &mut Buffers, walls: &Walls) {
        buffers.keep("walls", &walls.0);
        self.rebind(buffers);
    }

    /// Has everyone choose their aim again.
    pub fn start_epoch(&self, buffers: &Buffers, now: Time) {
        buffers
            .write("steering", &[Steering { epoch: now.0 / self.rules.tick.0, ..self.steering }]);
    }

    pub fn amend(&mut self, buffers: &mut Buffers, change: impl FnOnce(&mut Bodies)) -> Result<()> {
        let [bodies, sights] = buffers.read_all(["bodies", "sights"])?;
        let mut all =
            Bodies { bodies: items(bodies), sights: items(sights), ways: self.ways.clone() };
        change(&mut all);
        self.set_bodies(buffers, &all);
        Ok(())
    }

    pub fn set_bodies(&mut self, buffers: &mut Buffers, all: &Bodies) {
        buffers.write("bodies", &all.bodies);
        buffers.write("sights", &all.sights);
        if self.ways != all.ways {
            self.ways.clone_from(&all.ways);
            buffers.keep("ways", &self.ways);
            self.rebind(buffers);
        }
    }

    pub fn read_index(&self, buffers: &Buffers) -> Result<Index> {
        let [mut starts, neighbors, pleaded_at] =
            buffers.read_all(["buckets", "neighbors", "pleaded_at"])?;
        let mut neighbors = items(neighbors);
        starts.truncate(self.steering.buckets() + 1);
        neighbors.truncate(starts[self.steering.buckets()] as usize);
        Ok(Index { starts, neighbors, pleaded_at: Time(pleaded_at[0]) })
    }
}

/// The slow phases find the summons under the name of the turns.
fn as_seen_by(job: usize, buffers: &Buffers) -> Buffers {
    let mut buffers = buffers.clone();
    if (Job::Plan as usize..=Job::Predict as usize).contains(&job) {
        buffers.exchange("turns", "summons");
        buffers.exchange("roll_call", "summons_call");
    }
    buffers
}

pub fn write_index(buffers: &Buffers, index: &Index) {
    buffers.write("buckets", &index.starts);
    buffers.write("neighbors", &index.neighbors);
    buffers.write("pleaded_at", &[index.pleaded_at]);
}

/// With a spare bucket, whose start is the end of the last.
fn chunks_for(steering: &Steering) -> u32 {
    steering.buckets() as u32 / CHUNK + 1
}
