//! The parts of a Vadere file that are read. Releases before 2.3 name some of them differently.
//!
//! Every field here has to be used or noted, since only the keys that are not here are listed as
//! unused.

use serde::Deserialize;
use serde_json::Value;

use super::distribution::Distribution;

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
    pub attributes_simulation: Simulation,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Simulation {
    pub finish_time: Option<f64>,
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
    /// How many may wait at once, or 0 for any number.
    #[serde(default, alias = "parallelWaiters")]
    pub parallel_events: u32,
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

    /// The distribution of its waiting time, unless that is a plain number.
    pub fn waiter(&self) -> Option<&Distribution> {
        self.waiter.as_ref().filter(|it| it.enabled)?.distribution.as_ref()
    }

    /// `None` if it follows a distribution that has no known mean.
    pub fn wait(&self) -> Option<f64> {
        self.waiter().map_or(Some(self.waiting_time.unwrap_or(0.0)), Distribution::mean)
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
    attributes_pedestrian: Option<Walking>,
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
    #[serde(rename = "eventElement")]
    pub walking: Option<Walking>,
}

impl Source {
    pub fn spawner(&self) -> Spawner {
        let parameters = match &self.distribution_parameters {
            Value::Null => &Value::from_iter(self.spawn_delay),
            parameters => parameters,
        };
        let class = self.inter_spawn_time_distribution.as_deref().unwrap_or("constant");
        self.spawner.clone().unwrap_or(Spawner {
            per_event: self.spawn_number.unwrap_or(1.0),
            most: self.max_spawn_number_total,
            start: self.start_time.unwrap_or(0.0),
            end: self.end_time.unwrap_or(0.0),
            distribution: Some(Distribution::of_class(class, parameters)),
            walking: self.attributes_pedestrian,
        })
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Agent {
    pub attributes: Option<Walking>,
    pub position: Point,
    #[serde(default)]
    pub target_ids: Vec<i64>,
    pub free_flow_speed: Option<f64>,
    /// How many of its targets it has reached.
    #[serde(default)]
    pub next_target_list_index: i64,
}

/// The distribution of speeds, in m/s. A missing key takes Vadere's default.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Walking {
    pub speed_distribution_mean: f64,
    pub speed_distribution_standard_deviation: f64,
    pub minimum_speed: f64,
    pub maximum_speed: f64,
}

impl Default for Walking {
    fn default() -> Self {
        Self {
            speed_distribution_mean: 1.34,
            speed_distribution_standard_deviation: 0.26,
            minimum_speed: 0.5,
            maximum_speed: 2.2,
        }
    }
}
