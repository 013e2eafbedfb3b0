//! The smoke of a checked scenario.

use std::sync::Arc;

use glam::DVec3;
use serde::Serialize;

use super::{Label, Place};
use crate::error::Result;
use crate::import::fds::Case;
use crate::import::fds::frames::Frames;
use crate::model::smoke::conditions::Condition;
pub use crate::scenario::format::SmokeSpeed;

#[derive(Clone, Debug, Serialize)]
pub struct Fire {
    pub smoke: Vec<Smoke>,
    pub speed: SmokeSpeed,
    /// How much longer a walk counts at 5 m of visibility. With 0, routes ignore smoke.
    pub detour: f64,
    /// A place is untenable once one of these is passed, or the dose of someone who stands there.
    pub limits: Vec<(Condition, f64)>,
    pub dose_limit: Option<f64>,
    pub is_clothed: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Smoke {
    pub label: Label,
    pub area: Option<Place>,
    /// Each with its values over time. There are none beside a case.
    pub given: Vec<(Condition, Vec<[f64; 2]>)>,
    pub fds: Option<FdsOutput>,
}

#[derive(Clone, Debug, Serialize)]
pub struct FdsOutput {
    #[serde(skip)]
    pub file: String,
    #[serde(skip)]
    pub case: Arc<Case>,
    #[serde(skip)]
    pub slices: Vec<UsableSlice>,
    /// Of the meshes and those slices.
    pub digest: String,
    pub offset: DVec3,
    pub start: f64,
    pub height: f64,
    pub floors: Vec<usize>,
}

/// One that is not upright, and whose quantity bears on people.
#[derive(Clone, Debug)]
pub struct UsableSlice {
    /// Its index in the case, and that of its quantity.
    pub slice: usize,
    pub quantity: usize,
    /// A file that cannot be read is a mistake only if it is needed.
    pub frames: Result<Arc<Frames>>,
}
