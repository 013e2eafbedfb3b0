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
fn wrong_flags_are_refused_with_their_cause() {
    for (flags, cause) in [
        ("--screenshot a.jpg", "ends in .png"),
        ("--animation a.mp4", "ends in .gif"),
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
