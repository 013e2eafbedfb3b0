//! Everyone's position, frame by frame, as CSV. Frames are written as they come.

use std::path::Path;

use super::file::{PendingFile, require_ending};
use super::text::{as_text, rounded};
use crate::error::Result;
use crate::model::time::Time;
use crate::simulation::Simulation;

pub struct Trajectories {
    file: PendingFile,
    fps: f64,
    next_frame: u32,
}

impl Trajectories {
    pub fn create(path: &Path, fps: f64, replace: bool) -> Result<Self> {
        require_ending(path, "csv", "trajectories are written as CSV")?;
        let mut file = PendingFile::create(path, replace)?;
        file.append(|out| writeln!(out, "frame,id,x,y,floor"))?;
        Ok(Self { file, fps, next_frame: 0 })
    }

    /// The time that the next frame shows.
    pub fn next_time(&self) -> Time {
        Time::from_seconds(f64::from(self.next_frame) / self.fps)
    }

    /// Writes the next frame from a simulation that is at the last tick not after it. A person is
    /// in every frame from coming in, up to and including the moment of leaving or falling.
    pub fn write_frame(&mut self, simulation: &Simulation) -> Result<()> {
        let (frame, time, people) =
            (self.next_frame, self.next_time(), simulation.engine.people()?);
        let floors: Vec<String> =
            simulation.scenario.spec().floors.iter().map(|floor| as_text(&floor.name)).collect();
        self.next_frame += 1;
        self.file.append(|out| {
            let mut csv = csv::Writer::from_writer(out);
            for (id, person) in people.iter().enumerate() {
                if !person.is_arriving() && person.end().is_none_or(|end| end >= time) {
                    let (floor, position) = simulation.world.layout.locate(person.cell);
                    csv.serialize((
                        frame,
                        id,
                        rounded(position.x),
                        rounded(position.y),
                        &floors[floor],
                    ))?;
                }
            }
            csv.flush()
        })
    }

    pub fn finish(self) -> Result<()> {
        self.file.finish()
    }
}
