//! What the binary does on a hardware GPU, and when its driver fails. `faulty_driver.c` plays one.

use std::process::Command;

use crate::helpers::Desk;

const OUT_OF_MEMORY: &str = "-2";
const DEVICE_LOST: &str = "-4";
const TIMED_OUT: &str = "2";
const LARGE: &str = "run open-square --until 0.5 --json";

/// A fault is a Vulkan function, the call from which on it fails, and its result.
fn desk(fault: Option<[&'static str; 3]>) -> Desk {
    let manifest = r#"{ "file_format_version": "1.0.0", "ICD": { "library_path": "./driver.so", "api_version": "1.3.0" } }"#;
    let mut desk = Desk::new().with("driver.json", manifest);
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/faulty_driver.c");
    let built = Command::new("cc")
        .args(["-shared", "-fPIC", source, "-ldl", "-o"])
        .arg(desk.path("driver.so"))
        .status();
    assert!(built.unwrap().success());
    desk.environment
        .extend(["VK_ICD_FILENAMES", "VK_DRIVER_FILES"].map(|name| (name, "./driver.json")));
    desk.environment.extend(
        ["FAULTY_CALL", "FAULTY_FROM", "FAULTY_RESULT"]
            .into_iter()
            .zip(fault.into_iter().flatten()),
    );
    desk
}

#[test]
#[ignore = "needs lavapipe and a C compiler"]
fn auto_takes_the_gpu_for_a_large_scenario_and_the_cpu_for_a_small_one() {
    let desk = desk(None);
    assert_eq!(desk.throng(LARGE).exits(0).says("Running on the GPU").json()["backend"], "gpu");
    assert_eq!(desk.throng("run hall --json").exits(0).says("too small").json()["backend"], "cpu");
}

#[test]
#[ignore = "needs lavapipe and a C compiler"]
fn auto_falls_back_to_the_cpu_when_setting_up_fails_and_gives_the_same_result() {
    let expected = Desk::new().throng(&format!("{LARGE} --backend cpu")).exits(0).json();
    for fault in [
        ["vkAllocateMemory", "1", OUT_OF_MEMORY],
        ["vkCreateBuffer", "12", OUT_OF_MEMORY],
        ["vkCreateComputePipelines", "1", OUT_OF_MEMORY],
        ["vkWaitSemaphores", "1", DEVICE_LOST],
        ["vkQueueSubmit", "2", DEVICE_LOST],
    ] {
        let desk = desk(Some(fault));
        let reply = desk
            .throng(LARGE)
            .exits(0)
            .says("In setting up, the GPU")
            .says("so the CPU engine runs");
        assert!(!reply.err.contains("panicked"), "{fault:?}: {}", reply.err);
        assert_eq!(
            (&reply.json()["backend"], &reply.json()["state_hash"]),
            (&"cpu".into(), &expected["state_hash"])
        );
        desk.throng(&format!("{LARGE} --backend gpu")).exits(1).says("--backend cpu");
    }
}

#[test]
#[ignore = "needs lavapipe and a C compiler"]
fn a_device_that_is_lost_in_mid_run_is_exit_code_1_with_a_message() {
    for call in ["vkWaitSemaphores", "vkQueueSubmit", "vkGetSemaphoreCounterValue"] {
        let reply = desk(Some([call, "100", DEVICE_LOST])).throng("run two-doors --backend gpu");
        let reply = reply.exits(1).says("the device was lost").says("--backend cpu");
        assert!(!reply.err.contains("panicked"), "{call}: {}", reply.err);
    }
}

#[test]
#[ignore = "needs lavapipe and a C compiler"]
fn a_run_goes_on_after_a_wait_that_timed_out_while_it_was_suspended() {
    let expected = Desk::new().throng("run two-doors --json --backend cpu").exits(0).json();
    let mut desk = desk(Some(["vkWaitSemaphores", "100", TIMED_OUT]));
    desk.environment.push(("FAULTY_ONCE", "1"));
    let resumed = desk.throng("run two-doors --json --backend gpu").exits(0).json();
    assert_eq!(resumed["state_hash"], expected["state_hash"]);
}
