//! The files that are written.

use crate::helpers::Desk;

fn rows(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

fn number(field: &str) -> f64 {
    field.parse().unwrap()
}

/// One person at 1 m/s, whose exit begins 3.8 m ahead.
const WALKER: &str = "
    floors = [{ name = '=1+1, \"up\"', walkable = { rect = [-2, 0, 4, 0.4] } }]
    exits = [{ name = '@door', area = { rect = [2, 0, 4, 0.4] } }]
    crowds = [{ positions = [[-1.8, 0.2]], speed = 1 }]";

#[test]
fn out_holds_the_printed_summary_and_a_curve_that_agrees_with_it() {
    let desk = Desk::new();
    let reply = desk.throng("run counterflow --json --out a/b").exits(0);
    assert_eq!(desk.read("a/b/summary.json"), reply.out);

    let (summary, curve) = (reply.json(), rows(&desk.read("a/b/evacuation_curve.csv")));
    assert_eq!(
        curve[0],
        ["time_s", "evacuated", "remaining", "casualties", "exit:west", "exit:east"]
    );
    assert_eq!(curve[1], ["0.0", "0", "200", "0", "0", "0"]);
    let last = curve.last().unwrap();
    assert_eq!(
        (number(&last[0]), &last[1..]),
        (
            summary["evacuation_time_s"].as_f64().unwrap(),
            &["200", "0", "0", "100", "100"].map(String::from)[..]
        )
    );
    for (field, count) in [("t50_s", 100.0), ("t90_s", 180.0), ("t99_s", 198.0)] {
        let time = summary[field].as_f64().unwrap();
        assert!(
            curve[1..].iter().all(|row| (number(&row[0]) >= time) == (number(&row[1]) >= count)),
            "{field}"
        );
    }
}

#[test]
fn trajectories_start_at_time_0_and_follow_the_walker() {
    let desk = Desk::with_plan(WALKER);
    for (fps, frames) in [(10.0, 39), (2.0, 8), (25.0, 96)] {
        desk.throng(&format!("run plan.toml --trajectories t.csv --fps {fps} --force")).exits(0);
        let rows = rows(&desk.read("t.csv"));
        assert_eq!(rows[0], ["frame", "id", "x", "y", "floor"]);
        assert_eq!(rows[1][..4], ["0", "0", "-1.8", "0.2"]);
        assert_eq!(rows.len() - 1, frames);
        for (frame, row) in rows[1..].iter().enumerate() {
            assert_eq!(row[0], frame.to_string());
            // Half a cell, and between ticks up to one tick.
            assert!((number(&row[2]) - (frame as f64 / fps - 1.8)).abs() < 0.3, "{row:?}");
        }
    }
}

#[test]
fn writing_trajectories_does_not_change_the_result() {
    let desk = Desk::new();
    let hash = |flags: &str| {
        desk.throng(&format!("run room --json --until 20.5{flags}")).exits(0).json()["state_hash"]
            .clone()
    };
    assert_eq!(hash(" --trajectories t.csv --fps 0.3"), hash(""));
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let desk = Desk::with_plan(WALKER);
    desk.throng("run plan.toml --trajectories t.csv --out .").exits(0);
    assert_eq!(rows(&desk.read("t.csv"))[1][4], "'=1+1, \"up\"");
    assert_eq!(rows(&desk.read("evacuation_curve.csv"))[0][4], "exit:@door");
}

#[test]
fn existing_results_are_replaced_only_on_request() {
    for (command, file) in [
        ("run room --out .", "summary.json"),
        ("run room --out .", "evacuation_curve.csv"),
        ("run room --out . --trajectories t.csv", "t.csv"),
        ("check room --preview p.png", "p.png"),
    ] {
        let desk = Desk::new();
        std::fs::write(desk.path(file), "mine").unwrap();
        desk.throng(command).exits(2).says("--force");
        assert_eq!(
            (desk.read(file).as_str(), desk.path("").read_dir().unwrap().count()),
            ("mine", 1)
        );
        desk.throng(&format!("{command} --force")).exits(0);
        assert_ne!(std::fs::read(desk.path(file)).unwrap(), b"mine");
    }
}

#[test]
fn the_preview_draws_routes_of_people_who_come_after_a_crowd_without_any() {
    let pictures = ["[6,1]", "[6,8]"].map(|point| {
        let desk = Desk::new();
        let goals = format!("--set crowds.1.goals.0.point={point}");
        desk.throng(&format!("check doorway --preview p.png {goals}")).exits(0);
        std::fs::read(desk.path("p.png")).unwrap()
    });
    assert!(pictures[0] != pictures[1]);
}

#[test]
fn the_preview_has_y_pointing_up_and_marks_exits_and_the_trapped() {
    let desk = Desk::with_plan(
        "floors = [{ walkable = [{ rect = [0, 0, 8, 4] }, { rect = [0, 5, 8, 8] }] }]
         exits = [{ area = { rect = [0, 0, 2, 2] } }]
         crowds = [{ positions = [[7, 7]] }]",
    );
    desk.throng("check plan.toml --preview plan.png").exits(0);
    let picture = tiny_skia::Pixmap::load_png(desk.path("plan.png")).unwrap();
    let plan_width = picture.width() - 260; // without the legend
    let quadrants_with = |color: [u8; 3]| {
        let pixels = (0..)
            .zip(picture.pixels())
            .filter(|(_, it)| [it.red(), it.green(), it.blue()] == color)
            .filter(|(index, _)| index % picture.width() < plan_width);
        let quadrant = |index: u32| {
            (
                index % picture.width() * 2 / plan_width,
                index / picture.width() * 2 / picture.height(),
            )
        };
        pixels.map(|(index, _)| quadrant(index)).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(quadrants_with([0, 158, 115]), [(0, 1)].into());
    assert_eq!(quadrants_with([213, 94, 0]), [(1, 0)].into());
}

#[test]
fn the_curve_counts_casualties_and_trajectories_hold_only_those_inside() {
    let desk = Desk::with_plan(format!(
        "{WALKER}
         hazards = [{{ center = [0, 0.2], inner_radius = 1, start = 2, end = 3, intensity = 0 }}]
         sources = [{{ area = {{ rect = [-2, 0, -1.6, 0.4] }}, rate = 1, count = 1, start = 10, speed = 1 }}]"
    ));
    desk.throng("run plan.toml --out . --trajectories t.csv --fps 1").exits(0);
    let curve = rows(&desk.read("evacuation_curve.csv"));
    assert_eq!([&curve[2][1..4], &curve[3][1..4]], [["0", "2", "0"], ["0", "1", "1"]]);
    let seen: Vec<String> =
        rows(&desk.read("t.csv"))[1..].iter().map(|row| row[..2].join(":")).collect();
    assert_eq!(seen, ["0:0", "1:0", "2:0", "10:1", "11:1", "12:1", "13:1"]);
}

#[test]
fn the_tables_per_person_exit_and_line_agree_with_the_walk() {
    let desk = Desk::with_plan(format!(
        "{WALKER}\nlines = [{{ name = '+mid', from = [0, 0], to = [0, 0.4] }}]"
    ));
    desk.throng("run plan.toml --out . --set crowds.0.delay=2").exits(0);
    let people = rows(&desk.read("per_person.csv"));
    let of =
        |column: &str| people[1][people[0].iter().position(|it| it == column).unwrap()].as_str();
    assert_eq!(
        ["start_s", "start_x", "free_speed", "status", "exit", "x"].map(of),
        ["2.0", "-1.8", "1.0", "evacuated", "'@door", "2.2"]
    );
    assert!((number(of("exit_time_s")) - 5.8).abs() < 0.11);
    assert_eq!(
        rows(&desk.read("per_exit.csv"))[1][..4],
        ["'@door", "exit", "1", of("exit_time_s")]
    );
    let line = &rows(&desk.read("per_line.csv"))[1];
    assert!(line[..3] == ["'+mid", "line", "1"] && (number(&line[3]) - 3.8).abs() < 0.11);
}

#[test]
fn the_report_stands_alone_and_names_stay_text_in_it() {
    let desk = Desk::with_plan(WALKER.replace("@door", "</td><script>alert(1)</script>"));
    let summary =
        desk.throng("run plan.toml --out r --json --set name=<img/src=x>").exits(0).json();
    desk.throng(
        "run plan.toml --out s --seed 2 --set name=</text><script> --set model.profile=design",
    )
    .exits(0);
    desk.throng("report r s -o both.html").exits(0);
    for page in [desk.read("r/report.html"), desk.read("both.html")] {
        assert!(
            !page.contains("<script")
                && !page.contains("<img/")
                && page.contains("&lt;script&gt;alert(1)")
        );
        assert_eq!(
            page.matches("src=\"").count(),
            page.matches("src=\"data:image/png;base64,").count()
        );
        assert!(page.matches("<img ").count() >= 9 && page.contains("<svg"));
        assert!(page.contains(summary["state_hash"].as_str().unwrap()));
        assert!(page.contains("throng run plan.toml --set 'name=&lt;img/src=x&gt;' --seed 1"));
    }
    assert_eq!(
        desk.throng("run r/scenario_as_run.toml --json").json()["state_hash"],
        summary["state_hash"]
    );
}

#[test]
fn each_floor_gets_a_database_whatever_it_is_called() {
    let desk = Desk::with_plan(
        r#"floors = [{ name = "../a'; DROP TABLE x; --", walkable = { rect = [0, 0, 4, 2] } }, { name = "up", walkable = { rect = [0, 0, 4, 2] } }]
        exits = [{ area = { rect = [3, 0, 4, 2] } }, { floor = "up", area = { rect = [0, 0, 1, 2] } }]
        crowds = [{ positions = [[1, 1]] }, { floor = "up", positions = [[3, 1]] }]"#,
    );
    desk.throng("run plan.toml --trajectories t/walk.sqlite").exits(0).says("Each floor");
    let mut files = Vec::from_iter(desk.path("t").read_dir().unwrap().map(|it| it.unwrap().path()));
    files.sort();
    let facts = files.iter().map(|file| {
        let query = "SELECT (SELECT value FROM metadata WHERE key = 'floor'), id, ori_x FROM trajectory_data ORDER BY frame DESC";
        rusqlite::Connection::open(file).unwrap().query_row(query, [], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?))).unwrap()
    });
    assert_eq!(
        Vec::<(String, u32, f64)>::from_iter(facts),
        [("../a'; DROP TABLE x; --".into(), 0, 1.0), ("up".into(), 1, -1.0)]
    );
}

#[test]
fn an_input_is_never_written_over() {
    let desk = Desk::with_plan(WALKER.replace("[[-1.8, 0.2]]", "{ file = 'p.csv' }"))
        .with("p.csv", "x,y\n0,0.2");
    desk.throng("run plan.toml --trajectories p.csv --force").exits(2).says("is an input");
    assert_eq!(desk.read("p.csv"), "x,y\n0,0.2");
}

#[test]
#[cfg(unix)]
fn an_interruption_or_a_full_disk_leaves_no_file_behind() {
    use std::process::{Command, Stdio};
    let (desk, throng) = (Desk::new(), env!("CARGO_BIN_EXE_throng"));
    let files = || desk.path("").read_dir().unwrap().count();
    for name in ["t.sqlite", "t.txt", "t.csv"] {
        let script = format!(
            "trap '' XFSZ; ulimit -f 64; exec '{throng}' run room --backend cpu --trajectories {name}"
        );
        let output =
            Command::new("sh").args(["-c", &script]).current_dir(desk.path("")).output().unwrap();
        assert!(
            String::from_utf8_lossy(&output.stderr).contains(&format!("{name}: cannot be written"))
        );
        assert_eq!((output.status.code(), files()), (Some(1), 0));
    }
    let mut child = Command::new(throng)
        .args("run hall --backend cpu --trajectories t.sqlite --fps 1000 --out .".split(' '))
        .current_dir(desk.path(""))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while files() < 18 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!((child.wait().unwrap().code(), files()), (Some(130), 0));
}

#[test]
fn the_shipped_schema_is_current_and_completions_know_the_commands() {
    let desk = Desk::new();
    assert!(
        desk.throng("schema").exits(0).out == include_str!("../../docs/scenario.schema.json"),
        "run `throng schema`"
    );
    for shell in ["bash", "zsh", "fish", "powershell"] {
        desk.throng(&format!("completions {shell}")).exits(0).says("import").says("trajectories");
    }
}
