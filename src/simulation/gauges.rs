//! What exits, lines, doors and areas have measured.

use serde::{Deserialize, Serialize};

use super::fruin;
use super::named::named;
use crate::model::grid::STRAIGHT;
use crate::model::math::UNIT;
use crate::model::measure::{AreaTally, LineTally};
use crate::scenario::spec::{Area, AreaKind, Label};
use crate::world::World;

/// The people who passed an exit, a line or a door.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flow {
    /// Its name.
    #[serde(skip)]
    pub name: String,
    /// How many passed. A person counts once.
    pub count: u32,
    /// When the first passed.
    pub first_s: Option<f64>,
    /// When the last passed.
    pub last_s: Option<f64>,
    /// (count − 1) / (last − first), in persons per second. `None` until two have passed at
    /// different times.
    pub flow_per_s: Option<f64>,
    /// Every crossing from left to right, as seen from its `from` toward its `to`. An exit has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub forward: Option<u32>,
    /// Every crossing the other way.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backward: Option<u32>,
}

/// What was measured in an area between its start and its end.
///
/// A value is `None` if there was nothing to take it from: no tick, no person, or no maps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AreaStats {
    /// The name of the area.
    #[serde(skip)]
    pub name: String,
    /// In persons per m² of its walkable part.
    pub mean_density: Option<f64>,
    /// The highest density of any tick.
    pub max_density: Option<f64>,
    /// The distance that people gained along their routes, over the time that they spent, in m/s.
    pub mean_speed: Option<f64>,
    /// How disordered the movement was where its people stood, from 0 to 1.
    pub mean_entropy: Option<f64>,
    /// How sudden the greatest change was that one of them stood in, from 0 to 1.
    pub max_surprise: Option<f64>,
    /// Fruin's level at the highest density, from `A` to `F`, on the scale of the area's `kind`.
    pub level_of_service: Option<char>,
    /// When the last person left it, whatever its start and its end. `None` while anyone is in it.
    pub cleared_s: Option<f64>,
    /// When a tenability limit is first passed anywhere in it.
    pub aset_s: Option<f64>,
    /// `aset_s` − `cleared_s`.
    pub margin_s: Option<f64>,
}

named!(Flow, AreaStats);

impl Flow {
    pub(super) fn new(name: &str, &LineTally { count, first, last, .. }: &LineTally) -> Self {
        Self {
            name: name.to_owned(),
            count,
            first_s: (count > 0).then(|| first.seconds()),
            last_s: (count > 0).then(|| last.seconds()),
            flow_per_s: (last > first).then(|| f64::from(count - 1) / (last - first).seconds()),
            forward: None,
            backward: None,
        }
    }

    /// Of lines, or of doors.
    pub(super) fn list<'a>(
        labels: impl Iterator<Item = &'a Label>,
        tallies: &[LineTally],
    ) -> Vec<Self> {
        let flow = |(label, tally): (&Label, &LineTally)| Self {
            forward: Some(tally.forward),
            backward: Some(tally.backward),
            ..Self::new(&label.name, tally)
        };
        labels.zip(tallies).map(flow).collect()
    }
}

impl AreaStats {
    pub(super) fn new(area: &Area, tally: &AreaTally, size: f64, world: &World) -> Self {
        let max_density = (tally.ticks > 0).then(|| f64::from(tally.most_present) / size);
        let kind = area.kind.unwrap_or(AreaKind::Walkway);
        let person_ticks = tally.total_present.value() as f64;
        let polled = tally.polled.value() as f64;
        let is_mapped = world.patchwork.is_some() && polled > 0.0;
        let meters =
            tally.total_headway.value() as f64 / f64::from(STRAIGHT) * world.layout.cell_size;
        Self {
            name: area.place.label.name.clone(),
            mean_density: (tally.ticks > 0).then(|| person_ticks / f64::from(tally.ticks) / size),
            max_density,
            aset_s: None,
            margin_s: None,
            level_of_service: max_density.map(|it| fruin::letter(kind, it)),
            cleared_s: (tally.present == 0).then(|| tally.cleared_at.seconds()),
            mean_speed: (person_ticks > 0.0)
                .then(|| meters.max(0.0) / (person_ticks * world.rules.tick.seconds())),
            mean_entropy: is_mapped
                .then(|| tally.total_entropy.value() as f64 / polled / f64::from(UNIT)),
            max_surprise: is_mapped.then(|| f64::from(tally.most_surprise) / f64::from(UNIT)),
        }
    }
}
