//! The `tombac` command.

mod cli;

// Translation makes millions of small allocations, on several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    // Exiting here does not wait for a solver that was told to stop, nor for its memory to be freed.
    std::process::exit(cli::main() as i32);
}
