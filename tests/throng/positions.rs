//! Start positions from a table.

use throng::Scenario;

use crate::helpers::{Desk, start};

pub const PLAN: &str = "
    floors = [{ walkable = { rect = [-4, 0, 8, 4] } }]
    exits = [{ area = { rect = [7, 0, 8, 4] } }]
    crowds = [{ positions = { file = 'people.csv' } }]";

fn positions(table: impl AsRef<[u8]>) -> throng::Result<Vec<[f64; 2]>> {
    let desk = Desk::with_plan(PLAN).with("people.csv", table);
    let people = start(&Scenario::load(desk.path("plan.toml"))?).people()?;
    Ok(people.iter().map(|it| it.position.map(|at| (at * 100.0).round() / 100.0)).collect())
}

#[test]
fn a_table_gives_the_same_people_however_it_was_saved() {
    let utf16: Vec<u8> = "\u{feff}x\ty\r\n-1.8\t0.6\r\n3\t2.2\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for table in [
        &b"x,y\n-1.8,0.6\n3,2.2"[..],
        b"-1.8,0.6\n3,2.2\n",
        b"-1,8;0,6\n3;2,2\n",
        b"# x y\n  -1.8   0.6\n3 2.2\n",
        b"\xef\xbb\xbfsep=;\r\nG\xc3\xa4ste, Saal 1;;\r\n;;\r\nID;Y (m);X (m)\r\n1;0,6;-1,8\r\n\r\n2;2,2;3\r\n;;\r\n",
        b"G\xe4ste\n\"pos_x\",\"pos_y\"\n\"-1,8\",\"0,6\"\n3,\"2,2\"\n",
        b"x/cm,y/cm\n-180,60\n300,220\n",
        b"frame,id,x,y,floor\n0,0,-1.8,0.6,ground\n0,1,3,2.2,Ground\n0,2,5,1,attic\n1,0,-1.4,0.6,ground\n",
        b"x (Centimetres),y (meters)\n-180,0.6\n300,2.2\n",
        b"x [in],y (feet)\n-70.87,1.97\n118.11,7.22\n",
        &utf16,
    ] {
        assert_eq!(positions(table).unwrap(), [[-1.8, 0.6], [3.0, 2.2]], "{}", String::from_utf8_lossy(table));
    }
}

#[test]
fn an_unclear_table_is_refused_with_its_line() {
    for (table, words) in [
        ("x,y\n1,2\n\n1,5,2,5", "line 4: has 4 values"),
        ("x;y\n1,5;2\n1.234;2", "line 3: `1.234` is ambiguous"),
        ("x,y\n1,2\nTotal,1", "line 3: expected a coordinate"),
        ("x (px),y (px)\n1,2", "line 1: unknown unit `px`"),
        ("1.O,2\n3,2", "line 1: expected a coordinate"),
        ("id,x,y\n1,1,1\nAverage,1,1", "line 3: is a total"),
        ("x,y\n1", "found nothing"),
        ("1,5,2,5", "no columns `x` and `y`"),
        ("x,y\n", "has no rows"),
    ] {
        let error = positions(table).unwrap_err().to_string();
        assert!(error.contains("people.csv") && error.contains(words), "{error}");
    }
    Desk::with_plan(PLAN)
        .with("people.csv", "x,y\n1,1\n50,1")
        .throng("check plan.toml")
        .exits(2)
        .says("people.csv: line 3: (50, 1) is off the floor");
    Desk::with_plan(PLAN)
        .with("people.csv", "x,y,speed\n1,1,2")
        .throng("check plan.toml")
        .exits(0)
        .says("skipped the columns other than x and y: `speed`");
}
