//! The real window, on a virtual display, with real key and mouse events.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::helpers::{Desk, assert_near};

const HALL: &str = "name = 'Hall'
    floors = [{ walkable = { rect = [0, 0, 40, 24] } }]
    exits = [{ name = 'east', area = { rect = [38, 9, 40, 15] } }, { name = 'west', area = { rect = [0, 0, 1, 1] } }]
    crowds = [{ area = { rect = [24, 0, 34, 24] }, count = 200, delay = { uniform = [0, 900] } }]";

/// Ends its process when it is dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

struct Window {
    throng: Process,
    id: String,
    display: String,
    _server: Process,
}

fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = found() {
            return value;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(30));
    }
}

impl Window {
    fn open(desk: &Desk, arguments: &str) -> Self {
        let mut server = Command::new("Xvfb");
        server.args("-displayfd 1 -nolisten tcp -noreset -screen 0 2000x1400x24".split(' '));
        let mut server =
            Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let display = format!(":{number}");

        let mut throng = Command::new(env!("CARGO_BIN_EXE_throng"));
        throng.current_dir(desk.path("")).args(arguments.split(' ')).envs(desk.environment.clone());
        throng.env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY").stdout(Stdio::piped());
        let mut window = Self {
            throng: Process(throng.spawn().unwrap()),
            id: String::new(),
            display,
            _server: server,
        };
        if !arguments.contains("--bench") {
            window.id = wait_for("the window", || {
                Some(window.tool("search --onlyvisible --name Throng")).filter(|it| !it.is_empty())
            });
            window.tool("windowfocus --sync ID");
        }
        window
    }

    /// Runs xdotool, with the window in place of ID.
    fn tool(&self, arguments: &str) -> String {
        let mut tool = Command::new("xdotool");
        tool.env("DISPLAY", &self.display).args(arguments.replace("ID", &self.id).split(' '));
        String::from_utf8(tool.output().unwrap().stdout).unwrap().trim().to_owned()
    }

    fn title_with(&self, words: &str) -> String {
        wait_for(words, || {
            Some(self.tool("getwindowname ID")).filter(|title| title.contains(words))
        })
    }

    fn paused_at(&self) -> f64 {
        let title = self.title_with("paused at ");
        title.split_once("paused at ").unwrap().1.split(' ').next().unwrap().parse().unwrap()
    }

    /// Takes a step, and so waits until all earlier input has had its effect.
    fn step(&self) {
        let next = self.paused_at() + 0.1;
        self.tool("key period");
        self.title_with(&format!("paused at {next:.1} s"));
    }

    /// After a key that takes a tool.
    fn click(&self, key: char, x: u32, y: u32) {
        self.tool(&format!("key {key} mousemove --window ID {x} {y} click 1"));
        self.step();
    }

    fn drag(&self, key: char, [x0, y0, x1, y1]: [u32; 4]) {
        let moves =
            format!("mousemove --window ID {x0} {y0} mousedown 1 mousemove --window ID {x1} {y1}");
        self.tool(&format!("key {key} {moves} mouseup 1"));
    }

    /// Saves a scenario that has unsaved edits, and reads it.
    fn save(&self, desk: &Desk, name: &str) -> toml::Table {
        self.title_with("unsaved");
        self.tool("key ctrl+s");
        self.title_with(" s - ");
        desk.read(name).parse().unwrap()
    }

    /// What it prints as JSON when it ends.
    fn summary(mut self) -> Value {
        let status = wait_for("the end", || self.throng.0.try_wait().unwrap());
        assert_eq!(status.code(), Some(0));
        serde_json::from_reader(self.throng.0.stdout.take().unwrap()).unwrap()
    }

    fn save_copy_and_quit(self, desk: &Desk) -> (Value, Vec<toml::Value>) {
        self.tool("key s");
        let saved =
            wait_for("the file", || std::fs::read_to_string(desk.path("plan-take-1.toml")).ok());
        self.tool("key q");
        (
            self.summary(),
            saved.parse::<toml::Table>().unwrap()["actions"].as_array().unwrap().clone(),
        )
    }
}

fn center(action: &toml::Value) -> [f64; 2] {
    [0, 1].map(|axis| action["hazard"]["center"][axis].clone().try_into().unwrap())
}

#[test]
#[ignore = "needs a GPU adapter, Xvfb and xdotool"]
fn a_bare_drawing_is_drawn_on_run_rewound_changed_and_saved_with_the_same_hash_headless() {
    let desk = Desk::new().with("hall.dxf", include_bytes!("../../docs/tutorial/hall.dxf"));
    let window = Window::open(&desk, "view hall.dxf --backend gpu --json");
    window.title_with("hall, needs an exit and a crowd");
    // Roughly from jamb to jamb of the west door, and over the great room.
    window.drag('2', [209, 336, 208, 388]);
    window.title_with("hall, needs a crowd");
    window.drag('3', [380, 170, 780, 500]);
    window.title_with("paused at 0.0 s");
    window.tool("key bracketright key bracketright key bracketright key bracketright key space");
    window.title_with("stopped at");

    // A third of the way along the timeline.
    window.tool("key space mousemove --window ID 336 655 click 1");
    let moment = window.paused_at();
    assert!((8.0..20.0).contains(&moment), "{moment}");
    window.drag('5', [357, 300, 520, 300]);
    let barriers = |saved: toml::Table| {
        saved["floors"][0].get("obstacles").map_or(0, |it| it.as_array().unwrap().len())
    };
    assert_eq!(barriers(window.save(&desk, "hall.toml")), 1);
    window.tool("key ctrl+z");
    assert_eq!(barriers(window.save(&desk, "hall.toml")), 0);
    window.tool("key ctrl+y");
    let saved = window.save(&desk, "hall.toml");
    assert_eq!(window.paused_at(), moment);
    window.tool("key q");

    let exit = saved["exits"][0]["area"]["rect"].as_array().unwrap();
    assert_near(exit[3].as_float().zip(exit[1].as_float()).map(|it| it.0 - it.1), 2.0, 0.02);
    assert!(
        barriers(saved) == 1 && desk.read("hall.toml").starts_with("# Made by `throng import`")
    );
    let run = |flags| {
        desk.throng(&format!("run hall.toml --until {moment} --json {flags}")).exits(0).json()
    };
    let hash = &window.summary()["state_hash"];
    assert_eq!(&run("--backend cpu")["state_hash"], hash);
    assert_ne!(&run("--set floors.0.obstacles=[]")["state_hash"], hash);
}

#[test]
#[ignore = "needs a GPU adapter, Xvfb and xdotool"]
fn it_begins_at_a_given_time_and_quits_without_saving_only_when_asked_twice() {
    let desk = Desk::with_plan(HALL);
    let window =
        Window::open(&desk, "view plan.toml --from 30 --paused --json --compare-set seed=2");
    window.title_with("Hall and Hall, paused at 30.0 s");
    window.click('6', 750, 340);
    window.title_with("unsaved");
    window.tool("key q key Escape key j");
    window.title_with("paused at 20.1 s");
    window.tool("key k");
    window.title_with("paused at 30.1 s");
    window.tool("key q key q");
    let summary = window.summary();
    let hash = |flags| {
        desk.throng(&format!("run plan.toml --until 30.1 --json {flags}")).json()["state_hash"]
            .clone()
    };
    assert_eq!(
        (&summary["state_hash"], desk.read("plan.toml").as_str()),
        (&hash("--seed 1"), HALL)
    );
    assert_eq!(
        (&summary["compared"]["seed"], &summary["compared"]["simulated_s"]),
        (&2.into(), &30.1.into())
    );
}

#[test]
#[ignore = "needs a GPU adapter, Xvfb and xdotool"]
fn what_is_done_with_keys_and_mouse_is_saved_and_gives_the_same_hash_headless() {
    let desk = Desk::with_plan(HALL);
    let window =
        Window::open(&desk, "view plan.toml --backend gpu --json --bare --size 928x645 --seed 7");
    window.title_with("Hall, playing");
    window.tool("key space");
    window.step();

    // Below the legend, the floor fits at 20 points per meter, with its middle at (464, 345).
    window.click('1', 464, 245);
    window.click('6', 264, 245);
    window.click('1', 844, 345);
    window.tool("key x mousemove --window ID 364 445 click --repeat 2 4");
    (0..20).for_each(|_| window.step());
    window.click('6', 364, 445);
    window.click('6', 564, 445);
    window.click('1', 364, 445);
    window.tool("key x windowsize --sync ID 528 545 key f");
    window.step();
    window.click('6', 164, 345);

    window.tool("key p key o key c key space");
    window.title_with("playing");
    window.tool("key space");
    window.step();
    // However little was played, some have now set off, and found their exit closed.
    let later = window.paused_at() + 30.0;
    window.tool("key k key k key k");
    window.title_with(&format!("paused at {later:.1} s"));
    let (summary, actions) = window.save_copy_and_quit(&desk);

    let [first, closure, under_cursor, beside, removal, resized] = &actions[..] else {
        panic!("{actions:?}")
    };
    assert_eq!(
        [first, under_cursor, resized].map(|it| center(it).map(f64::round)),
        [[10.0, 17.0], [15.0, 7.0], [10.0, 7.0]]
    );
    assert!(
        center(beside)[0] - center(under_cursor)[0] < 8.0,
        "200 points were 10 m before the zoom"
    );
    assert_eq!(
        (closure["close_exit"].as_str(), removal["remove_hazard"].as_str()),
        (Some("east"), Some("hazard-2"))
    );
    let until = &summary["simulated_s"];
    for backend in ["cpu", "gpu"] {
        let headless = desk
            .throng(&format!("run plan-take-1.toml --until {until} --json --backend {backend}"));
        assert_eq!(headless.exits(0).json()["state_hash"], summary["state_hash"]);
    }
    let undisturbed = desk.throng(&format!("run plan.toml --seed 7 --until {until} --json")).json();
    assert_ne!(undisturbed["state_hash"], summary["state_hash"]);
}

#[test]
#[ignore = "needs a GPU adapter, Xvfb and xdotool"]
fn it_survives_hidpi_being_hidden_and_the_smallest_size_and_restarts() {
    let mut desk = Desk::with_plan(HALL);
    desk.environment.push(("WINIT_X11_SCALE_FACTOR", "2"));
    let window = Window::open(&desk, "view plan.toml --backend cpu --json --paused --size 928x645");
    window.step();
    for change in [
        "windowsize --sync ID 1 1",
        "windowsize --sync ID 1300 620",
        "windowunmap --sync ID windowmap --sync ID",
        "windowsize --sync ID 1856 1290",
    ] {
        window.tool(&format!("{change} windowfocus --sync ID"));
        window.step();
    }
    window.tool("key r key p");
    window.title_with("paused at 0.0 s");
    window.click('6', 528, 490);
    let (_, actions) = window.save_copy_and_quit(&desk);
    assert_eq!(center(&actions[0]).map(f64::round), [10.0, 17.0]);
}

#[test]
#[ignore = "needs a GPU adapter, Xvfb and xdotool"]
fn a_saved_file_is_read_again_and_one_with_a_mistake_leaves_the_run_alone() {
    let desk = Desk::with_plan("extends = 'base.toml'\nname = 'First'");
    std::fs::write(desk.path("base.toml"), HALL).unwrap();
    let window = Window::open(&desk, "view plan.toml --json --paused");
    window.step();
    std::fs::write(desk.path("plan.toml"), "extends = 'base.toml'\nname = ").unwrap();
    window.title_with("First, paused at 0.1 s, with a mistake");
    std::fs::write(desk.path("plan.toml"), "extends = 'base.toml'\nname = 'Second'").unwrap();
    window.title_with("Second, paused at 0.0 s - ");
    window.step();
    std::fs::write(desk.path("base.toml"), HALL.replace("200", "30")).unwrap();
    window.title_with("Second, paused at 0.0 s - ");
    window.tool("key q");
    assert_eq!(window.summary()["people"], 30);
}

#[test]
#[ignore = "needs a GPU adapter, Xvfb and xdotool"]
fn the_benchmark_plays_up_to_its_time_and_reports_on_the_frames() {
    let summary = Window::open(
        &Desk::with_plan(HALL),
        "view plan.toml --bench --until 4 --json --size 640x400",
    )
    .summary();
    assert_near(summary["simulated_s"].as_f64(), 4.0, 0.0);
    assert!(summary["bench"]["slowest_seek_s"].as_f64() > Some(0.0));
    assert_eq!(summary["bench"]["pixels"], serde_json::json!([640, 400]));
    assert!(
        summary["bench"]["median_frame_ms"].as_f64() <= summary["bench"]["p95_frame_ms"].as_f64()
    );
}

#[test]
fn without_a_display_it_says_what_to_use_instead() {
    let mut desk = Desk::new();
    desk.environment = vec![("DISPLAY", ""), ("WAYLAND_DISPLAY", "")];
    desk.throng("view room").exits(1).says("no display").says("--screenshot");
}

#[test]
fn without_an_adapter_it_says_what_to_install() {
    let mut desk = Desk::new();
    desk.environment = vec![("WGPU_BACKEND", "noop")];
    desk.throng("view room --screenshot a.png")
        .exits(1)
        .says("mesa-vulkan-drivers")
        .says("throng run");
    assert_eq!(desk.path("").read_dir().unwrap().count(), 0);
}
