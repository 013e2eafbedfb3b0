//! Changes a world while it is in use.

use super::crowds::temperaments;
use super::hazards::Hazard;
use super::walls::Walls;
use super::{Site, World, doors, patches, rules};
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::mistake::Checked;
use crate::scenario::spec::Deed;

impl World {
    /// Returns whether the engine that was made for this world no longer fits it.
    pub fn undergo(&mut self, deed: &Deed, scenario: &Scenario, now: Time) -> Checked<bool> {
        let needs =
            |world: &Self| (world.rules.features, world.problem().words(), world.trough_words);
        let (spec, before) = (scenario.spec(), needs(self));
        match *deed {
            Deed::Hazard(ref hazard) => {
                let site =
                    Site { spec, layout: &self.layout, walls: &Walls::of(spec), grid: &self.grid };
                self.hazards.retain(|other| other.period.end > now);
                self.hazards.push(Hazard::lay(site, hazard)?);
            }
            Deed::RemoveHazard(ref name) => self.hazards.retain(|hazard| hazard.name != *name),
            Deed::Shut(portal, closed) => {
                let steps = doors::steps_through(
                    portal,
                    spec,
                    &self.layout,
                    &self.layers.exit_cells,
                    &self.grid,
                );
                self.doors.shut_from(now, portal, closed.then_some(steps));
            }
            Deed::AggressiveShare(share) => {
                self.dispositions.iter_mut().for_each(|it| it.set_aggressive_share(share))
            }
            Deed::CarefulShare(share) => {
                self.dispositions.iter_mut().for_each(|it| it.set_careful_share(share))
            }
            Deed::EntropyWeight(weight) => self
                .patchwork
                .iter_mut()
                .for_each(|it| it.rules.entropy_weight = patches::weight(weight)),
        }
        if deed.is_about_maps() {
            self.temperaments = temperaments::draw_all(
                &self.dispositions,
                &self.crowds,
                &self.people,
                scenario.seed(),
            );
        }
        rules::equip(self)?;
        Ok(deed.is_about_maps() || needs(self) != before)
    }
}
