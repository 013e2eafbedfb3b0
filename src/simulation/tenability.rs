//! What the smoke did to people, and how long it left them.

use super::{Results, Simulation};
use crate::error::Result;
use crate::model::agents::{Person, Status};
use crate::model::layered::Environment;
use crate::model::layered::recount::can_get_out;
use crate::model::rules::DOSES;
use crate::model::smoke::Exposure;
use crate::model::time::Time;

impl Simulation {
    /// Fills in the figures of the fire. `exposures` has one for each person.
    pub(super) fn add_tenability(
        &self,
        results: &mut Results,
        people: &[Person],
        exposures: &[Exposure],
    ) {
        let (world, Some(smoke)) = (&self.world, &self.world.smoke) else { return };
        let most = |dose: usize| exposures.iter().map(|it| it.doses()[dose]).fold(0.0, f64::max);
        (results.max_toxic_dose, results.max_heat_dose) = (Some(most(0)), Some(most(1)));
        results.max_fed = Some(most(0).max(most(1)));
        results.aset_s = smoke.aset_of(world.grid.cells());
        results.tenability_until_s = Some(smoke.horizon.seconds());
        // Those who are in a refuge, or are left inside, stay where they are for the whole fire.
        let (is_over, end) = (self.is_finished(), smoke.horizon.max(self.progress.now));
        let margin = |(person, exposure): (&Person, &Exposure)| {
            let stays = is_over && (person.is_inside() || person.status == Status::SHELTERED);
            match smoke.asets[smoke.samples_of[person.cell.index()] as usize] {
                aset if stays && aset != Time::NEVER => {
                    exposure.margin.min(aset.0 as i32 - (end + Time::SECOND).0 as i32)
                }
                _ => exposure.margin,
            }
        };
        let margins =
            people.iter().zip(exposures).map(margin).filter(|it| *it != Exposure::NONE.margin);
        results.margin_s =
            margins.clone().min().map(|it| f64::from(it) / f64::from(Time::SECOND.0));
        results.exposed = Some(margins.filter(|it| *it < 0).count() as u32);
        for (stats, area) in results.areas.iter_mut().zip(&world.areas) {
            stats.aset_s = smoke.aset_of(area.cells.iter().copied());
            stats.margin_s = stats
                .aset_s
                .zip(stats.cleared_s)
                .map(|(aset, cleared)| crate::geometry::rounded(aset - cleared));
        }
        if let Some((file, end)) = smoke.first_end.as_ref().filter(|it| it.1 < self.progress.now) {
            results.warnings.push(format!(
                "the fire ends before the run does: {file} has no frame after {} s, so its last one was kept up to {} s, \
                 and a fire that went on growing would be worse",
                end.seconds(),
                self.time()
            ));
        }
    }

    /// Where there are doses, the run goes on for those who have no way out. This is how many of them are inside.
    pub(super) fn trapped_in_smoke(&self, people: &[Person]) -> Result<u32> {
        if !self.world.rules.uses(DOSES) || self.progress.walking == 0 {
            return Ok(0);
        }
        let (world, fields) = (&self.world, self.engine.fields()?);
        let rules = world.rules.awaiting(self.scheduler.is_awaiting());
        let env = Environment { rules: &rules, ..world.environment(&world.grid, &fields) };
        Ok(people.iter().filter(|it| it.is_inside() && !can_get_out(&env, it)).count() as u32)
    }
}
