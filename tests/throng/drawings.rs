//! DXF drawings.

use std::f64::consts::PI;

use crate::helpers::{Desk, assert_near};

/// A DXF file from its codes and values, which are separated by white space here.
pub fn dxf(tables: &str, blocks: &str, entities: &str) -> String {
    let text = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 6 0 ENDSEC 0 SECTION 2 TABLES {tables} 0 ENDSEC
         0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    text.split_whitespace().map(|word| format!("{word}\n")).collect()
}

pub fn polyline(layer: &str, is_closed: bool, corners: &[[f64; 2]]) -> String {
    let corners: String = corners.iter().map(|[x, y]| format!("10 {x} 20 {y} ")).collect();
    format!("0 LWPOLYLINE 8 {layer} 70 {} {corners}", u8::from(is_closed))
}

pub fn rect(layer: &str, [x0, y0, x1, y1]: [f64; 4]) -> String {
    polyline(layer, true, &[[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
}

pub fn in_jupedsim_layers() -> String {
    let entities = [
        rect("JPS-WalkableArea", [0.0, 0.0, 20.0, 10.0]),
        rect("obstacles", [8.0, 0.0, 10.0, 6.0]),
        rect("jps-exits", [19.0, 0.0, 20.0, 2.0]),
        rect("jps-exits", [0.0, 0.0, 1.0, 2.0]),
        rect("jps-distributions", [2.0, 2.0, 6.0, 8.0]),
        rect("jps-obstacle", [11.0, 1.0, 12.0, 2.0]),
        "0 CIRCLE 8 jps-waypoints 10 15 20 8 40 1 0 MTEXT 8 jps-parameters 10 3 20 3 1 number=12\\Pradius=0.2".into(),
        polyline("jps-journeys", false, &[[19.5, 1.0], [15.0, 8.0], [4.0, 4.0]]),
    ];
    dxf("0 LAYER 2 jps-obstacle 70 1", "", &entities.join(" "))
}

/// The area of the floor, as an import reports it.
pub fn area(desk: &Desk, flags: &str) -> f64 {
    desk.throng(&format!("import plan.dxf -o plan.toml --force{flags}")).exits(0);
    desk.throng("check plan.toml --preview p.png --force --json").exits(0).json()["walkable_area_m2"].as_f64().unwrap()
}

#[test]
fn a_drawing_in_jupedsims_layers_runs_as_it_is() {
    let desk = Desk::new().with("plan.dxf", in_jupedsim_layers());
    let results =
        desk.throng("run plan.dxf --json").exits(0).says("frozen layers").says("radius=0.2").json();
    assert!(results["people"] == 12 && results["exits"]["exit-1"]["count"] == 12);
    assert_near(area(&desk, ""), 188.0, 0.2);
    assert!(desk.read("plan.toml").contains("via = [\"waypoint-1\"]"));
    assert_eq!(desk.throng("run plan.toml --json").json()["state_hash"], results["state_hash"]);
}

const SQUARE: &str = "0 BLOCK 2 Square 10 1 20 1 0 LWPOLYLINE 8 0 70 1 10 1 20 1 10 3 20 1 10 3 20 3 10 1 20 3 0 ENDBLK
                  0 BLOCK 2 Outer 0 INSERT 2 SQUARE 8 0 41 2 42 1 0 ENDBLK";
/// A quadratic rational spline with this weight is a quarter of a circle.
const QUARTER: &str = "0 SPLINE 8 L 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 0.70710678 41 1 10 6 20 0 10 6 20 6 10 0 20 6
                   0 LINE 8 L 10 0 20 6 11 0 21 0 0 LINE 8 L 10 6 20 0 11 0 21 0";
/// Entities on the layer `L`, and the area that they enclose.
const KINDS: [(&str, f64); 17] = [
    ("0 CIRCLE 8 L 10 0 20 0 40 5", 25.0 * PI),
    ("0 ELLIPSE 8 L 10 0 20 0 11 6 21 8 40 0.5", 50.0 * PI),
    ("0 ARC 8 L 10 0 20 0 40 5 50 270 51 90 0 LINE 8 L 10 0 20 5 11 0 21 -5", 12.5 * PI),
    // Mirrored, its half disc lies on the left.
    ("0 ARC 8 L 10 -2 20 0 40 5 50 270 51 90 230 -1 0 LINE 8 L 10 2 20 5 11 2 21 -5", 12.5 * PI),
    ("0 LWPOLYLINE 8 L 70 1 10 0 20 0 10 8 20 0 42 1 10 8 20 8 10 0 20 8", 64.0 + 8.0 * PI),
    (
        "0 POLYLINE 8 L 70 1 0 VERTEX 10 0 20 0 0 VERTEX 10 8 20 0 42 -1 0 VERTEX 10 8 20 8 0 VERTEX 10 0 20 8 0 SEQEND",
        64.0 - 8.0 * PI,
    ),
    ("0 SOLID 8 L 10 0 20 0 11 8 21 0 12 0 22 6 13 8 23 6", 48.0),
    (
        "0 HATCH 8 L 10 0 20 0 91 2 92 2 72 0 93 4 10 -9 20 -9 10 9 20 -9 10 9 20 9 10 -9 20 9 92 0 93 1 72 2 10 0 20 0 40 4 50 0 51 360 73 1 75 0 98 1 10 50 20 50",
        324.0 - 16.0 * PI,
    ),
    (QUARTER, 9.0 * PI),
    // Equal angles draw nothing, and a rounded whole turn draws all.
    (
        "0 ARC 8 L 10 9 20 0 40 3 50 40 51 40 0 ELLIPSE 8 L 10 0 20 0 11 4 21 0 40 0.5 41 0 42 6.2832",
        8.0 * PI,
    ),
    // Through eight points of a circle, a closed spline is that circle to a thousandth.
    (
        "0 SPLINE 8 L 70 1 71 3 11 5 21 0 11 3.5355 21 3.5355 11 0 21 5 11 -3.5355 21 3.5355 11 -5 21 0 11 -3.5355 21 -3.5355 11 0 21 -5 11 3.5355 21 -3.5355",
        25.0 * PI,
    ),
    // A plane that is tilted by 60° shows half of its area.
    ("0 CIRCLE 8 L 10 0 20 0 30 7 40 6 210 0.8660254 220 0 230 0.5", 18.0 * PI),
    // A true angle of 45° on half axes of 12 and 4 is the parameter atan 3.
    (
        "0 HATCH 8 L 92 1 72 3 10 0 20 0 11 12 21 0 40 0.33333333 50 0 51 45 73 1 72 1 10 3.794733 20 3.794733 11 0 21 0 75 0",
        24.0 * 1.249_045_8,
    ),
    (
        "0 HATCH 8 L 92 1 72 2 40 8 51 360 92 0 72 2 40 6 51 360 92 0 72 2 40 4 51 360 75 0",
        44.0 * PI,
    ),
    (
        "0 HATCH 8 L 92 1 72 2 40 8 51 360 92 0 72 2 40 6 51 360 92 0 72 2 40 4 51 360 75 1",
        28.0 * PI,
    ),
    (
        "0 HATCH 8 L 92 1 72 2 40 8 51 360 92 0 72 2 40 6 51 360 92 0 72 2 40 4 51 360 75 2",
        64.0 * PI,
    ),
    ("0 INSERT 8 L 2 outer 10 5 20 5 41 -2 42 2 50 30 70 2 44 20", 64.0),
];

pub fn with_every_kind() -> String {
    dxf("", SQUARE, &KINDS.map(|(entities, _)| entities).join(" "))
}

#[test]
fn every_kind_of_entity_encloses_the_area_of_its_formula() {
    for (entities, expected) in KINDS {
        let desk = Desk::with_plan(
            "floors = [{ walkable = { file = 'plan.dxf', layers = 'l' } }]\nmodel.cell_size = 0.1",
        )
        .with("plan.dxf", dxf("", SQUARE, entities));
        let found = desk.throng("check plan.toml --preview p.png --json").exits(0).json()["walkable_area_m2"].as_f64().unwrap();
        assert!(
            (found / expected - 1.0).abs() < 0.006,
            "{found} m², not {expected}, in {entities}"
        );
    }
}

#[test]
fn an_architects_drawing_goes_to_a_report_in_two_commands() {
    let desk = Desk::new().with("hall.dxf", include_str!("../../docs/tutorial/hall.dxf"));
    desk.throng("import hall.dxf -o hall.toml").exits(2).says("`A-GLAZ` (2)");
    desk.throng("import hall.dxf --walls A-WALL -o windows.toml").exits(0).says("the 5 openings");
    desk.throng(
        "import hall.dxf --walls A-WALL,A-GLAZ,A-COLS --exit openings --people 400 -o hall.toml",
    )
    .exits(0)
    .says("`A-DOOR` (8)");
    let results = desk.throng("run hall.toml --out results --json").exits(0).json();
    let mut flows = Vec::from_iter(
        results["exits"].as_object().unwrap().values().map(|it| it["flow_per_s"].as_f64().unwrap()),
    );
    flows.sort_by(f64::total_cmp);
    // The two side doors are 1.2 m wide, and have queues.
    assert!(
        flows.len() == 3
            && flows.iter().filter(|&flow| (flow / (1.2 * 1.85) - 1.0).abs() < 0.12).count() >= 2,
        "{flows:?}"
    );
    assert!(desk.path("results/report.html").exists());
}

#[test]
fn walls_that_just_miss_each_other_are_joined_with_a_note() {
    let lines = "0 LINE 8 W 10 0 20 0 11 10 21 0 0 LINE 8 W 10 10 20 0.03 11 10 21 8 0 LINE 8 W 10 9.98 20 8 11 0 21 8
                 0 MLINE 8 W 11 0 21 8 13 1 23 0 74 1 41 0 74 1 41 -0.2 11 0 21 0 13 1 23 0 74 1 41 0 74 1 41 -0.2";
    let desk = Desk::new().with("plan.dxf", dxf("", "", lines));
    desk.throng("import plan.dxf --walls w -o plan.toml")
        .exits(0)
        .says("missed another line")
        .says("has no opening");
    assert_near(area(&desk, " --walls w"), 80.0, 0.4);
}

#[test]
fn the_unit_is_the_declared_one_unless_that_is_plainly_wrong() {
    let drawing = |size: f64, unit: u32| {
        dxf("", "", &rect("walkablearea", [0.0, 0.0, 2.0 * size, size]))
            .replace("70\n6\n", &format!("70\n{unit}\n"))
    };
    for (size, unit) in [
        (10.0, 6),
        (10.0, 0),
        (1000.0, 5),
        (10_000.0, 4),
        (10.0 / 0.3048, 2),
        (10.0, 4),
        (10.0 * 3937.0 / 1200.0, 21),
        (393.7, 22),
        (1.0, 15),
        (1e7, 13),
        (0.1, 16),
    ] {
        assert_near(area(&Desk::new().with("plan.dxf", drawing(size, unit)), ""), 200.0, 0.01);
    }
    Desk::new()
        .with("plan.dxf", drawing(10.0, 4))
        .throng("check plan.dxf")
        .exits(0)
        .says("declares mm");
    Desk::new()
        .with("plan.dxf", drawing(10.0, 77))
        .throng("check plan.dxf")
        .says("unknown unit 77");
    let desk = Desk::new().with("plan.dxf", drawing(10_000.0, 6));
    desk.throng("import plan.dxf -o plan.toml").exits(2).says("`--unit mm` makes it 20.0 × 10.0 m");
    assert_near(area(&desk, " --unit MM"), 200.0, 0.01);
}

#[test]
fn a_layer_has_its_name_in_any_code_page() {
    let drawing = |name: &str, page: &str| {
        dxf("", "", &rect(name, [0.0, 0.0, 10.0, 10.0]))
            .replace("$INSUNITS", &format!("$DWGCODEPAGE\n3\n{page}\n9\n$INSUNITS"))
            .replace('\n', "\r\n")
    };
    for (bytes, name) in [
        (encoding_rs::WINDOWS_1251.encode(&drawing("Стены", "ANSI_1251")).0.to_vec(), "стены"),
        (encoding_rs::WINDOWS_1252.encode(&drawing("WÄNDE", "ANSI_1252")).0.to_vec(), "wände"),
        (drawing("WÄNDE", "ANSI_1252").into_bytes(), "wände"),
        (drawing("W\\U+00C4NDE", "ANSI_1251").into_bytes(), "wände"),
    ] {
        assert_near(
            area(&Desk::new().with("plan.dxf", bytes), &format!(" --walls {name}")),
            100.0,
            0.5,
        );
    }
}

#[test]
fn a_drawing_without_end_is_refused() {
    let insert = |name: &str| format!("0 INSERT 8 walkablearea 2 {name} ");
    let chain = |length: usize, copies: usize| -> String {
        (0..length)
            .map(|nth| {
                format!(
                    "0 BLOCK 2 B{nth} {} 0 ENDBLK ",
                    insert(&format!("B{}", nth + 1)).repeat(copies)
                )
            })
            .collect()
    };
    let whole = in_jupedsim_layers();
    for (text, words) in [
        (
            dxf(
                "",
                &format!(
                    "0 BLOCK 2 A {} 0 ENDBLK 0 BLOCK 2 B {} 0 ENDBLK",
                    insert("B"),
                    insert("a")
                ),
                &insert("A"),
            ),
            "inserts itself",
        ),
        (dxf("", &chain(40, 1), &insert("B0")), "nested more than 16"),
        (dxf("", &chain(12, 10), &insert("B0")), "more than 2000000 entities"),
        (
            dxf("", &chain(1, 1), &(insert("B0") + "70 30000 71 30000")),
            "more than 2000000 entities",
        ),
        (whole[..whole.len() / 2].to_owned(), "cut short"),
        (whole.replace("\n19.5\n", "\nabc\n"), "not a number"),
        ("AutoCAD Binary DXF\r\n\x1a\0".to_owned(), "cut short"),
    ] {
        Desk::new()
            .with("plan.dxf", text)
            .throng("import plan.dxf -o plan.toml")
            .exits(2)
            .says("plan.dxf: ")
            .says(words);
    }
}

#[test]
fn each_segment_of_a_wall_has_its_own_width() {
    for (wall, covered) in [
        (
            "0 LWPOLYLINE 8 W 10 2 20 2 40 2 41 0 10 12 20 2 10 12 20 6 40 0.5 41 0.5 10 12 20 14",
            14.0,
        ),
        (
            "0 POLYLINE 8 W 40 1 41 1 0 VERTEX 10 2 20 2 0 VERTEX 10 10 20 2 40 2 41 2 0 VERTEX 10 14 20 2",
            16.0,
        ),
    ] {
        let entities = rect("jps-walkablearea", [0.0, 0.0, 20.0, 20.0]) + wall;
        let desk = Desk::new().with("plan.dxf", dxf("", "", &entities));
        assert_near(400.0 - area(&desk, " --walls w"), covered, 0.4);
    }
}

#[test]
fn a_wall_stands_where_its_plane_is_and_is_open_where_it_is_cut() {
    let multiline = |cut| {
        format!("0 MLINE 8 W 11 0 21 8 13 0 23 1 74 1 41 0 {cut} 11 20 21 8 13 0 23 1 74 1 41 0")
    };
    for (wall, sealed) in [
        (multiline(""), 160.0),
        (multiline("41 0 41 3 41 5"), 0.0),
        (multiline("41 2"), 0.0),
        // These stand upright, at y = 6 and at x = 4.
        ("0 SOLID 8 W 10 0 20 0 30 -6 11 20 21 0 31 -6 12 0 22 3 32 -6 220 -1 230 0".into(), 120.0),
        (
            "0 LWPOLYLINE 8 W 70 1 38 4 10 0 20 0 10 20 20 0 10 20 20 3 10 0 20 3 210 1 230 0"
                .into(),
            80.0,
        ),
    ] {
        let entities = rect("jps-walkablearea", [0.0, 0.0, 20.0, 20.0]) + &wall;
        let desk = Desk::new().with("plan.dxf", dxf("", "", &entities));
        desk.throng("import plan.dxf --walls w --exit 19,19,20,20 -o plan.toml").exits(0);
        let found = desk.throng("check plan.toml --preview p.png --json").json();
        assert_near(found["sealed_rooms"][0]["area_m2"].as_f64().unwrap_or(0.0), sealed, 0.5);
    }
}

#[test]
fn a_mesh_of_upright_faces_makes_walls_and_what_is_not_read_is_named() {
    let corners = [[4, 0], [0, 0], [0, 6], [9, 6], [9, 0], [5, 0]];
    let vertices = corners
        .map(|[x, y]| [0, 3].map(|z| format!("0 VERTEX 70 192 10 {x} 20 {y} 30 {z} ")).concat());
    let faces = [1, 3, 5, 7, 9]
        .map(|n| format!("0 VERTEX 70 128 71 {n} 72 -{} 73 {} 74 {} ", n + 2, n + 3, n + 1));
    let mesh = format!("0 POLYLINE 8 W 70 64 {} {} 0 SEQEND", vertices.concat(), faces.concat());
    let import = |entities: &str| {
        Desk::new()
            .with("plan.dxf", dxf("", "", entities))
            .throng("import plan.dxf --walls w --exit openings -o plan.toml")
    };
    import(&mesh).exits(0).says("54 m² of it").says("They are 1.00 m");
    import("0 3DSOLID 8 W").exits(2).says("1 3DSOLID on the layer `W`");
}

#[test]
fn a_layer_keeps_its_role_under_a_parent() {
    for parent in ["Hall...", "Level_1$", "Site::Hall::", "xref|", "plan-"] {
        let entities = rect(&format!("{parent}jps-walkablearea"), [0.0, 0.0, 10.0, 6.0])
            + &rect(&format!("{parent}JPS-Obstacles"), [2.0, 2.0, 4.0, 4.0]);
        assert_near(area(&Desk::new().with("plan.dxf", dxf("", "", &entities)), ""), 56.0, 0.01);
    }
}

#[test]
fn an_outline_within_one_of_several_is_a_warning() {
    let floors = [[0.0, 0.0, 10.0, 6.0], [10.0, 0.0, 20.0, 6.0], [2.0, 2.0, 2.5, 2.5]];
    let entities = floors.map(|it| rect("jps-walkablearea", it)).concat();
    let desk = Desk::new().with("plan.dxf", dxf("", "", &entities));
    desk.throng("import plan.dxf -o plan.toml").exits(0).says("they are floor, not holes");
}

#[test]
fn the_journeys_of_a_start_area_share_its_density() {
    let entities = [
        rect("jps-walkablearea", [0.0, 0.0, 20.0, 10.0]),
        rect("jps-exits", [19.0, 0.0, 20.0, 2.0]),
        rect("jps-exits", [0.0, 0.0, 1.0, 2.0]),
        rect("jps-distributions", [4.0, 2.0, 8.0, 8.0]),
        polyline("jps-journeys", false, &[[5.0, 4.0], [19.5, 1.0]]),
        polyline("jps-journeys", false, &[[5.0, 4.0], [0.5, 1.0]]),
    ];
    let desk = Desk::new().with("plan.dxf", dxf("", "", &entities.concat()));
    let results = desk.throng("run plan.dxf --json").exits(0).json();
    assert!(results["people"] == 24 && results["exits"]["exit-1"]["count"] == 12, "{results}");
}

#[test]
fn a_crowd_in_the_corner_of_another_is_not_crowded_by_it() {
    let around = [[0.0, 0.0], [20.0, 0.0], [20.0, 5.0], [5.0, 5.0], [5.0, 10.0], [0.0, 10.0]];
    let entities = [
        rect("jps-walkablearea", [0.0, 0.0, 22.0, 10.0]),
        rect("jps-exits", [21.0, 0.0, 22.0, 10.0]),
        polyline("jps-distributions", true, &around),
        rect("jps-distributions", [8.0, 7.0, 10.0, 9.0]),
        "0 TEXT 8 jps-parameters 10 1 20 1 1 number=200 ".into(),
        "0 TEXT 8 jps-parameters 10 9 20 8 1 number=5 ".into(),
    ];
    let desk = Desk::new().with("plan.dxf", dxf("", "", &entities.concat()));
    desk.throng("import plan.dxf -o plan.toml").exits(0);
    assert_eq!(desk.read("plan.toml").matches("[[crowds]]").count(), 2);
}
