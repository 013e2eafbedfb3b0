//! Lists what a Vadere file holds and the reader has not asked for. A key that is new to the reader
//! is therefore never passed over in silence.

use indexmap::IndexMap;
use serde_ignored::Path;
use serde_json::Value;

use crate::import::notes::{Kind, Notes};

/// Keys that do not bear on anyone's movement.
const HARMLESS: &str = "description release commithash topographyhash attributeshash processWriters \
    visible id visualizationEnabled printFPS digitsPerCoordinate writeSimulationData \
    realTimeSimTimeRatio attributesCar cacheIdentifier";
/// Keys of Vadere's own model and random numbers, which one sentence covers.
const OF_THE_MODEL: &str = "mainModel attributesModel simTimeStepLength useFixedSeed fixedSeed \
    simulationSeed useRandomSeed randomSeed radius acceleration searchRadius footstepHistorySize \
    footStepsToStore walkingDirectionCalculation walkingDirectionSameIfAngleLessOrEqual \
    deletionDistance psychologyLayer eventPositionRandom eventPositionFreeSpace eventPositionGridCA \
    spawnAtRandomPositions spawnAtGridPositionsCA useFreeSpaceOnly shape";

/// Whether a value says what leaving its key out would say.
fn is_idle(key: &str, value: &Value) -> bool {
    match (key, value) {
        ("individualWaiting", _) => value == true,
        ("leavingSpeed" | "nextSpeed", _) => value.as_f64() < Some(0.0),
        ("waitingTimeYellowPhase", _) => value.as_f64() == Some(0.0),
        ("type" | "dynamicElementType", Value::String(kind)) => {
            ["PEDESTRIAN", "RECTANGLE"].contains(&kind.as_str()) || kind.ends_with("Spawner")
        }
        (_, Value::Array(items)) => items.is_empty(),
        _ => value.is_null() || value == false,
    }
}

/// How often each key was passed over, by its path without indices.
#[derive(Default)]
pub struct Unused(IndexMap<String, usize>);

impl Unused {
    pub fn add(&mut self, path: &Path, root: &Value) {
        let (name, value) = follow(path, root);
        self.add_value(name, value);
    }

    fn add_value(&mut self, name: String, value: &Value) {
        let key = name.rsplit('.').next().unwrap_or_default();
        let is_known = HARMLESS.split(' ').chain(OF_THE_MODEL.split(' ')).any(|it| it == key);
        match value {
            _ if is_known || is_idle(key, value) => {}
            Value::Object(keys) => {
                keys.iter().for_each(|(key, value)| self.add_value(format!("{name}.{key}"), value))
            }
            _ => *self.0.entry(name).or_default() += value.as_array().map_or(1, Vec::len),
        }
    }

    pub fn note(self, notes: &mut Notes) {
        notes.add(
            Kind::Skipped,
            "the settings of Vadere's own model, its seed and its output processors",
        );
        let short = |name: &str| {
            let within = ["scenario.", "vadere.", "topography."];
            within.iter().fold(name, |name, it| name.trim_start_matches(it)).to_owned()
        };
        notes.unused(self.0.into_iter().map(|(name, count)| (short(&name), count)));
    }
}

fn follow<'a>(path: &Path, root: &'a Value) -> (String, &'a Value) {
    match path {
        Path::Root => (String::new(), root),
        Path::Seq { parent, index } => {
            let (name, list) = follow(parent, root);
            (name, &list[index])
        }
        Path::Map { parent, key } => {
            let (name, table) = follow(parent, root);
            (if name.is_empty() { key.clone() } else { format!("{name}.{key}") }, &table[key])
        }
        Path::Some { parent }
        | Path::NewtypeStruct { parent }
        | Path::NewtypeVariant { parent } => follow(parent, root),
    }
}
