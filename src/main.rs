//! The `throng` command.

fn main() -> std::process::ExitCode {
    throng::command_line()
}
