//! The parts of a Vadere file that are read. Releases before 2.3 name some of them differently.

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
pub struct File {
    pub name: Option<String>,
    #[serde(alias = "vadere")]
    pub scenario: Scenario,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Scenario {
    pub topography: Topography,
    #[serde(default)]
    pub stimulus_infos: Value,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Topography {
    pub attributes: Attributes,
    #[serde(default)]
    pub obstacles: Vec<Element>,
    #[serde(default)]
    pub stairs: Vec<Element>,
    #[serde(default)]
    pub measurement_areas: Vec<Element>,
    #[serde(default)]
    pub absorbing_areas: Vec<Element>,
    #[serde(default)]
    pub targets: Vec<Target>,
    #[serde(default)]
    pub sources: Vec<Source>,
    #[serde(default)]
    pub dynamic_elements: Vec<Agent>,
    pub attributes_pedestrian: Option<Walking>,
    #[serde(flatten)]
    pub others: IndexMap<String, Value>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Attributes {
    pub bounds: Rectangle,
    #[serde(default)]
    pub bounding_box_width: f64,
    pub bounded: Option<bool>,
    #[serde(default)]
    pub reference_coordinate_system: Value,
}

#[derive(Deserialize)]
pub struct Element {
    #[serde(default)]
    pub id: i64,
    pub shape: Shape,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "UPPERCASE")]
pub enum Shape {
    #[serde(alias = "rectangle")]
    Rectangle(Rectangle),
    #[serde(alias = "polygon")]
    Polygon { points: Vec<Point> },
    #[serde(alias = "circle")]
    Circle { center: Point, radius: f64 },
}

#[derive(Clone, Copy, Deserialize)]
pub struct Rectangle {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Copy, Deserialize)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Target {
    pub id: i64,
    pub shape: Shape,
    absorbing: Option<bool>,
    absorber: Option<Switch>,
    waiting_time: Option<f64>,
    waiter: Option<Switch>,
}

#[derive(Deserialize)]
struct Switch {
    enabled: bool,
    distribution: Option<Distribution>,
}

impl Target {
    pub fn absorbs(&self) -> bool {
        self.absorber.as_ref().map(|it| it.enabled).or(self.absorbing).unwrap_or(true)
    }

    /// `None` if it follows a distribution that has no known mean.
    pub fn wait(&self) -> Option<f64> {
        match self.waiter.as_ref().filter(|it| it.enabled).and_then(|it| it.distribution.as_ref()) {
            Some(distribution) => distribution.mean(),
            None => Some(self.waiting_time.unwrap_or(0.0)),
        }
    }
}

/// The distribution of the time between two events.
#[derive(Clone, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Distribution {
    update_frequency: Option<f64>,
    number_peds_per_second: Option<f64>,
    mean: Option<f64>,
    pub spawn_time: Option<f64>,
}

impl Distribution {
    pub fn mean(&self) -> Option<f64> {
        self.update_frequency.or(self.mean).or(self.number_peds_per_second.map(f64::recip))
    }

    pub fn is_constant(&self) -> bool {
        self.update_frequency.is_some()
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Source {
    #[serde(default)]
    pub id: i64,
    pub shape: Shape,
    #[serde(default)]
    pub target_ids: Vec<i64>,
    #[serde(default)]
    pub group_size_distribution: Vec<f64>,
    spawner: Option<Spawner>,
    spawn_number: Option<f64>,
    max_spawn_number_total: Option<f64>,
    start_time: Option<f64>,
    end_time: Option<f64>,
    inter_spawn_time_distribution: Option<String>,
    #[serde(default)]
    distribution_parameters: Value,
    spawn_delay: Option<f64>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Spawner {
    #[serde(rename = "eventElementCount")]
    pub per_event: f64,
    /// Negative for no limit.
    #[serde(rename = "constraintsElementsMax")]
    pub most: Option<f64>,
    #[serde(rename = "constraintsTimeStart")]
    pub start: f64,
    #[serde(rename = "constraintsTimeEnd")]
    pub end: f64,
    pub distribution: Option<Distribution>,
}

impl Source {
    pub fn spawner(&self) -> Spawner {
        let first = self.distribution_parameters[0].as_f64().or(self.spawn_delay);
        let distribution =
            match self.inter_spawn_time_distribution.as_deref().map(str::to_lowercase) {
                _ if self.distribution_parameters.is_object() => {
                    Distribution::deserialize(&self.distribution_parameters).ok()
                }
                Some(kind) if !kind.contains("constant") => {
                    Some(Distribution { mean: first, ..Distribution::default() })
                }
                _ => Some(Distribution { update_frequency: first, ..Distribution::default() }),
            };
        self.spawner.clone().unwrap_or(Spawner {
            per_event: self.spawn_number.unwrap_or(1.0),
            most: self.max_spawn_number_total,
            start: self.start_time.unwrap_or(0.0),
            end: self.end_time.unwrap_or(0.0),
            distribution,
        })
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Agent {
    pub position: Point,
    #[serde(default)]
    pub target_ids: Vec<i64>,
    pub free_flow_speed: Option<f64>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Walking {
    pub speed_distribution_mean: f64,
    pub speed_distribution_standard_deviation: f64,
    pub minimum_speed: f64,
    pub maximum_speed: f64,
}
