//! The host side of the kernels in `shaders/venues/`.

use wgpu::ComputePass;

use super::Attendance;
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader, items};
use crate::model::rules::Rules;
use crate::model::shader;

pub const APPROACH: Shader = shader!("venues/approach", "common/tick", "venues/queues");
pub const SERVE: Shader = shader!("venues/serve", "common/tick", "venues/queues");

pub struct Kernels {
    approach: Kernel,
    serve: Kernel,
    venues: u32,
}

impl Kernels {
    /// Puts the attendance on the device, beside the state and the store in `buffers`.
    pub fn new(buffers: &mut Buffers, rules: Rules, attendance: &Attendance) -> Result<Self> {
        write(buffers, attendance);
        let kernel = |shader: Shader| Kernel::new(&shader.with(rules.features), buffers);
        Ok(Self { approach: kernel(APPROACH)?, serve: kernel(SERVE)?, venues: rules.venues })
    }

    pub fn dispatch(&self, pass: &mut ComputePass, buffers: &Buffers) {
        self.approach.dispatch_from(pass, buffers.get("turn_dispatch"));
        self.serve.dispatch(pass, [self.venues, 1, 1]);
    }
}

pub fn write(buffers: &mut Buffers, attendance: &Attendance) {
    buffers.keep("visits", &attendance.visits);
    buffers.keep("queue_states", &attendance.queues);
    buffers.keep("servers", &attendance.servers);
    buffers.keep("desks", &attendance.desks);
}

pub fn read(buffers: &Buffers) -> Result<Attendance> {
    let [visits, queues, servers, desks] =
        buffers.read_all(["visits", "queue_states", "servers", "desks"])?;
    Ok(Attendance { visits: items(visits), queues: items(queues), servers: items(servers), desks })
}
