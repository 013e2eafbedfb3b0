//! Makes the runs that cases lack: from the folder, on this machine, or by way of an executor.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::archive::Archive;
use super::{Case, Study};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::output::recorder::end_time;
use crate::output::summary::{Origin, Summary};
use crate::scenario::Scenario;
use crate::simulation::{Batch, Device, Simulation, criteria, side_by_side};

/// One run of a study, for its [executor](Study::executor). The scenario can be serialized.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job {
    /// The scenario of its case, which all jobs of the case share.
    pub scenario: Arc<Scenario>,
    /// The seed to run it with.
    pub seed: u64,
    /// The simulated time at which it is to stop, if any.
    pub until: Option<f64>,
}

impl Job {
    /// Rebuilds a job from its fields, as on a worker of a cluster.
    pub fn new(scenario: Arc<Scenario>, seed: u64, until: Option<f64>) -> Self {
        Self { scenario, seed, until }
    }

    /// Returns what the executor is to hand in.
    pub fn run(&self, device: &Device) -> Result<Summary> {
        let origin = Origin::of(&self.scenario, end_time(self.until)?)?;
        self.run_in(&Batch::new(&self.scenario, device, 1)?, origin)
    }

    fn run_in(&self, batch: &Batch, origin: Origin) -> Result<Summary> {
        let mut simulation = batch.start_with(self.seed, |_| {})?;
        simulation.run_until(self.until.unwrap_or(f64::INFINITY))?;
        Ok(Summary { results: simulation.results()?, origin })
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The jobs of one round, each with the position of its case.
struct Round {
    jobs: Vec<Job>,
    cases: Vec<usize>,
    /// The origin of each case. A case that has failed has a default one.
    origins: Vec<Origin>,
}

impl Study {
    /// A case for each list of values. If none is valid, the mistake of the first is the study's.
    pub(super) fn cases(&self, sets: Vec<Vec<(String, String)>>) -> Result<Vec<Case>> {
        let cases = side_by_side(sets.len(), rayon::current_num_threads(), |index| {
            self.device.check_interrupt().map(|()| Case::new(&self.scenario, sets[index].clone()))
        })?;
        require_one(&cases).map(|()| cases)
    }

    /// Refuses a figure that the results lack. That takes the set-up of a run.
    pub(super) fn check_figure(&self) -> Result<()> {
        if self.figure == "rset_s" {
            return Ok(());
        }
        let results = Simulation::new(&self.scenario, &self.device)?.results()?;
        criteria::figure(&results, &self.figure).map(drop).map_err(|it| {
            Error::input(format!("the figure `{}`: {}", self.figure, it.without_place()))
        })
    }

    /// Brings each case up to `runs` runs. A case that fails gets its error, and the others go on.
    pub(super) fn fill(&self, cases: &mut [Case], runs: u64, archive: &Archive) -> Result<()> {
        let (seeds, until) = (Batch::seeds_of(&self.scenario, runs)?, end_time(self.until)?);
        let (mut round, mut found) =
            (Round { jobs: Vec::new(), cases: Vec::new(), origins: Vec::new() }, Vec::new());
        for (index, case) in cases.iter().enumerate() {
            let Some((scenario, _)) = case.scenario.as_ref().filter(|_| case.error.is_none())
            else {
                round.origins.push(Origin::default());
                continue;
            };
            self.device.check_interrupt()?;
            round.origins.push(Origin::of(scenario, until)?);
            for seed in seeds.clone().skip(case.runs().len()) {
                if let Some(kept) = archive.load(&round.origins[index], seed) {
                    found.push((index, Ok(kept)));
                } else {
                    round.jobs.push(Job::new(scenario.clone(), seed, self.until));
                    round.cases.push(index);
                }
            }
        }
        found.extend(round.cases.iter().copied().zip(self.run(&round, archive)?));
        let mut by_case = vec![Vec::new(); cases.len()];
        for (index, outcome) in found {
            match outcome {
                Ok(summary) => by_case[index].push(summary),
                Err(error) => drop(cases[index].error.get_or_insert(error)),
            }
        }
        cases.iter_mut().zip(by_case).for_each(|(case, runs)| case.add_runs(runs, &self.figure));
        Ok(())
    }

    /// What came of each job. It fails only if the study cannot go on.
    fn run(&self, round: &Round, archive: &Archive) -> Result<Vec<Result<Summary>>> {
        let Round { jobs, cases, origins } = round;
        let outcomes = Mutex::new((0, vec![None; jobs.len()]));
        let keep = |index: usize, outcome: Result<Summary>| {
            match &outcome {
                Ok(summary) => archive.store(summary)?,
                Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error.clone()),
                Err(_) => {}
            }
            let (done, outcomes) = &mut *lock(&outcomes);
            *done += usize::from(outcomes[index].replace(outcome).is_none());
            (self.on_run)(*done, jobs.len());
            Ok(())
        };
        let hand_in = |index: usize, outcome: Result<Summary>| {
            let job =
                jobs.get(index).ok_or_else(|| Error::input(format!("there is no job {index}")))?;
            let origin = origins[cases[index]].clone();
            let checked =
                outcome.and_then(|it| match it.is_of(&origin) && it.results.seed == job.seed {
                    true => Ok(Summary { origin, ..it }),
                    false => Err(Error::machine(
                        "it was run with other files, or by a Throng of another model revision",
                    )),
                });
            keep(index, checked)
        };
        match &self.executor {
            _ if jobs.is_empty() => {}
            Some(executor) => executor(jobs, &hand_in)?,
            None => self.run_here(round, keep)?,
        }
        let all: Option<_> = std::mem::take(&mut lock(&outcomes).1).into_iter().collect();
        all.ok_or_else(|| Error::machine("the executor has not handed in every job"))
    }

    fn run_here(
        &self,
        Round { jobs, cases, origins }: &Round,
        keep: impl Fn(usize, Result<Summary>) -> Result<()> + Sync,
    ) -> Result<()> {
        // The batch of a case is made for the first of its jobs, and let go after the last.
        let batches = Vec::from_iter(origins.iter().map(|_| Mutex::new((0, None))));
        cases.iter().for_each(|&it| lock(&batches[it]).0 += 1);
        let batch_for = |index: usize, uses: usize| {
            let (left, batch) = &mut *lock(&batches[cases[index]]);
            let own: Result<Arc<Batch>> = batch.take().unwrap_or_else(|| {
                Batch::new(&jobs[index].scenario, &self.device, 1).map(Arc::new)
            });
            *left -= uses;
            *batch = (*left > 0).then(|| own.clone());
            own
        };
        // Runs go side by side only if a sample of the cases finds all of them small.
        let mut sample = (0..jobs.len()).step_by(jobs.len().div_ceil(8)).chain([jobs.len() - 1]);
        let mut seen = HashSet::new();
        let is_large = |index: usize| {
            seen.insert(cases[index])
                && batch_for(index, 0).is_ok_and(|it| it.runs_at_a_time() == 1)
        };
        let at_a_time = if sample.any(is_large) { 1 } else { rayon::current_num_threads() };
        let run = |index: usize| {
            batch_for(index, 1)
                .and_then(|it| jobs[index].run_in(&it, origins[cases[index]].clone()))
        };
        side_by_side(jobs.len(), at_a_time, |index| keep(index, run(index))).map(drop)
    }
}

/// Fails with the error of the first case, if all have one.
pub fn require_one(cases: &[Case]) -> Result<()> {
    let errors: Option<Vec<_>> = cases.iter().map(|it| it.error.clone()).collect();
    errors.and_then(|it| it.into_iter().next()).map_or(Ok(()), Err)
}

pub fn check_runs(cases: usize, runs: u64) -> Result<()> {
    if (cases as u64).saturating_mul(runs) > limits::RUNS {
        let cause = format!(
            "{cases} cases of {runs} runs each are over the limit of {} runs",
            limits::RUNS
        );
        return Err(Error::input(cause).help("take fewer values or seeds"));
    }
    Ok(())
}
