//! A run's results with their origin, as `summary.json` holds them.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::error::Result;
use crate::import;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::simulation::{MODEL_REVISION, Results};

/// The results of a run, and what was run. Serialized, it is `summary.json`; displayed, what
/// `throng run` prints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    /// What the run found.
    #[serde(flatten)]
    pub results: Results,
    #[serde(flatten)]
    pub(crate) origin: Origin,
}

impl std::fmt::Display for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&super::text_summary::render(&self.results))
    }
}

/// What was run. Older summaries lack all of it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Origin {
    /// The scenario's file, as it was named.
    pub source: Option<String>,
    pub scenario_hash: Option<String>,
    /// The SHA-256 of each other file that was read.
    #[serde(default)]
    pub input_files: IndexMap<String, String>,
    pub until_s: Option<f64>,
    pub georeference: Option<import::sites::Georeference>,
}

impl Origin {
    pub fn of(scenario: &Scenario, until: Time) -> Result<Self> {
        let digest = |path: std::path::PathBuf| {
            let digest =
                Sha256::digest(import::text::bytes_up_to(&path, crate::limits::MODEL_BYTES)?)
                    .iter()
                    .map(|byte| format!("{byte:02x}"))
                    .collect();
            Ok((path.display().to_string(), digest))
        };
        Ok(Self {
            source: Some(scenario.label().to_owned()),
            scenario_hash: Some(scenario.spec().digest()),
            input_files: scenario
                .other_files()
                .into_iter()
                .filter(|it| it.is_file())
                .map(digest)
                .collect::<Result<_>>()?,
            georeference: scenario.spec().georeference,
            until_s: (until != Time::NEVER).then(|| until.seconds()),
        })
    }
}

impl Summary {
    /// Equal for runs of the same scenario up to the same time, whatever their seeds.
    pub(crate) fn scenario_key(&self) -> String {
        let Results { scenario, overrides, profile, congestion, people, .. } = &self.results;
        match &self.origin.scenario_hash {
            Some(hash) => format!("{hash} {:?}", self.origin.until_s),
            None => format!("{:?}", (scenario, overrides, profile, congestion, people)),
        }
    }

    /// Whether this build would give it for that origin.
    pub(crate) fn is_of(&self, origin: &Origin) -> bool {
        self.results.model_revision == MODEL_REVISION
            && (&self.origin.scenario_hash, self.origin.until_s)
                == (&origin.scenario_hash, origin.until_s)
    }
}
