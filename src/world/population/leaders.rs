//! Gives each follower a leader.

use std::collections::HashMap;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Registrar;
use crate::model::agents::Person;
use crate::model::agents::occupants::OccupantType;
use crate::scenario::mistake::Checked;
use crate::world::goals::Goal;

impl Registrar<'_> {
    /// Each follower takes on the journey and the occupant type of the nearest leader that they can walk to, and does
    /// not start before that leader.
    pub fn assign_leaders(&mut self, followers: usize, leaders: usize) -> Checked<()> {
        let reach = &self.reaches[&OccupantType::USUAL];
        let spot = |cell| self.site.grid.spot(cell).as_dvec2().to_array();
        let mut by_part: HashMap<u32, RTree<GeomWithData<[f64; 2], usize>>> = HashMap::new();
        for id in self.all.crowds[leaders].ids.clone() {
            let cell = self.all.people[id].cell;
            by_part.entry(reach.part(cell)).or_default().insert(GeomWithData::new(spot(cell), id));
        }
        for id in self.all.crowds[followers].ids.clone() {
            let cell = self.all.people[id].cell;
            match by_part.get(&reach.part(cell)).and_then(|near| near.nearest_neighbor(spot(cell)))
            {
                Some(found) => {
                    let Person { layer, leg, occupant_type, due, .. } = self.all.people[found.data];
                    let follower = &mut self.all.people[id];
                    let due = due.max(follower.due);
                    *follower =
                        Person { layer, leg, occupant_type, due, progressed_at: due, ..*follower };
                    follower.set_company(found.data..found.data + 1);
                }
                None if reach.connects(cell, Goal::NearestExit) => {
                    let key = self.site.spec.crowds[followers].label.key.field("follows");
                    return Err(
                        key.mistake(format!("no leader can be reached from {}", self.name(cell)))
                    );
                }
                None => {}
            }
        }
        Ok(())
    }
}
