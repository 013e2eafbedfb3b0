//! `throng run --runs N`: many seeds of one scenario.

use indexmap::IndexSet;

use super::{Arguments, announce, is_done, judged, outcome, point_to_report};
use crate::cli::Outcome;
use crate::cli::console::{self, Bar};
use crate::error::Result;
use crate::output::batch::{Destination, Event};
use crate::output::lock::FolderLock;
use crate::output::text;
use crate::scenario::Scenario;
use crate::simulation::Batch;

pub fn execute(arguments: &Arguments, scenario: &Scenario, count: u64) -> Result<Outcome> {
    let mut activity = Some(console::Activity::start(console::PREPARING));
    let batch = Batch::new(scenario, &arguments.hardware.open()?, count)?;
    let _lock = arguments.out.as_deref().map(FolderLock::take).transpose()?;
    let destination = Destination {
        folder: arguments.out.as_deref(),
        trajectories: arguments.trajectories.as_deref(),
        sampling: arguments.sampling(),
        replace: arguments.force,
        inputs: &scenario.input_files(),
    };
    let label = |seed: u64| format!("Run {} of {count}", seed - scenario.seed() + 1);
    let (until, mut warned, mut kept) = (arguments.until.time(), IndexSet::new(), 0);
    let (mut bar, mut announced) = (None, None);
    let pool = destination.fill(&batch, until, |seed, event| match event {
        Event::Kept => kept += 1,
        Event::Damaged(error) => console::warn(&[format!("{error}; it is made again")]),
        Event::Started(simulation) => {
            activity = None;
            let backend = Some(simulation.device().backend());
            if std::mem::replace(&mut announced, backend) != backend {
                announce(arguments, simulation.device());
            }
            // Of runs that go side by side, one has the bar.
            bar.get_or_insert_with(|| (seed, Bar::new(&label(seed), simulation.progress.walking)));
        }
        Event::Advanced(progress) => {
            bar.iter().filter(|it| it.0 == seed).for_each(|it| it.1.show(progress))
        }
        Event::Finished(results) => {
            bar = None;
            console::warn(&Vec::from_iter(
                results.warnings.iter().filter(|&it| warned.insert(it.clone())).cloned(),
            ));
            let time = results.rset_s.map_or("not all got out".to_owned(), text::duration);
            console::note(format_args!(
                "{}, seed {seed}: {}{time}",
                label(seed),
                if results.alarm_s > 0.0 { "RSET " } else { "" }
            ));
        }
    })?;
    drop(activity);
    if kept > 0 {
        console::note(format_args!(
            "{kept} of {count} runs were already done, and are kept. --force runs them again."
        ));
    }

    // A full disk should not cost the result, and a closed terminal should not cost the files.
    let printed = console::print(if arguments.json {
        text::json(&pool.batch)?
    } else {
        pool.batch.to_string()
    });
    console::warn(&destination.conclude(&pool)?);
    arguments.out.iter().for_each(|path| point_to_report(path));
    printed?;
    let unfinished = pool.batch.runs.iter().map(|run| &run.results).find(|it| !is_done(it, until));
    Ok(unfinished
        .map_or(judged(&pool.batch.criteria, pool.batch.incomplete_runs == 0), |results| {
            outcome(results, until)
        }))
}
