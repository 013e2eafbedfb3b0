//! Tests of what users can reach: the library's public interface and the real binary.
//!
//! They are one crate so that the library is linked once.

mod actions;
mod alarms;
mod bad_input;
mod batches;
mod behavior;
mod building_models;
mod buildings;
mod commands;
mod company;
mod congestion;
mod damaged_plans;
mod desk;
mod doors;
mod drawings;
#[cfg(target_os = "linux")]
mod drivers;
mod engines;
mod events;
mod fds;
mod films;
mod floors;
mod hard_use;
mod hazards;
mod helpers;
mod indoors;
mod journeys;
mod lingering;
mod maps;
mod occupants;
mod office;
mod open_ground;
mod openings;
mod outputs;
mod parameters;
mod pins;
mod plans;
mod positions;
mod promises;
mod properties;
mod recorder;
mod run_states;
mod searches;
mod services;
mod sites;
mod smoke;
mod stairs;
mod steering;
mod steersuite;
mod studies;
mod temperament;
mod transport;
mod vadere;
mod verdicts;
#[cfg(target_os = "linux")]
mod window;
