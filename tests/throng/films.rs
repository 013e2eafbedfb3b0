//! The window's picture, without a display.

use crate::helpers::Desk;

fn desk() -> Desk {
    let mut desk = Desk::new();
    desk.environment = vec![("DISPLAY", ""), ("WAYLAND_DISPLAY", "")];
    desk
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_screenshot_is_of_the_time_and_size_asked_for_and_replaces_nothing_unasked() {
    let desk = desk();
    let command = "view room --until 7.5 --screenshot a.png --size 700x400 --scale 2 --json";
    let summary = desk.throng(command).exits(0).json();
    assert_eq!(
        summary["state_hash"],
        desk.throng("run room --until 7.5 --json").json()["state_hash"]
    );
    let picture = tiny_skia::Pixmap::load_png(desk.path("a.png")).unwrap();
    assert_eq!((picture.width(), picture.height()), (1400, 800));
    assert!(picture.pixels().iter().all(|pixel| pixel.is_opaque()));
    desk.throng(command).exits(2).says("--force");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_animation_has_ten_pictures_for_each_second_that_it_plays() {
    let desk = desk();
    desk.throng("view room --until 6 --speed 5 --animation a.gif --size 320x200").exits(0);
    let decoder = gif::Decoder::new(std::fs::File::open(desk.path("a.gif")).unwrap()).unwrap();
    let frames = Vec::from_iter(decoder.into_iter().map(Result::unwrap));
    assert_eq!((frames.len(), frames[0].width, frames[0].delay), (13, 320, 10));
    assert!(frames.windows(2).all(|pair| pair[0].buffer != pair[1].buffer));
}

#[test]
#[ignore = "needs a GPU adapter and ffmpeg"]
fn a_film_runs_from_one_time_to_another_at_any_size() {
    let desk = desk();
    desk.throng("view room --from 10 --until 14 --speed 2 --animation a.mp4 --size 321x201")
        .exits(0);
    let mut probe = std::process::Command::new("ffprobe");
    probe.args("-v error -of csv=p=0 -show_entries stream=width,height,nb_frames".split(' '));
    // Two seconds at 25 pictures a second, and the first one.
    assert_eq!(probe.arg(desk.path("a.mp4")).output().unwrap().stdout, b"322,202,51\n");
    desk.throng("view room --from 900 --animation b.mp4").exits(2).says("before --from");
    assert!(!desk.path("b.mp4").exists());
}

#[test]
fn without_ffmpeg_it_says_how_to_get_it() {
    let mut desk = desk();
    desk.environment.push(("PATH", "."));
    desk.throng("view room --animation a.mp4")
        .exits(1)
        .says("`ffmpeg`")
        .says("install")
        .says(".gif");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_plan_is_shown_with_whatever_it_still_lacks() {
    let floor = "floors = [{ walkable = { rect = [0, 0, 9, 6] } }]\n";
    for (more, lack) in [
        ("", "needs at least one crowd"),
        ("crowds = [{ area = { rect = [0, 0, 3, 3] }, count = 5 }]", "needs at least one exit"),
    ] {
        for flags in ["--backend cpu --overlay path", "--backend gpu --camera 3d --color exit"] {
            let desk = desk().with("plan.toml", format!("{floor}{more}"));
            desk.throng(&format!("view plan.toml --screenshot a.png --size 700x400 {flags}"))
                .exits(0)
                .says(lack);
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_underlay_changes_no_result_and_one_that_cannot_be_read_is_named() {
    let text = "extends = 'room'\nunderlays = [{ file = 'site.png', rect = [0, 0, 12, 8] }]";
    let desk = desk().with("plan.toml", text).with("site.png", "no picture");
    let hash =
        |name| desk.throng(&format!("run {name} --json")).exits(0).json()["scenario_hash"].clone();
    assert_eq!(hash("plan.toml"), hash("room"));
    desk.throng("view plan.toml --screenshot a.png")
        .exits(2)
        .says("plan.toml:2:")
        .says("PNG or a JPEG");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn behaviors_that_are_dropped_for_a_frame_rate_are_named_and_their_overrides_repeat_the_run() {
    let desk = desk();
    // No device shows a million simulated seconds in one.
    let command = "view families --frame-rate 1000 --speed 1e6 --until 9 --screenshot a.png --size 320x200 --json";
    let summary = desk.throng(command).exits(0).says("does without: groups").json();
    let flags = summary["overrides"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!(" --set {}", it.as_str().unwrap()));
    let hash = |flags: String| {
        desk.throng(&format!("run families --until 9 --json{flags}")).json()["state_hash"].clone()
    };
    assert_eq!(hash(flags.collect()), summary["state_hash"]);
    assert_ne!(hash(String::new()), summary["state_hash"]);
}

#[test]
fn wrong_flags_are_refused_with_their_cause() {
    for (flags, cause) in [
        ("--screenshot a.jpg", "ends in .png"),
        ("--animation a.avi", "ends in .mp4"),
        ("--from 9 --until 3", "--from is after --until"),
        ("--camera 4d", "2d, 3d"),
        ("--frame-rate 0", "from 1 to 1000"),
        ("--compare nowhere", "neither a file nor"),
        ("--screenshot a.png --animation a.gif", "cannot be used with"),
        ("--size 1280", "such as 1920x1080"),
        ("--size 8000x800 --scale 2 --screenshot a.png", "limit of 8192"),
        ("--speed 0", "from 0.25"),
        ("--speed nan", "from 0.25"),
        ("--region 0,0,0,5", "two opposite corners"),
        ("--floor gruond", "did you mean `ground`?"),
        ("--layer east", "unknown path layer"),
    ] {
        desk().throng(&format!("view room {flags}")).exits(2).says(cause);
    }
}
