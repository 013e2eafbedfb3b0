//! The `throng` command.

/// It asks for huge pages, which spare the CPU engine many waits for memory.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    // Where there is no desktop, a layer of Mesa prints errors about finding none. It only puts
    // the adapters in order, which Throng does itself.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    throng::command_line()
}
