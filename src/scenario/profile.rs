//! The three profiles, and the `[model]` keys that override their parameters.

use serde::Serialize;

use super::format::{self, Congestion, Decimation, Movement, Profile};
use super::mistake::{Checked, Key, Mistake};

/// In a queue, one person follows another after the time gap and about this many seconds more.
pub const LANE_DELAY: f64 = 0.55;
/// The usual size of a cell, in meters.
pub const CELL_SIZE: f64 = 0.4;

/// The parameters after checking. The names of the fields enter `scenario_hash`.
#[derive(Clone, Debug, Serialize)]
pub struct Model {
    /// `None` in the layered model.
    pub steering: Option<Steering>,
    pub profile: Profile,
    pub congestion: Congestion,
    pub cell_size: f64,
    /// Whether a diagonal step counts as √2 in the path layers (the semi-Markov process) or as 1.
    pub diagonal_costs: bool,
    /// What one neighbor costs, in cells of progress.
    pub neighbor_cost: f64,
    /// What a fall of a trough's value by the factor e costs, in cells of progress.
    pub trough_cost: f64,
    /// By how much such a fall lengthens a walk in the path layers, or `None` if hazards do not
    /// enter them.
    pub hazard_detour: Option<f64>,
    /// How strongly company draws: 1 as a rule.
    pub cohesion: f64,
    /// How long a vacated cell stays closed.
    pub time_gap: f64,
    /// What a doorway passes, in persons per meter and second. `None` leaves that to the grid.
    pub door_flow: Option<f64>,
    /// Whether flows go by the effective width, without the boundary layers.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub boundary_layers: bool,
    /// How long a person goes without progress before trying harder.
    pub patience: Option<f64>,
    /// What trading places costs on top of the step.
    pub swap_time: f64,
    /// The time between plans while something changes gradually. By default it suits the map.
    pub replan_interval: Option<f64>,
    /// The most that the maps add to a person's speed, as a share of it.
    pub hurry: f64,
    /// The most that they add to the time gap that a person keeps.
    pub careful_gap: f64,
    /// How long a cell stays closed after people have pushed for it.
    pub tussle_time: f64,
}

impl Model {
    /// The paper avoids a congestion by a trough around it. That also holds back those who have no other
    /// way, so the other profiles have it lengthen routes.
    pub fn avoids_by_troughs(&self) -> bool {
        self.congestion == Congestion::Avoid && self.profile == Profile::Paper
    }

    pub fn avoids_by_routes(&self) -> bool {
        self.congestion == Congestion::Avoid && self.profile != Profile::Paper
    }

    /// Whether routes lead at any angle, and not only in the grid's eight directions.
    pub fn is_any_angle(&self) -> bool {
        self.profile != Profile::Paper && self.diagonal_costs
    }

    pub fn movement(&self) -> &'static str {
        if self.steering.is_some() { "steering" } else { "layered" }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Steering {
    pub decimation: Decimation,
    pub space_time_planning: bool,
}

pub fn model(written: &format::Model, warnings: &mut Vec<Mistake>) -> Checked<Model> {
    let profile = written.profile;
    let published = profile == Profile::Paper;
    let mut parameter = |name, value: Option<f64>, default, range, unit, applies: bool| {
        let key = Key::top("model").field(name);
        if value.is_some() && !applies {
            warnings
                .push(key.mistake(format!("has no effect under the {} profile", profile.name())));
        }
        key.within(value.unwrap_or(default), range, unit)
    };

    let usual_gap = if profile == Profile::Design { 1.4 } else { 0.8 };
    let cell_size = parameter("cell_size", written.cell_size, CELL_SIZE, 0.05..=5.0, " m", true)?;
    let discount = parameter("discount", written.discount, 0.9, 0.01..=0.99, "", published)?;
    let neighbor_cost =
        parameter("neighbor_cost", written.neighbor_cost, 0.15, 0.0..=10.0, "", !published)?;
    let time_gap =
        parameter("time_gap", written.time_gap, usual_gap, 0.0..=10.0, " s", !published)?;
    // As many as the lanes of a passage that is aligned with the usual grid.
    let usual_flow = 1.0 / (CELL_SIZE * (time_gap + LANE_DELAY));
    let door_flow = parameter(
        "door_flow",
        written.door_flow,
        usual_flow,
        0.1..=5.0,
        " persons/(m·s)",
        !published,
    )?;
    let patience = parameter("patience", written.patience, 2.0, 0.1..=600.0, " s", !published)?;
    let swap_time = parameter("swap_time", written.swap_time, 1.0, 0.0..=60.0, " s", !published)?;

    let hazard_detour =
        parameter("hazard_detour", written.hazard_detour, 10.0, 0.0..=100.0, "", !published)?;
    let cohesion = parameter("cohesion", written.cohesion, 1.0, 0.0..=5.0, "", true)?;
    let replan_interval =
        parameter("replan_interval", written.replan_interval, 1.0, 1.0..=600.0, " s", true)?;
    let hurry = parameter("hurry", written.hurry, 0.6, 0.0..=3.0, "", true)?;
    let careful_gap = parameter("careful_gap", written.careful_gap, 1.0, 0.0..=10.0, " s", true)?;
    let tussle_time = parameter("tussle_time", written.tussle_time, 2.0, 0.0..=10.0, " s", true)?;
    // In the paper every layer has the same weight, and a step is worth γ.
    let cells_per_nat = -1.0 / libm::log(discount);

    if !(0.3..=0.5).contains(&cell_size) && written.movement == Movement::Layered {
        let densest = 1.0 / (cell_size * cell_size);
        warnings.push(
            Key::top("model")
                .field("cell_size")
                .mistake(format!(
                    "a cell holds one person, so a full floor has {densest:.2} persons/m²"
                ))
                .help("the profiles give realistic flows only near 0.4 m"),
        );
    }
    let steers = written.movement == Movement::Steering;
    if steers && cell_size > 0.5 {
        return Err(Key::top("model")
            .field("cell_size")
            .mistake(format!("must be at most 0.5 m for steering, but is {cell_size}")));
    }
    Ok(Model {
        steering: steers.then(|| Steering {
            decimation: written.decimation.unwrap_or_default(),
            space_time_planning: written.space_time_planning.unwrap_or(true),
        }),
        profile,
        cell_size,
        diagonal_costs: written.diagonal_costs.unwrap_or(true),
        congestion: written.congestion,
        // A neighbor halves a cell's value (Banerjee et al. 2009, Eq. 2).
        neighbor_cost: if published {
            cells_per_nat * std::f64::consts::LN_2
        } else {
            neighbor_cost
        },
        trough_cost: if published { cells_per_nat } else { 1.0 },
        hazard_detour: (!published).then_some(hazard_detour),
        cohesion,
        replan_interval: written.replan_interval.map(|_| replan_interval),
        time_gap: if published { 0.0 } else { time_gap },
        patience: (!published).then_some(patience),
        swap_time,
        door_flow: (!published).then_some(door_flow),
        boundary_layers: written.boundary_layers.unwrap_or(false),
        hurry,
        careful_gap,
        tussle_time,
    })
}
