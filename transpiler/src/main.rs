//! The `bas2rs` command.

fn main() -> std::process::ExitCode {
    bas2rs::run(std::env::args_os())
}
