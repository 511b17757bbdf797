//! The `tombac` command.

mod cli;

fn main() {
    // Exiting here does not wait for a solver that was told to stop, nor for its memory to be freed.
    std::process::exit(cli::main());
}
