//! The `bas2rs` command.

/// A translation makes millions of small allocations, and the system's allocator scatters them.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    bas2rs::run(std::env::args_os())
}
