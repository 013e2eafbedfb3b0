//! Everyone's position, frame by frame. Frames are written as they come.

mod glide;
mod sqlite;

use std::path::{Path, PathBuf};

use glam::DVec2;
use glide::Gliders;
use sqlite::Database;

use super::file::{PendingFile, tagged};
use super::text::{as_text, rounded};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::agents::Status;
use crate::model::time::Time;
use crate::scenario::spec::Spec;
use crate::simulation::Simulation;

/// The z of each floor over the one before, in meters. The floors' own elevations are not used.
const STORY: f64 = 3.0;

#[derive(Clone, Copy)]
enum Format {
    Csv,
    Juelich,
    Sqlite,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "csv" => Ok(Self::Csv),
            "txt" => Ok(Self::Juelich),
            "sqlite" | "sqlite3" | "db" => Ok(Self::Sqlite),
            _ => Err(Error::input(format!("{}: is not a format of trajectories", path.display()))
                .help("give a name that ends in .sqlite (JuPedSim), .txt (Jülich) or .csv")),
        }
    }
}

/// One person in one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrajectoryPoint {
    /// Frame 0 is time 0.
    pub frame: u32,
    /// The person's id.
    pub id: u32,
    /// The position of their floor among [`Scenario::floors`](crate::Scenario::floors).
    pub floor: u32,
    /// x and y in meters.
    pub position: [f64; 2],
}

enum Sink {
    Memory(Vec<TrajectoryPoint>),
    /// With each floor's name.
    Csv(PendingFile, Vec<String>),
    Juelich(PendingFile),
    /// One for each floor, and where each person last was and which way they went.
    Sqlite(Vec<Database>, Vec<Option<[DVec2; 2]>>),
}

/// How positions are sampled.
#[derive(Clone, Copy)]
pub struct Sampling {
    /// Frames per simulated second.
    pub fps: f64,
    /// Whether people glide between cells, and do not jump from center to center.
    pub glides: bool,
}

pub struct Trajectories {
    gliders: Option<Gliders>,
    sink: Sink,
    fps: f64,
    next_frame: u32,
}

impl Trajectories {
    /// The files that are written for `path`. A database holds only one floor.
    pub fn files(path: &Path, spec: &Spec) -> Result<Vec<PathBuf>> {
        if !matches!(Format::of(path)?, Format::Sqlite) || spec.floors.len() == 1 {
            return Ok(vec![path.to_owned()]);
        }
        // The number keeps apart names that differ only in case, or in signs that a file cannot
        // have.
        Ok((1..)
            .zip(&spec.floors)
            .map(|(number, floor)| tagged(path, &format!("{number}-{}", floor.name)))
            .collect())
    }

    pub fn create(path: &Path, spec: &Spec, sampling: Sampling, replace: bool) -> Result<Self> {
        let fps = sampling.fps;
        let with_header = |header: &str| {
            let mut file = PendingFile::create(path, replace)?;
            file.append(|out| writeln!(out, "{header}")).map(|()| file)
        };
        let sink = match Format::of(path)? {
            Format::Csv => Sink::Csv(
                with_header("frame,id,x,y,floor")?,
                spec.floors.iter().map(|it| as_text(&it.name)).collect(),
            ),
            // PedPy guesses the unit from any words in the header, so it has no others.
            Format::Juelich => Sink::Juelich(with_header(&format!(
                "# framerate: {fps} fps\n# id frame x/m y/m z/m"
            ))?),
            Format::Sqlite => {
                let floors = Self::files(path, spec)?.into_iter().zip(&spec.floors);
                let database = |(path, floor): (PathBuf, _)| {
                    Database::create(PendingFile::create(&path, replace)?, floor, fps)
                };
                Sink::Sqlite(floors.map(database).collect::<Result<_>>()?, Vec::new())
            }
        };
        Ok(Self { sink, ..Self::in_memory(spec, sampling) })
    }

    pub fn in_memory(spec: &Spec, Sampling { fps, glides }: Sampling) -> Self {
        let gliders = (glides && spec.model.steering.is_none()).then(Gliders::default);
        Self { gliders, sink: Sink::Memory(Vec::new()), fps, next_frame: 0 }
    }

    /// The time that the next frame shows.
    pub fn next_time(&self) -> Time {
        Time::from_seconds(f64::from(self.next_frame) / self.fps)
    }

    /// Glides on to the next tick or frame. Returns false if nobody glides: the caller then need
    /// not stop at every tick.
    pub fn follow(&mut self, simulation: &Simulation) -> Result<bool> {
        let time = (simulation.progress.now + simulation.world.rules.tick).min(self.next_time());
        let Some(gliders) = &mut self.gliders else { return Ok(false) };
        gliders.advance(time, &simulation.world, &simulation.engine.people()?);
        Ok(true)
    }

    /// Writes the next frame from a simulation that is at the last tick not after it. A person is
    /// in every frame from coming in, up to and including the moment of leaving or falling.
    pub fn write_frame(&mut self, simulation: &Simulation) -> Result<()> {
        let (frame, time, people) =
            (self.next_frame, self.next_time(), simulation.engine.people()?);
        let bodies = simulation.engine.bodies()?;
        self.next_frame += 1;
        let present = people.iter().enumerate().filter(|(_, it)| {
            it.is_inside()
                || it.end().is_some_and(|end| end >= time && it.status != Status::TURNED_AWAY)
        });
        let mut points = present.map(|(id, person)| {
            let glided = self.gliders.as_ref().and_then(|it| it.locate(id));
            let (floor, at) =
                glided.unwrap_or_else(|| simulation.world.locate(person, bodies.get(id)));
            (id, floor, at.map(rounded))
        });
        match &mut self.sink {
            Sink::Memory(all) if all.len() > limits::POINTS => {
                let cause = format!(
                    "the trajectories have over {} points, which is too many to hold",
                    limits::POINTS
                );
                Err(Error::input(cause)
                    .help("take fewer frames per second, or write them to a file"))
            }
            Sink::Memory(all) => {
                all.extend(points.map(|(id, floor, at)| TrajectoryPoint {
                    frame,
                    id: id as u32,
                    floor: floor as u32,
                    position: at.into(),
                }));
                Ok(())
            }
            Sink::Csv(file, floors) => file.append(|out| {
                let mut csv = csv::Writer::from_writer(out);
                points.try_for_each(|(id, floor, at)| {
                    csv.serialize((frame, id, at.x, at.y, &floors[floor]))
                })?;
                csv.flush()
            }),
            Sink::Juelich(file) => file.append(|out| {
                points.try_for_each(|(id, floor, at)| {
                    writeln!(out, "{id}\t{frame}\t{}\t{}\t{}", at.x, at.y, STORY * floor as f64)
                })
            }),
            Sink::Sqlite(databases, last) => {
                last.resize(people.len(), None);
                let mut rows = vec![Vec::new(); databases.len()];
                for (id, floor, at) in points {
                    let heading = last[id]
                        .map_or(DVec2::X, |[before, heading]| (at - before).normalize_or(heading));
                    last[id] = Some([at, heading]);
                    rows[floor].push((id, [at, heading.map(rounded)]));
                }
                databases
                    .iter()
                    .zip(rows)
                    .try_for_each(|(database, rows)| database.add_frame(frame, &rows))
            }
        }
    }

    /// Returns the points that went to no file.
    pub fn finish(self) -> Result<Vec<TrajectoryPoint>> {
        match self.sink {
            Sink::Memory(points) => return Ok(points),
            Sink::Csv(file, _) | Sink::Juelich(file) => file.finish()?,
            Sink::Sqlite(databases, _) => databases.into_iter().try_for_each(Database::finish)?,
        }
        Ok(Vec::new())
    }
}
