//! Runs a simulation while its trajectories are written, and what a report needs is noted.

use super::hand_calculation::AtAlarm;
use super::series::Series;
use super::trajectories::{Trajectories, TrajectoryPoint};
use crate::error::Result;
use crate::model::time::Time;
use crate::simulation::Simulation;
use crate::simulation::engine::Progress;

/// What has to be noted while a run goes on, for its report.
pub struct Chronicle {
    pub(super) series: Series,
    alarm_time: Option<Time>,
    pub(super) at_alarm: Option<AtAlarm>,
}

impl Chronicle {
    pub fn new(simulation: &Simulation) -> Self {
        Self {
            series: Series::new(simulation),
            alarm_time: AtAlarm::time(simulation),
            at_alarm: None,
        }
    }

    /// Records whatever is due now. Returns the time at which the next record is due.
    fn keep_up(&mut self, simulation: &Simulation) -> Result<Time> {
        let now = simulation.progress.now;
        if now >= self.series.next_time() {
            self.series.sample(simulation)?;
        }
        if self.alarm_time.take_if(|time| now >= *time).is_some() {
            self.at_alarm = AtAlarm::of(simulation)?;
        }
        Ok(self.series.next_time().min(self.alarm_time.unwrap_or(Time::NEVER)))
    }
}

/// Runs up to `until`. `on_progress` hears of every batch of ticks. Returns the points that went to
/// no file.
pub fn simulate(
    simulation: &mut Simulation,
    until: Time,
    trajectories: Option<Trajectories>,
    mut chronicle: Option<&mut Chronicle>,
    mut on_progress: impl FnMut(Progress),
) -> Result<Vec<TrajectoryPoint>> {
    let mut advance_to = |simulation: &mut Simulation, goal| -> Result<()> {
        loop {
            let due = chronicle.as_mut().map_or(Ok(Time::NEVER), |it| it.keep_up(simulation))?;
            if !simulation.advance(due.min(goal))? {
                return Ok(());
            }
            on_progress(simulation.progress);
        }
    };
    let mut points = Vec::new();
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
        points = trajectories.finish()?;
    }
    advance_to(simulation, until)?;
    chronicle.map_or(Ok(()), |it| it.series.sample(simulation))?;
    Ok(points)
}
