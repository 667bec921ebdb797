//! The `css-build` program.

// A build makes many small allocations on all cores, where the system's allocator is slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    css_build::cli::run()
}
