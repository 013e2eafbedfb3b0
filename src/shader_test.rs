//! Checks, without a GPU, that every shader fits its Rust types and any GPU.

use std::collections::BTreeSet;
use std::path::Path;

use naga::back::{hlsl, msl, spv};
use naga::valid::ModuleInfo;
use naga::{AddressSpace, Handle, Module, Type, TypeInner};

use crate::gpu::{Layout, Shader};
use crate::limits;
use crate::model::agents::journeys::Leg;
use crate::model::agents::{self, Person, Slot, Turn};
use crate::model::fields::store::STORE_IN_TEXTURE;
use crate::model::fields::troughs::Canvas;
use crate::model::fields::{congestion, troughs};
use crate::model::maps::{self, Memory};
use crate::model::steering::{self, Body, Node};
use crate::model::{layered, measure, passages, routing, spreading, temperament, trips, venues};
use crate::view::render::shaders;

/// The storage buffers that every kernel of the model leaves free, for what is yet to come.
const SPARE_BINDINGS: u32 = 2;

const SHADERS: &[Shader] = &[
    routing::gpu::SEED,
    routing::gpu::RESEED,
    routing::gpu::RELIST,
    routing::gpu::DOUBT_TILE,
    routing::gpu::NEXT_ROUND,
    routing::gpu::SWEEP_TILE,
    routing::gpu::full_sweeps::SWEEP_ALL,
    agents::gpu::ADVANCE_CLOCK,
    agents::gpu::WAKE,
    layered::gpu::PREPARE,
    layered::gpu::CHECK_SOURCES,
    layered::gpu::RECOUNT,
    troughs::gpu::PAINT,
    congestion::gpu::COUNT_ZONES,
    congestion::gpu::NOTE_WAITS,
    congestion::gpu::WEIGH,
    layered::gpu::DECIDE,
    layered::gpu::COMMIT,
    passages::gpu::COUNT,
    passages::gpu::ADMIT,
    passages::gpu::NOTE_PEAKS,
    spreading::gpu::COUNT_BLOCKS,
    spreading::gpu::SENSE,
    spreading::gpu::CLEAR_BLOCKS,
    temperament::REACT,
    venues::gpu::APPROACH,
    venues::gpu::SERVE,
    trips::NOTE_TRIPS,
    crate::model::smoke::EXPOSE,
    maps::gpu::SAMPLE,
    maps::gpu::DIGEST,
    measure::gpu::POLL,
    measure::gpu::OBSERVE,
    measure::gpu::ACCUMULATE,
    shaders::GLIDE,
    shaders::FLOOR,
    shaders::WALLS,
    shaders::GROUND,
    shaders::ARROWS,
    shaders::DISCS,
    shaders::SPECKS,
    shaders::DOTS,
    shaders::SOLIDS,
    shaders::BUILDING,
    shaders::PAWNS,
    shaders::HAZE,
];

/// With `THRONG_WGSL` naming a folder, it also writes each source there, for other compilers.
#[test]
fn every_shader_matches_its_rust_types_fits_the_default_limits_and_translates() {
    let all = [SHADERS, &steering::gpu::SHADERS].concat();
    let variants = [0, !STORE_IN_TEXTURE, u32::MAX];
    for shader in all.iter().flat_map(|shader| variants.map(|it| shader.with(it))) {
        let (module, info) =
            shader.analyze().unwrap_or_else(|error| panic!("{}: {error}", shader.name));
        for (_, variable) in module.global_variables.iter().filter(|(_, it)| it.binding.is_some()) {
            check_layout(&shader, &module, variable.ty);
        }
        check_limits(shader.name, &module, &info);
        translate(&module, &info);
        if let Some(folder) = std::env::var_os("THRONG_WGSL") {
            let name = format!("{}-{:08x}.wgsl", shader.name.replace('/', "-"), shader.features);
            std::fs::write(Path::new(&folder).join(name), shader.source()).unwrap();
        }
    }
    assert_eq!(kernel_files(), all.iter().map(|shader| shader.name.to_owned()).collect());
}

#[test]
fn the_largest_inputs_fit_the_default_binding_size() {
    let binding = wgpu::Limits::default().max_storage_buffer_binding_size;
    assert_eq!(limits::BINDING_BYTES, binding);
    let people = u64::from(limits::PEOPLE);
    assert!(limits::CELLS * size_of::<Slot>() as u64 <= binding);
    assert!(people * size_of::<Person>().max(size_of::<Turn>()) as u64 <= binding);
    let lines = limits::LINES + limits::DOORS;
    let words = crate::model::measure::words_per_person(people as usize, lines) as u64;
    assert!(4 * (people * words + 5 * lines as u64) < binding);
    assert!(u64::from(limits::BODIES) * size_of::<Body>() as u64 <= binding);
    assert!((limits::VISITS * size_of::<venues::Visit>()) as u64 <= binding);
    assert!((limits::NODES * size_of::<Node>()) as u64 <= binding);
    assert!(limits::MAP_CELLS * size_of::<Memory>() as u64 <= binding);
    assert!(Canvas::most_words(limits::CELLS as usize) as u64 * 4 <= binding);
}

#[test]
fn the_largest_inputs_fit_the_textures_of_the_store() {
    // Per cell: two terrains, the troughs, the first mark, the block, the plot, a spot, and two words for the small tables.
    let words = limits::PATH_CELLS * 33 / 32
        + 12 * limits::CELLS
        + (limits::LEGS * size_of::<Leg>() / 4 + 4 * limits::WALL_ITEMS) as u64;
    let layers = u64::from(wgpu::Limits::default().max_texture_array_layers);
    assert!(words <= layers * u64::from(crate::gpu::TEXTURE_SIDE).pow(2));
}

/// WGSL aligns vectors more strictly than Rust does, so a generated struct can still differ.
fn check_layout(shader: &Shader, module: &Module, handle: Handle<Type>) {
    match &module.types[handle].inner {
        TypeInner::Array { base, .. } => check_layout(shader, module, *base),
        TypeInner::Struct { members, span } => {
            let name = module.types[handle].name.as_deref().unwrap().trim_start_matches("Atomic");
            let rust = shader.types.iter().chain(shader.own_types).find(|it| it.name() == name);
            if let Some(Layout::Struct { bytes, fields, .. }) = rust {
                let offsets = members.iter().map(|it| it.offset as usize);
                assert!(
                    *span as usize == *bytes && offsets.eq(fields.iter().map(|it| it.offset)),
                    "{name} is laid out differently in {}",
                    shader.name
                );
            }
            members.iter().for_each(|member| check_layout(shader, module, member.ty));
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
    let spare = if name.starts_with("view/") { 0 } else { SPARE_BINDINGS };
    let [x, y, z] = module.entry_points[0].workgroup_size;
    for (what, used, limit) in [
        ("storage buffers", storage, limits.max_storage_buffers_per_shader_stage - spare),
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
