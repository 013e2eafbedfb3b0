//! Lays smoke over the grid, says what the air is at any time, and finds when each place becomes untenable.

mod effects;
mod probes;

use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::site::{Site, raster};
use crate::error::Result;
use crate::import::fds::frames::Frames;
use crate::limits;
use crate::model::grid::Cell;
use crate::model::smoke::AirField;
use crate::model::smoke::conditions::{Condition, Conditions, dose_rates};
use crate::model::time::Time;
use crate::scenario::mistake::{Checked, Key, Mistake};
use crate::scenario::spec::Fire;

/// So many samples are worth a thread.
const SAMPLES_PER_TASK: usize = 8192;

#[derive(Debug)]
pub struct Smoke {
    /// For each cell, the index of its sample. The first is clean air.
    pub samples_of: Arc<[u32]>,
    /// When each sample becomes untenable, or [`Time::NEVER`] if it has not by the `horizon`.
    pub asets: Vec<Time>,
    pub horizon: Time,
    /// The whole second from which the air stays as it is.
    pub last_change: Time,
    /// The slice that ends first, and when.
    pub first_end: Option<(String, Time)>,
    /// The rectangles that FDS's meshes cover on each floor.
    pub meshes: Vec<(usize, [DVec2; 2])>,
    pub fire: Fire,
    feeds: Vec<Feed>,
    cell_size: f64,
}

/// The values of one condition, at some of the samples.
#[derive(Debug)]
struct Feed {
    condition: Condition,
    origin: Origin,
    /// Each sample, with the offset of its value.
    taps: Vec<(u32, u32)>,
}

#[derive(Clone, Debug)]
enum Origin {
    /// Times, each with its value.
    Given(Vec<[f64; 2]>),
    Slice {
        frames: Arc<Frames>,
        convert: fn(f32) -> f32,
        start: f64,
    },
}

/// Which of some origins each cell takes a condition from, and at which offset.
struct Coverage {
    condition: Condition,
    origins: Vec<Origin>,
    taps: Arc<[(Cell, [u32; 2])]>,
}

impl Smoke {
    pub fn lay(
        site: Site,
        fire: &Fire,
        stair_cells: &[Vec<Cell>],
        warnings: &mut Vec<Mistake>,
    ) -> Checked<Self> {
        let (mut coverages, mut meshes) = (Vec::new(), Vec::new());
        for smoke in &fire.smoke {
            let area = smoke.area.as_ref().map(|it| raster::cells_of(site, it)).transpose()?;
            let taps: Arc<[_]> = area.iter().flatten().map(|&cell| (cell, [0; 2])).collect();
            coverages.extend(smoke.given.iter().map(|(condition, points)| Coverage {
                condition: *condition,
                origins: vec![Origin::Given(points.clone())],
                taps: taps.clone(),
            }));
            if let Some(output) = &smoke.fds {
                let key = smoke.label.key.field("file");
                coverages.extend(probes::cover(site, output, area, stair_cells, &key, warnings)?);
                meshes.extend(probes::meshes(site.spec, output));
            }
        }
        let (samples_of, count) = share_samples(site.grid.len(), &coverages);
        let feeds = Vec::from_iter(coverages.iter().flat_map(|it| it.feeds(&samples_of, count)));

        let whole = |seconds: f64| Time::from_seconds(seconds.clamp(0.0, limits::SECONDS).ceil());
        let last_change = feeds.iter().map(|it| whole(it.origin.end())).max().unwrap_or_default();
        let ends = feeds.iter().filter_map(|it| match &it.origin {
            Origin::Slice { frames, .. } => {
                Some((frames.path.file_name()?.display().to_string(), whole(it.origin.end())))
            }
            Origin::Given(_) => None,
        });
        let first_end = ends.min_by_key(|it| it.1);
        let mut smoke = Self {
            samples_of: samples_of.into(),
            asets: vec![Time::NEVER; count],
            horizon: if first_end.is_some() {
                last_change
            } else {
                last_change.max(whole(site.spec.time_limit))
            },
            last_change,
            first_end,
            meshes,
            fire: fire.clone(),
            feeds,
            cell_size: site.layout.cell_size,
        };
        smoke.asets = smoke.find_asets().map_err(|it| Key::top("smoke").blame(it))?;
        Ok(smoke)
    }

    /// Whether anything in it can add to a dose.
    pub fn has_doses(&self) -> bool {
        self.feeds.iter().any(|it| it.condition != Condition::Extinction)
    }

    /// Where several feeds meet, the worst value counts.
    fn conditions_at(&self, time: Time) -> Result<Vec<Conditions>> {
        let values: Vec<_> =
            self.feeds.par_iter().map(|it| it.values_at(time.seconds())).collect::<Result<_>>()?;
        let mut all = vec![Condition::clean(); self.asets.len()];
        for (Feed { condition, taps, .. }, values) in self.feeds.iter().zip(values) {
            for (&(sample, _), value) in taps.iter().zip(values) {
                let known = &mut all[sample as usize][*condition as usize];
                *known = if condition.is_worse(value, *known) { value } else { *known };
            }
        }
        Ok(all)
    }

    pub fn air_at(&self, time: Time) -> Result<AirField> {
        let conditions = self.conditions_at(time)?;
        let air = |it| effects::air(it, &self.fire, self.cell_size);
        let samples = conditions.par_iter().with_min_len(SAMPLES_PER_TASK).map(air).collect();
        Ok(AirField { samples_of: self.samples_of.clone(), samples })
    }

    /// A limit that is passed between two seconds counts as passed at the earlier. This also reads every value that
    /// a run can need, so none is found damaged only then.
    fn find_asets(&self) -> Result<Vec<Time>> {
        let Fire { limits, dose_limit, is_clothed, .. } = &self.fire;
        let dose_limit = dose_limit.filter(|_| self.has_doses());
        let (mut found, mut conditions) =
            (vec![(Time::NEVER, [0.0f64; 2]); self.asets.len()], Vec::new());
        let end = if dose_limit.is_some() { self.horizon } else { self.last_change };
        for time in (0..=end.0).step_by(Time::SECOND.0 as usize).map(Time) {
            if time <= self.last_change {
                conditions = self.conditions_at(time)?;
            }
            let open = found
                .par_iter_mut()
                .zip(&conditions)
                .with_min_len(SAMPLES_PER_TASK)
                .filter(|it| it.0.0 == Time::NEVER);
            open.for_each(|((aset, doses), now)| {
                if dose_limit.is_some() && time > Time::ZERO {
                    doses
                        .iter_mut()
                        .zip(dose_rates(now, *is_clothed))
                        .for_each(|(dose, rate)| *dose += f64::from(rate));
                }
                let is_passed =
                    |&(it, limit): &(Condition, f64)| it.is_worse(now[it as usize], limit as f32);
                if limits.iter().any(is_passed)
                    || dose_limit.is_some_and(|it| doses[0].max(doses[1]) > it)
                {
                    *aset = Time(time.0.saturating_sub(Time::SECOND.0));
                }
            });
        }
        Ok(found.into_iter().map(|it| it.0).collect())
    }

    /// When the first of some cells becomes untenable.
    pub fn aset_of(&self, cells: impl IntoIterator<Item = Cell>) -> Option<f64> {
        let asets =
            cells.into_iter().map(|cell| self.asets[self.samples_of[cell.index()] as usize]);
        asets.min().filter(|it| *it != Time::NEVER).map(Time::seconds)
    }
}

/// Gives one sample to all cells that take the same values. Returns each cell's, and how many there are.
fn share_samples(cells: usize, coverages: &[Coverage]) -> (Vec<u32>, usize) {
    let (mut samples_of, mut count) = (vec![0; cells], 1);
    for taps in coverages.chunk_by(|a, b| Arc::ptr_eq(&a.taps, &b.taps)).map(|alike| &alike[0].taps)
    {
        let mut parts = FxHashMap::default();
        for &(cell, tap) in taps.iter() {
            let next = count + parts.len() as u32;
            samples_of[cell.index()] =
                *parts.entry((samples_of[cell.index()], tap)).or_insert(next);
        }
        count += parts.len() as u32;
    }
    let mut used = FxHashMap::from_iter([(0, 0)]);
    for sample in samples_of.iter_mut().filter(|it| **it != 0) {
        let next = used.len() as u32;
        *sample = *used.entry(*sample).or_insert(next);
    }
    (samples_of, used.len())
}

impl Coverage {
    fn feeds(&self, samples_of: &[u32], count: usize) -> impl Iterator<Item = Feed> {
        let (mut taps, mut is_tapped) = (vec![Vec::new(); self.origins.len()], vec![false; count]);
        for &(cell, [origin, offset]) in self.taps.iter() {
            let sample = samples_of[cell.index()];
            if !std::mem::replace(&mut is_tapped[sample as usize], true) {
                taps[origin as usize].push((sample, offset));
            }
        }
        self.origins.iter().zip(taps).filter(|it| !it.1.is_empty()).map(|(origin, mut taps)| {
            taps.sort_unstable_by_key(|it| it.1);
            Feed { condition: self.condition, origin: origin.clone(), taps }
        })
    }
}

impl Origin {
    fn end(&self) -> f64 {
        match self {
            Self::Given(points) => points[points.len() - 1][0],
            Self::Slice { frames, start, .. } => start + frames.last_time(),
        }
    }
}

/// The items before and after a time, and how far it is from the one to the other. Outside, the nearest holds.
fn bracket<T>(items: &[T], time_of: impl Fn(&T) -> f64, time: f64) -> ([usize; 2], f64) {
    let next = items.partition_point(|it| time_of(it) <= time);
    let [before, after] = [next.saturating_sub(1), next.min(items.len() - 1)];
    let span = time_of(&items[after]) - time_of(&items[before]);
    ([before, after], if span > 0.0 { (time - time_of(&items[before])) / span } else { 0.0 })
}

impl Feed {
    /// One for each tap, linear in time.
    fn values_at(&self, time: f64) -> Result<Vec<f32>> {
        let (frames, convert, start) = match &self.origin {
            Origin::Slice { frames, convert, start } => (frames, convert, start),
            Origin::Given(points) => {
                let (ends, share) = bracket(points, |it| it[0], time);
                let [before, after] = ends.map(|it| points[it][1]);
                return Ok(vec![(before + (after - before) * share) as f32; self.taps.len()]);
            }
        };
        let ([before, after], share) = bracket(&frames.times, |&it| it.into(), time - start);
        let offsets: Range<usize> =
            self.taps[0].1 as usize..self.taps[self.taps.len() - 1].1 as usize + 1;
        let read = |frame: usize| {
            let all = frames.read(frame, offsets.clone())?;
            let own = self.taps.iter().map(|it| all[it.1 as usize - offsets.start]);
            if !own.clone().all(|it| it.abs() < 1e12) {
                return Err(frames
                    .mistake(format!("is damaged: frame {} holds what is no number", frame + 1)));
            }
            Ok(Vec::from_iter(own.map(convert)))
        };
        let mut values = read(before)?;
        if share > 0.0 {
            values
                .iter_mut()
                .zip(read(after)?)
                .for_each(|(value, later)| *value += (later - *value) * share as f32);
        }
        Ok(values)
    }
}
