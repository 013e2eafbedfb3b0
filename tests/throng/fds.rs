//! Smoke from FDS: where its values land, and what is said when some are missing.

use serde_json::Value;

use crate::helpers::{Desk, assert_near};

const EXTINCTION: [&str; 2] = ["SOOT EXTINCTION COEFFICIENT", "1/m"];

/// The value at a place and a time.
type Field = fn([f32; 3], f32) -> f32;

/// A case of one mesh, 10 × 4 × 6 m in cells of 0.5 m, with one slice by nodes.
struct Case {
    quantity: [&'static str; 2],
    /// The lowest and the highest level of the slice.
    levels: [usize; 2],
    times: Vec<f32>,
    obstructions: Vec<[usize; 6]>,
    value: Field,
}

impl Case {
    fn new(value: Field) -> Self {
        Self {
            quantity: EXTINCTION,
            levels: [4, 4],
            times: vec![0.0, 7.3, 100.0, 200.0],
            obstructions: Vec::new(),
            value,
        }
    }

    fn index(&self) -> String {
        let mut text = "GRID   mesh\n 20 8 12 0\n\n".to_owned();
        for (axis, cells) in [("X", 20), ("Y", 8), ("Z", 12)] {
            text += &format!("TRN{axis}\n 0\n");
            text.extend((0..=cells).map(|it| format!(" {it} {}\n", f64::from(it) / 2.0)));
        }
        text += &format!(
            "OBST\n {}\n{}",
            self.obstructions.len(),
            " 0 0 0 0 0 0\n".repeat(self.obstructions.len())
        );
        text.extend(
            self.obstructions
                .iter()
                .map(|it| format!(" {}\n", it.map(|it| it.to_string()).join(" "))),
        );
        let ([name, unit], [low, high]) = (self.quantity, self.levels);
        text + &format!(
            "SLCF 1 # STRUCTURED & 0 20 0 8 {low} {high} ! 1 0\n fire_1.sf\n {name}\n x\n {unit}\n"
        )
    }

    fn slice(&self) -> Vec<u8> {
        let record = |data: &[u8]| {
            [&(data.len() as u32).to_le_bytes(), data, &(data.len() as u32).to_le_bytes()].concat()
        };
        let [low, high] = self.levels;
        let mut bytes = record(&[b' '; 30]).repeat(3);
        bytes
            .extend(record(&[0, 20, 0, 8, low, high].map(|it| (it as u32).to_le_bytes()).concat()));
        for &time in &self.times {
            let nodes = (low..=high)
                .flat_map(|z| (0..=8).flat_map(move |y| (0..=20).map(move |x| [x, y, z])));
            let values =
                nodes.flat_map(|it| (self.value)(it.map(|it| it as f32 / 2.0), time).to_le_bytes());
            bytes.extend([record(&time.to_le_bytes()), record(&Vec::from_iter(values))].concat());
        }
        bytes
    }

    fn beside(&self, plan: &str) -> Desk {
        Desk::with_plan(plan).with("fire.smv", self.index()).with("fire_1.sf", self.slice())
    }
}

const ROOM: &str = "floors = [{ walkable = { rect = [0, 0, 10, 4] } }]\nexits = [{ area = { rect = [9.6, 0, 10, 4] } }]
    crowds = [{ positions = [[1, 2]] }]\nsmoke = [{ file = 'fire.smv' }]
    areas = [{ name = 'west', area = { rect = [0, 0, 2, 4] } }, { name = 'east', area = { rect = [8, 0, 9, 4] } }]";

fn summary(desk: &Desk, flags: &str) -> Value {
    desk.throng(format!("run plan.toml --json {flags}").trim()).exits(0).json()
}

#[test]
fn aset_follows_the_case_in_place_and_time_beyond_the_end_of_the_run() {
    // The limit of 0.23 is reached at 23 s in the west, and at 115 s in the east.
    let desk = Case::new(|[x, ..], time| time / if x < 5.0 { 100.0 } else { 500.0 }).beside(ROOM);
    for (flags, expected) in [
        ("", [23.0, 115.0]),
        ("--set smoke.0.start=40", [63.0, 155.0]),
        ("--set smoke.0.offset=[-4.9,0,0]", [115.0, f64::NAN]),
    ] {
        let areas = &summary(&desk, flags)["areas"];
        assert_near(areas["west"]["aset_s"].as_f64(), expected[0] - 0.5, 0.5);
        assert_eq!(
            areas["east"]["aset_s"].as_f64().map(|it| (it - expected[1]).abs() <= 1.0),
            (!expected[1].is_nan()).then_some(true)
        );
    }
}

#[test]
fn each_floor_is_sampled_at_its_own_head_height() {
    let case = Case {
        levels: [0, 12],
        ..Case::new(|[.., z], time| if z > 3.0 { time / 100.0 } else { 0.0 })
    };
    let desk = case.beside(
        "floors = [{ walkable = { rect = [0, 0, 10, 4] } }, { name = 'top', elevation = 3, walkable = { rect = [0, 0, 10, 4] } }]
         exits = [{ area = { rect = [9.6, 0, 10, 4] } }]\ncrowds = [{ positions = [[1, 2]] }]\nsmoke = [{ file = 'fire.smv' }]
         areas = [{ name = 'low', area = { rect = [0, 0, 9, 4] } }, { name = 'high', floor = 'top', area = { rect = [0, 0, 9, 4] } }]",
    );
    let areas = &summary(&desk, "")["areas"];
    assert!(areas["low"]["aset_s"].is_null());
    assert_near(areas["high"]["aset_s"].as_f64(), 22.5, 0.5);
}

#[test]
fn neither_an_obstruction_nor_the_far_side_of_a_wall_lends_its_clean_air() {
    // FDS has a block from x = 2 to 3 that the plan lacks. The plan's wall is at x = 5.9, and the nodes at 6 are beyond it.
    let value = |[x, ..]: [f32; 3], _| if (2.0..=3.0).contains(&x) || x > 5.9 { 0.0 } else { 1.0 };
    let desk = Case { obstructions: vec![[4, 6, 0, 8, 0, 12]], ..Case::new(value) }.beside(
        "floors = [{ walkable = { rect = [0, 0, 10, 4] }, obstacles = { rect = [5.88, -1, 5.92, 5] } }]
         exits = [{ area = { rect = [9.6, 0, 10, 4] } }]\ncrowds = [{ positions = [[8, 2]] }]\nsmoke = [{ file = 'fire.smv' }]
         areas = [{ name = 'block', area = { rect = [2.4, 1, 2.8, 2] } }, { name = 'before', area = { rect = [5.6, 1, 5.85, 2] } },
           { name = 'behind', area = { rect = [5.95, 1, 7, 2] } }]",
    );
    let areas = &summary(&desk, "")["areas"];
    assert_eq!(
        ["block", "before", "behind"].map(|it| areas[it]["aset_s"].as_f64()),
        [Some(0.0), Some(0.0), None]
    );
}

#[test]
fn every_way_to_state_the_smoke_gives_the_same_walk() {
    let cases: [(_, Field); 4] = [
        (EXTINCTION, |_, _| 3.0),
        (["SOOT VISIBILITY", "m"], |_, _| 1.0),
        (["SOOT OPTICAL DENSITY", "1/m"], |_, _| 1.3029),
        (["SOOT DENSITY", "kg/m3"], |_, _| 3.0 / 8700.0),
    ];
    for (quantity, value) in cases {
        let time = summary(
            &Case { quantity, ..Case::new(value) }.beside(ROOM),
            "--set crowds.0.speed=0.5",
        )["rset_s"]
            .as_f64();
        assert_near(time, 8.6 / (0.5 * (1.0 - 0.057 * 3.0 / 0.706)), 0.5);
    }
}

#[test]
fn what_is_missing_is_said() {
    let case = || Case::new(|_, _| 1.0);
    let run = |desk: Desk, flags: &str| desk.throng(format!("run plan.toml {flags}").trim());
    let whole = case().slice();
    let lone_index = Desk::with_plan(ROOM).with("fire.smv", case().index());
    run(lone_index, "").exits(2).says("plan.toml:4").says("fire_1.sf: cannot be read");
    run(case().beside(ROOM).with("fire_1.sf", &whole[..300]), "")
        .exits(2)
        .says("before the end of its first frame");
    run(case().beside(ROOM).with("fire_1.sf", &whole[..whole.len() - 9]), "")
        .exits(0)
        .says("is cut short, so it ends at 100.0 s");
    run(Case { levels: [10, 10], ..case() }.beside(ROOM), "")
        .exits(2)
        .says("near head height")
        .says("z = 5.00 to 5.00");
    run(case().beside(ROOM), "--set smoke.0.offset=[50,0,0]")
        .exits(2)
        .says("no slice covers any floor");
    run(case().beside(ROOM), "--set smoke.0.offset=[4,0,0]")
        .exits(0)
        .says("covers 16.0 m² of the floor");
    run(Case { quantity: ["VELOCITY", "m/s"], ..case() }.beside(ROOM), "")
        .exits(2)
        .says("its slices are: VELOCITY");
    run(Case { quantity: ["TEMPERATURE", "K"], ..case() }.beside(ROOM), "")
        .exits(2)
        .says("not in `C`");
    run(case().beside(ROOM), "--set crowds.0.delay=300")
        .exits(0)
        .says("the fire ends before the run does")
        .says("CARBON MONOXIDE");
    run(Case::new(|_, time| if time > 150.0 { f32::NAN } else { 0.0 }).beside(ROOM), "")
        .exits(2)
        .says("frame 4");
}

#[test]
fn other_values_in_a_slice_make_another_scenario() {
    let hash = |value| summary(&Case::new(value).beside(ROOM), "")["scenario_hash"].clone();
    assert_eq!(hash(|_, _| 1.0), hash(|_, _| 1.0));
    assert_ne!(hash(|_, _| 1.0), hash(|_, _| 2.0));
}

#[test]
fn mutated_cases_find_no_panic() {
    let case = Case { obstructions: vec![[4, 6, 0, 8, 0, 12]], ..Case::new(|_, time| time / 50.0) };
    let (desk, mut state) = (case.beside(ROOM), 1u64);
    let mut below = |count: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % count
    };
    let (mut refused, rounds) = (0, 600);
    for round in 0..rounds {
        let (mut index, mut slice) =
            (Vec::from_iter(case.index().split(' ').map(str::to_owned)), case.slice());
        let (word, byte) =
            (below(index.len()), below(if round % 2 == 0 { 170 } else { slice.len() }));
        match round % 5 {
            0 | 1 => {
                index[word] = ["0", "-1", "1e30", "nan", "99999999999", "", "\n", "7\n", "OBST"]
                    [below(9)]
                .to_owned()
            }
            2 => index.truncate(word),
            3 => slice[byte] = below(256) as u8,
            _ => slice.truncate(byte),
        }
        std::fs::write(desk.path("fire.smv"), index.join(" ")).unwrap();
        std::fs::write(desk.path("fire_1.sf"), slice).unwrap();
        let run = throng::Scenario::load(desk.path("plan.toml"))
            .and_then(|it| throng::Simulation::new(&it, &throng::Device::cpu())?.run());
        refused += usize::from(
            run.inspect_err(|it| assert_eq!(it.kind(), throng::ErrorKind::Input)).is_err(),
        );
    }
    assert!((rounds / 4..rounds).contains(&refused), "{refused}");
}
