//! Layered intelligence (Banerjee, Abukmail and Kraemer 2009) and behavior maps (Turkay, Koc and
//! Balcisoy 2011), in integers; and steering (Singh et al. 2011), in floats.
//!
//! Most parts have their meaning in `mod.rs`, the CPU twins of their kernels in `cpu.rs` or in files named
//! after those kernels, and the host side in `gpu.rs`. The model does no I/O, and knows neither names nor files.

pub mod agents;
mod columns;
pub mod fields;
pub mod grid;
pub mod layered;
pub mod maps;
pub mod math;
pub mod measure;
pub mod passages;
pub mod routing;
pub mod rules;
pub mod smoke;
pub mod spreading;
pub mod steering;
pub mod temperament;
pub mod time;
pub mod trips;
pub mod venues;

use crate::gpu::{Constants, Layout, Shared};

/// A kernel under `shaders/`, followed by the files that it builds on. `common/tick` brings along
/// what every kernel that works for one person needs.
macro_rules! shader {
    ($name:literal, "common/tick" $(, $part:literal)*) => {
        $crate::model::shader!(@ $name, "common/tick", "fields/store", "fields/troughs", "grid/properties",
            "smoke/air", "agents/person", "agents/mood" $(, $part)*)
    };
    ($name:literal $(, $part:literal)*) => {
        $crate::model::shader!(@ $name $(, $part)*)
    };
    (@ $name:literal $(, $part:literal)*) => {
        $crate::gpu::Shader {
            name: $name,
            features: 0,
            constants: $crate::model::CONSTANTS,
            types: $crate::model::TYPES,
            own_constants: &[],
            own_types: &[],
            floats: &[],
            parts: &[
                include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/grid/cell.wgsl")),
                include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/common/math.wgsl")),
                $(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $part, ".wgsl")),)*
                include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl")),
            ],
        }
    };
}
pub(crate) use shader;

/// The constants that every shader gets.
pub const CONSTANTS: &[Constants] = &[
    agents::SHARED,
    agents::chance::SHARED,
    agents::gpu::SHARED,
    agents::mood::SHARED,
    agents::person::SHARED,
    agents::turn::SHARED,
    fields::SHARED,
    fields::blocks::SHARED,
    fields::congestion::SHARED,
    fields::store::SHARED,
    fields::troughs::SHARED,
    grid::SHARED,
    layered::SHARED,
    layered::course::SHARED,
    maps::SHARED,
    math::SHARED,
    measure::SHARED,
    passages::SHARED,
    routing::SHARED,
    routing::gpu::SHARED,
    rules::SHARED,
    smoke::SHARED,
    spreading::SHARED,
    time::SHARED,
    venues::SHARED,
];

/// The types that a shader gets if it names them.
pub const TYPES: &[Layout] = &[
    agents::Clock::LAYOUT,
    agents::Counters::LAYOUT,
    agents::Mood::LAYOUT,
    agents::Person::LAYOUT,
    agents::Slot::LAYOUT,
    agents::Status::LAYOUT,
    agents::Turn::LAYOUT,
    agents::TurnKind::LAYOUT,
    agents::gpu::DispatchArgs::LAYOUT,
    agents::journeys::Leg::LAYOUT,
    agents::journeys::Source::LAYOUT,
    agents::occupants::OccupantType::LAYOUT,
    fields::congestion::Weighing::LAYOUT,
    fields::store::Sections::LAYOUT,
    fields::troughs::Strip::LAYOUT,
    fields::troughs::Trough::LAYOUT,
    grid::Cell::LAYOUT,
    grid::CellProperties::LAYOUT,
    grid::Direction::LAYOUT,
    grid::FlowLimit::LAYOUT,
    grid::Terrain::LAYOUT,
    maps::MapRules::LAYOUT,
    maps::Memory::LAYOUT,
    maps::Patch::LAYOUT,
    maps::PatchRow::LAYOUT,
    maps::Record::LAYOUT,
    maps::Track::LAYOUT,
    math::Sum::LAYOUT,
    measure::AreaTally::LAYOUT,
    measure::LineTally::LAYOUT,
    measure::Mark::LAYOUT,
    measure::gpu::GaugeCounts::LAYOUT,
    passages::DensityLimit::LAYOUT,
    passages::PassageTally::LAYOUT,
    routing::gpu::Extent::LAYOUT,
    routing::gpu::Round::LAYOUT,
    rules::Rules::LAYOUT,
    smoke::Air::LAYOUT,
    smoke::Exposure::LAYOUT,
    spreading::BlockTally::LAYOUT,
    steering::Body::LAYOUT,
    steering::Node::LAYOUT,
    steering::Steering::LAYOUT,
    steering::index::Neighbor::LAYOUT,
    temperament::Temperament::LAYOUT,
    time::Time::LAYOUT,
    trips::RowOrigin::LAYOUT,
    trips::Trip::LAYOUT,
    venues::Queue::LAYOUT,
    venues::QueueState::LAYOUT,
    venues::Server::LAYOUT,
    venues::Spot::LAYOUT,
    venues::Venue::LAYOUT,
    venues::Visit::LAYOUT,
];
