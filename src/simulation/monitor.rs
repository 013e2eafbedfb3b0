//! Decides which bottlenecks are congested (Banerjee et al. 2009, section 6.2), and keeps a record.

use serde::{Deserialize, Serialize};

use crate::model::time::Time;
use crate::world::bottlenecks::Bottleneck;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Episode {
    pub bottleneck: usize,
    pub start: Time,
    pub end: Option<Time>,
    /// The most people that were counted around it.
    pub peak: u32,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct CongestionMonitor {
    /// In order of their start.
    pub episodes: Vec<Episode>,
    /// What the last survey counted at each bottleneck.
    pub headcounts: Vec<u32>,
    /// For each bottleneck, the index of the episode that is going on.
    current: Vec<Option<usize>>,
}

impl CongestionMonitor {
    pub fn update(&mut self, bottlenecks: &[Bottleneck], headcounts: &[u32], now: Time) {
        self.current.resize(bottlenecks.len(), None);
        self.headcounts = headcounts.to_vec();
        for (index, (bottleneck, &count)) in bottlenecks.iter().zip(headcounts).enumerate() {
            match self.current[index].map(|episode| &mut self.episodes[episode]) {
                None if count > bottleneck.high => {
                    self.current[index] = Some(self.episodes.len());
                    self.episodes.push(Episode {
                        bottleneck: index,
                        start: now,
                        end: None,
                        peak: count,
                    });
                }
                Some(episode) if count < bottleneck.low => {
                    (episode.end, self.current[index]) = (Some(now), None)
                }
                Some(episode) => episode.peak = episode.peak.max(count),
                None => {}
            }
        }
    }

    /// The bottlenecks that are congested now.
    pub fn congested(&self) -> impl Iterator<Item = usize> {
        (0..self.current.len()).filter(|&index| self.current[index].is_some())
    }
}
