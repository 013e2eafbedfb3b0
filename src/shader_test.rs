//! Checks, without a GPU, that every shader fits its Rust types and any GPU.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::offset_of;
use std::path::Path;

use naga::back::{hlsl, msl, spv};
use naga::valid::ModuleInfo;
use naga::{AddressSpace, ArraySize, Handle, Module, Type, TypeInner};

use crate::gpu::Shader;
use crate::limits;
use crate::model::congestion::{self, Weighing};
use crate::model::layered::gpu::RollCall;
use crate::model::layered::journeys::{Leg, Source};
use crate::model::layered::{self, Clock, Person, Rules, Slot, Turn};
use crate::model::maps::{self, MapRules, Memory, Patch, PatchRow, Record, Track};
use crate::model::math::Sum;
use crate::model::measure::gpu::GaugeCounts;
use crate::model::measure::{self, AreaTally, LineTally, Mark};
use crate::model::planning;
use crate::model::planning::gpu::{Extent, Round};
use crate::model::steering::index::Neighbor;
use crate::model::steering::{self, Body, Node, Steering};
use crate::model::temperament::{self, Temperament};
use crate::model::troughs::{self, Canvas, Strip, Trough};
use crate::view::render;
use crate::view::render::scene::{Scene, Sprite};

const SHADERS: &[Shader] = &[
    planning::gpu::SEED,
    planning::gpu::NEXT_ROUND,
    planning::gpu::SWEEP_TILE,
    planning::gpu::SWEEP_ALL,
    planning::shelf::SHELVE,
    planning::shelf::FETCH,
    layered::gpu::ADVANCE_CLOCK,
    layered::gpu::WAKE,
    layered::gpu::PREPARE,
    layered::gpu::CHECK_SOURCES,
    layered::gpu::RECOUNT,
    troughs::gpu::PAINT,
    congestion::gpu::COUNT_ZONES,
    congestion::gpu::NOTE_WAITS,
    congestion::gpu::WEIGH,
    layered::gpu::DECIDE,
    layered::gpu::COMMIT,
    temperament::gpu::REACT,
    maps::gpu::SAMPLE,
    maps::gpu::DIGEST,
    measure::gpu::POLL,
    measure::gpu::OBSERVE,
    measure::gpu::ACCUMULATE,
    render::GLIDE,
    render::FLOOR,
    render::WALLS,
    render::GROUND,
    render::ARROWS,
    render::DISCS,
    render::SPECKS,
];

/// A struct's size, and the name and offset of each field.
type Layout = (usize, Vec<(String, usize)>);

macro_rules! layouts {
    ($($name:ident { $($field:ident),* $(,)? })*) => {
        BTreeMap::from([$((
            stringify!($name),
            (size_of::<$name>(), vec![$((stringify!($field).to_owned(), offset_of!($name, $field))),*]),
        )),*])
    };
}

fn rust_layouts() -> BTreeMap<&'static str, Layout> {
    type OpenRollCall = RollCall;
    layouts! {
        Extent { width, height, goals, first_layer, layers, diagonal_cost, toll, slowness_start }
        Round { groups_x, groups_y, groups_z, number, tiles }
        Rules {
            features, seed, width, cells, people, goals, to_waiting, slowness_start, tick,
            diagonal_cost, straight_worth, diagonal_worth, neighbor_cost, hazard_cost,
            congestion_cost, hazard_sway, cohesion, company_range, may_stay, time_gap, patience, swap_time,
            only_queues_from, hurry, careful_gap, tussle_time,
        }
        Clock { now, running, beats }
        Person {
            cell, layer, pace, due, stepped_at, closest, progressed_at, mood, fate, leg, company,
        }
        Leg { layer, dwell, spot, fallback }
        Source { first_cell, cells, first_id, queues, fallback }
        Trough { x, y, inner, outer, intensity, channel, flags, eye, floor_start, floor_end }
        Strip { trough, page }
        Weighing { hazard_weight, hazard_flags, surveys, uptake, free_step }
        Turn { id, origin, direction, partner, mood }
        Slot { state, claim }
        RollCall { groups_x, groups_y, groups_z, turns }
        OpenRollCall { groups_x, groups_y, groups_z, turns }
        GaugeCounts { lines, areas }
        Mark { gauge, across, next }
        LineTally { count, first, last }
        Sum { low, high }
        AreaTally {
            start, end, present, headway, ticks, most_present, total_present, total_headway,
            entropy, surprise, polled, total_entropy, most_surprise,
        }
        MapRules { side, columns, patches, retention, entropy_weight }
        Patch { floor, dense_above, people, entropy, surprise, blend, drive, wariness }
        Memory { recent, past }
        Record {
            person_seconds, most_people, seconds_occupied, seconds_alone, seconds_dense,
            last_occupied, strides, distance, entropy, most_surprise, remembered,
        }
        PatchRow { first, floor }
        Track { cell, x, y }
        Temperament { pace, roots }
        Scene {
            size, origin, corner, scale, point, time, elapsed, width, people, floor_start, floor_end,
            selected, coloring, color_scale, overlay_scale, opacity, wall_strength, arrow_stride,
            arrow_columns, cell_size, radius,
        }
        Steering {
            cell_size, tick, bucket_scale, columns, rows, widest, wall_reach, time_gap, careful_gap, patience,
            beat, plan_interval, look_interval, is_adaptive, top_speed, space_time_planning, finish, epoch,
        }
        Body {
            position, before, velocity, heading, command, aim, way, sway, dodge, radius, beyond, tempo, strain,
            give, headway, energy, acceleration, collisions, mode, flags, plan_at, look_at, react_at, plead_at,
            purpose, node, maneuver, deadline, threat, seen, link,
        }
        Node { position, extent, goal, tempo, time, wait }
        Neighbor { position, before, velocity, way, radius, give, beyond, id, mood, mode, layer, is_awake }
        Sprite { position, heading, color }
    }
}

#[test]
fn every_shader_matches_its_rust_types_fits_the_default_limits_and_translates() {
    let rust = rust_layouts();
    let mut seen = BTreeMap::new();
    let shaders = [SHADERS, &steering::gpu::SHADERS].concat();
    for shader in shaders.iter().flat_map(|shader| [shader.with(0), shader.with(u32::MAX)]) {
        let (module, info) =
            shader.analyze().unwrap_or_else(|error| panic!("{}: {error}", shader.name));
        for (_, variable) in module.global_variables.iter().filter(|(_, it)| it.binding.is_some()) {
            collect_structs(&module, variable.ty, &mut seen);
        }
        for (name, layout) in &seen {
            assert_eq!(Some(layout), rust.get(name.as_str()), "{name} in {}", shader.name);
        }
        check_limits(shader.name, &module, &info);
        translate(&module, &info);
    }
    assert!(seen.keys().eq(rust.keys()), "a Rust type has no twin in any shader");
    assert_eq!(kernel_files(), shaders.iter().map(|shader| shader.name.to_owned()).collect());
}

#[test]
fn the_largest_inputs_fit_the_default_binding_size() {
    let binding = wgpu::Limits::default().max_storage_buffer_binding_size;
    assert_eq!(limits::BINDING_BYTES, binding);
    let people = u64::from(limits::PEOPLE);
    assert!(limits::CELLS * size_of::<Slot>() as u64 <= binding);
    assert!(people * size_of::<Person>().max(size_of::<Turn>()) as u64 <= binding);
    assert!(people * (limits::LINES + limits::DOORS) as u64 / 8 <= binding);
    assert!((limits::LEGS * size_of::<Leg>()) as u64 <= binding);
    assert!(u64::from(limits::BODIES) * size_of::<Body>() as u64 <= binding);
    assert!((limits::NODES * size_of::<Node>()).max(limits::WALL_ITEMS * 16) as u64 <= binding);
    assert!(limits::MAP_CELLS * size_of::<Memory>() as u64 <= binding);
    assert!(Canvas::most_words(limits::CELLS as usize) as u64 * 4 <= binding);
}

/// A shader reads a fixture word by word, in the order of its fields.
#[test]
fn a_fixture_has_the_same_fields_in_the_same_order_on_both_sides() {
    use crate::model::fixtures::{Fixture, Gate};
    let rust = layouts! {
        Fixture { exit, time_gap, barred, uphill, paces, costs, is_stair, link, across, gate }
        Gate { first_slot, lanes, interval, slack }
    };
    let (module, mut seen) = (layered::gpu::COMMIT.analyze().unwrap().0, BTreeMap::new());
    let fixture = module.types.iter().find(|(_, it)| it.name.as_deref() == Some("Fixture"));
    collect_structs(&module, fixture.unwrap().0, &mut seen);
    assert!(rust.iter().all(|(name, (_, fields))| seen[*name].1 == *fields));
}

fn collect_structs(module: &Module, handle: Handle<Type>, found: &mut BTreeMap<String, Layout>) {
    let inner = |handle: Handle<Type>| &module.types[handle].inner;
    match inner(handle) {
        TypeInner::Array { base, .. } => collect_structs(module, *base, found),
        TypeInner::Struct { members, span } => {
            // A list with a header is filled on the device, and the host never looks into it.
            if !members
                .iter()
                .any(|it| matches!(inner(it.ty), TypeInner::Array { size: ArraySize::Dynamic, .. }))
            {
                let fields =
                    members.iter().map(|it| (it.name.clone().unwrap(), it.offset as usize));
                found.insert(
                    module.types[handle].name.clone().unwrap(),
                    (*span as usize, fields.collect()),
                );
            }
            members.iter().for_each(|member| collect_structs(module, member.ty, found));
        }
        _ => {}
    }
}

fn check_limits(name: &str, module: &Module, info: &ModuleInfo) {
    let limits = wgpu::Limits::default();
    let (mut storage, mut uniform, mut workgroup_bytes) = (0, 0, 0);
    for (handle, variable) in module.global_variables.iter() {
        match variable.space {
            _ if info.get_entry_point(module.entry_points.len() - 1)[handle].is_empty() => {}
            AddressSpace::Storage { .. } => storage += 1,
            AddressSpace::Uniform => uniform += 1,
            AddressSpace::WorkGroup => {
                workgroup_bytes += module.types[variable.ty].inner.size(module.to_ctx())
            }
            _ => {}
        }
    }
    let [x, y, z] = module.entry_points[0].workgroup_size;
    for (what, used, limit) in [
        ("storage buffers", storage, limits.max_storage_buffers_per_shader_stage),
        ("uniform buffers", uniform, limits.max_uniform_buffers_per_shader_stage),
        ("bytes of workgroup memory", workgroup_bytes, limits.max_compute_workgroup_storage_size),
        ("invocations", x * y * z, limits.max_compute_invocations_per_workgroup),
        ("invocations deep", z, limits.max_compute_workgroup_size_z),
    ] {
        assert!(used <= limit, "{name} needs {used} {what}, and the limit is {limit}");
    }
}

fn translate(module: &Module, info: &ModuleInfo) {
    assert!(!spv::write_vec(module, info, &Default::default(), None).unwrap().is_empty());

    let options = msl::Options { lang_version: (2, 1), ..Default::default() };
    let (_, metal) = msl::write_string(module, info, &options, &Default::default()).unwrap();
    assert!(metal.entry_point_names.iter().all(Result::is_ok));

    let (mut text, options, pipeline) = (String::new(), Default::default(), Default::default());
    let direct_x =
        hlsl::Writer::new(&mut text, &options, &pipeline).write(module, info, None).unwrap();
    assert!(direct_x.entry_point_names.iter().all(Result::is_ok));
}

/// The files under `shaders/` that have an entry point.
fn kernel_files() -> BTreeSet<String> {
    let entries = |folder: &Path| folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let stem = |path: &Path| path.file_stem().unwrap().to_string_lossy().into_owned();
    entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("shaders"))
        .flat_map(|folder| entries(&folder).collect::<Vec<_>>())
        .filter(|file| {
            ["@compute", "@vertex"]
                .iter()
                .any(|it| std::fs::read_to_string(file).unwrap().contains(it))
        })
        .map(|file| format!("{}/{}", stem(file.parent().unwrap()), stem(&file)))
        .collect()
}
