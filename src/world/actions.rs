//! Changes a world while it is in use.

use super::building::doors;
use super::hazards::Hazard;
use super::population::temperaments;
use super::site::Site;
use super::site::walls::Walls;
use super::{World, patches, rules};
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::mistake::Checked;
use crate::scenario::spec::ActionKind;

impl World {
    /// Returns whether the engine that was made for this world no longer fits it.
    pub fn apply(&mut self, kind: &ActionKind, scenario: &Scenario, now: Time) -> Checked<bool> {
        let needs =
            |world: &Self| (world.rules.features, world.problem().words(), world.trough_words);
        let (spec, before) = (scenario.spec(), needs(self));
        match *kind {
            ActionKind::Hazard(ref hazard) => {
                let site =
                    Site { spec, layout: &self.layout, walls: &Walls::of(spec), grid: &self.grid };
                self.hazards.retain(|other| other.period.end > now);
                self.hazards.push(Hazard::lay(site, hazard)?);
            }
            ActionKind::RemoveHazard(ref name) => {
                self.hazards.retain(|hazard| hazard.name != *name)
            }
            ActionKind::Shut(portal, closed) => {
                let steps = doors::steps_through(
                    portal,
                    spec,
                    &self.layout,
                    &self.layers.exit_cells,
                    &self.grid,
                );
                self.doors.shut_from(now, portal, closed.then_some(steps));
            }
            ActionKind::AggressiveShare(share) => {
                self.temperament_mixes.iter_mut().for_each(|it| it.set_aggressive_share(share))
            }
            ActionKind::CarefulShare(share) => {
                self.temperament_mixes.iter_mut().for_each(|it| it.set_careful_share(share))
            }
            ActionKind::EntropyWeight(weight) => self
                .patchwork
                .iter_mut()
                .for_each(|it| it.rules.entropy_weight = patches::weight(weight)),
        }
        if kind.is_about_maps() {
            self.temperaments =
                temperaments::draw_all(&self.temperament_mixes, &self.crowds, scenario.seed());
        }
        rules::equip(self)?;
        Ok(kind.is_about_maps() || needs(self) != before)
    }
}
