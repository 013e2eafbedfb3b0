//! No reader panics or hangs on a file that was mutated.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use throng::{ErrorKind, Scenario};

use crate::helpers::Desk;
use crate::office::Office;
use crate::{drawings, plans, positions, sites, steersuite};

const WORDS: [&str; 18] = [
    "0",
    "-1",
    "1e308",
    "-1e9",
    "1e-300",
    "NaN",
    "inf",
    "99999999999",
    "40000",
    "0.0001",
    "",
    "é",
    "(",
    "\"",
    "null",
    "INSERT",
    "HATCH",
    "SPLINE",
];

/// Replaces, repeats, drops or cuts at the words of a text, or the bytes of anything else.
fn mutated(original: &[u8], changes: &[(Index, Index, u8)]) -> Vec<u8> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b".-".contains(byte);
    let mut pieces = Vec::from_iter(
        original
            .chunk_by(|a, b| original.is_ascii() && is_word(a) && is_word(b))
            .map(<[u8]>::to_vec),
    );
    for (place, choice, kind) in changes {
        let numbers = Vec::from_iter((0..pieces.len()).filter(|&it| {
            !original.is_ascii() || pieces[it].last().is_some_and(u8::is_ascii_digit)
        }));
        let (any, Some(&number)) =
            (place.index(pieces.len()), numbers.get(place.index(numbers.len().max(1))))
        else {
            break;
        };
        match kind {
            0..10 => pieces[number] = choice.get(&WORDS).as_bytes().to_vec(),
            10..15 => pieces[number] = pieces[*choice.get(&numbers)].clone(),
            15..17 => pieces[any] = choice.get(&WORDS).as_bytes().to_vec(),
            17..19 => pieces[any] = vec![choice.index(256) as u8],
            _ => pieces.truncate(any + 1),
        }
    }
    pieces.concat()
}

/// Each chunk of a PNG ends in a checksum, which would stop every mutation at the door.
fn with_sound_checksums(mut png: Vec<u8>) -> Vec<u8> {
    let mut at = 8;
    while let Some(end) = png
        .get(at..at + 4)
        .map(|it| at + 8 + u32::from_be_bytes(it.try_into().unwrap()) as usize)
        .filter(|end| end + 4 <= png.len())
    {
        let step = |sum: u32, byte: &u8| {
            (0..8).fold(sum ^ u32::from(*byte), |sum, _| (sum >> 1) ^ (0xedb8_8320 * (sum & 1)))
        };
        let checksum = !png[at + 4..end].iter().fold(!0, step);
        png[end..end + 4].copy_from_slice(&checksum.to_be_bytes());
        at = end + 4;
    }
    png
}

/// Some mutations must be read and some refused, or the test would show nothing.
fn survives(name: &str, original: &[u8], scenario: Option<&str>) {
    let cases = std::env::var("PROPTEST_CASES").map_or(150, |it| it.parse().unwrap());
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 50, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let (desk, outcomes) = (
        Desk::with_plan(scenario.unwrap_or_default()).with("geometry.wkt", sites::GEOMETRY),
        std::cell::Cell::new([0; 2]),
    );
    let changes = prop::collection::vec((any::<Index>(), any::<Index>(), 0..20u8), 1..4);
    let test = |changes: Vec<_>| {
        let bytes = mutated(original, &changes);
        std::fs::write(
            desk.path(name),
            if name.ends_with("png") { with_sound_checksums(bytes) } else { bytes },
        )
        .unwrap();
        let read = Scenario::load(desk.path(scenario.map_or(name, |_| "plan.toml")));
        prop_assert!(read.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::Input));
        outcomes
            .update(|[good, bad]| [good + u32::from(read.is_ok()), bad + u32::from(read.is_err())]);
        Ok(())
    };
    runner.run(&changes, test).unwrap();
    assert!(outcomes.get().iter().all(|&count| count > 0), "{:?}", outcomes.get());
}

fn around(shape: &str) -> String {
    format!(
        "floors = [{{ walkable = {shape} }}]\nexits = [{{ area = {{ rect = [0, 0, 1, 1] }} }}]\ncrowds = [{{ positions = [[2, 2]] }}]"
    )
}

#[test]
fn wkt() {
    survives("plan.wkt", plans::WKT.as_bytes(), None);
}

#[test]
fn dxf_in_jupedsims_layers() {
    survives("plan.dxf", drawings::in_jupedsim_layers().as_bytes(), None);
}

#[test]
fn dxf_of_an_architect() {
    survives(
        "a.dxf",
        include_bytes!("../../docs/tutorial/hall.dxf"),
        Some(&around("{ file = 'a.dxf', walls = '*' }")),
    );
}

#[test]
fn dxf_with_every_kind_of_entity() {
    survives(
        "a.dxf",
        drawings::with_every_kind().as_bytes(),
        Some(&around("{ file = 'a.dxf', walls = 'L' }")),
    );
}

#[test]
fn png() {
    survives("a.png", &plans::picture(), Some(&around("{ file = 'a.png', scale = 0.1 }")));
}

#[test]
fn vadere() {
    survives("plan.scenario", plans::vadere().to_string().as_bytes(), None);
}

#[test]
fn moving_ai() {
    survives("a.map", plans::MAP.as_bytes(), Some(&around("{ file = 'a.map' }")));
}

#[test]
fn start_positions() {
    survives("people.csv", b"Guests\nid;x;y\n1;1,5;2\n\n2;\"3,25\";1\n", Some(positions::PLAN));
}

#[test]
fn a_damaged_steersuite_case_is_read_or_refused() {
    survives("case.xml", steersuite::CASE.as_bytes(), None);
}

#[test]
fn ifc() {
    survives("a.ifc", Office::new(2, 0.0).model("IFC4", false, &[]).as_bytes(), None);
}

#[test]
fn dxf_with_doors_stairs_and_rooms() {
    let building = "[building]\nfile = 'a.dxf'\nfloors = [{}, {}]\nwalls = 'WALL'\ndoors = 'DOOR'\nstairs = 'STAIR'\nrooms = 'ROOM'";
    survives("a.dxf", Office::new(2, 0.0).drawing(0).as_bytes(), Some(building));
}

#[test]
fn maps() {
    let field = sites::field(0.0, [111_320.0, 110_574.0]);
    survives("a.geojson", field.as_bytes(), Some(&around("{ file = 'a.geojson' }")));
    survives("a.osm", sites::street_map().as_bytes(), Some(&around("{ file = 'a.osm' }")));
}

#[test]
fn a_project_of_jupedsim() {
    survives("config.json", sites::config().as_bytes(), None);
}
