//! How long people waited at each service.

use serde::{Deserialize, Serialize};

use super::Statistics;
use super::named::named;
use crate::model::time::Time;
use crate::model::venues::Attendance;
use crate::scenario::spec::Spec;

/// The line at a service. A wait runs from joining it to being called to a server.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ServiceStats {
    /// The name of the service.
    #[serde(skip)]
    pub name: String,
    /// How many were called to a server.
    pub served: u32,
    /// How many joined the line and were not: they left it, or are still in it.
    pub unserved: u32,
    /// Over those who were served.
    pub mean_wait_s: Option<f64>,
    /// Over the same.
    pub p95_wait_s: Option<f64>,
    /// The most that waited at once.
    pub max_queue: u32,
}

named!(ServiceStats);

impl ServiceStats {
    pub(super) fn list(spec: &Spec, attendance: &Attendance) -> Vec<Self> {
        let mut waits = vec![Vec::new(); spec.services.len()];
        for visit in attendance.visits.iter().filter(|it| it.called_at != Time::NEVER) {
            waits[visit.queue as usize].push(Some((visit.called_at - visit.joined_at).seconds()));
        }
        let stats = |(index, waits): (usize, Vec<_>)| {
            let queue = attendance.queues.get(index).copied().unwrap_or_default();
            let (served, waits) = (waits.len() as u32, Statistics::of(waits));
            Self {
                name: spec.services[index].place.label.name.clone(),
                served,
                unserved: queue.issued - served,
                mean_wait_s: waits.mean,
                p95_wait_s: waits.p95,
                max_queue: queue.longest,
            }
        };
        waits.into_iter().enumerate().map(stats).collect()
    }
}
