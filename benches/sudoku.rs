//! Times the staged generator on 9 by 9 boards, from reading the model to the last clue.

#[path = "../examples/sudoku/puzzle.rs"]
mod puzzle;

use std::time::Instant;

const PUZZLES: u64 = 11;

fn main() -> Result<(), tombac::Error> {
    let mut seconds = Vec::new();
    for seed in 0..PUZZLES {
        let started = Instant::now();
        let sudoku = puzzle::Sudoku::new(3)?;
        let clues = sudoku.generate(&mut fastrand::Rng::with_seed(seed))?;
        seconds.push(started.elapsed().as_secs_f64());
        if seed == 0 {
            println!("{}", sudoku.draw(&clues));
        }
        println!("seed {seed:>2}: {} clues in {:.3} s", clues.len(), seconds[seconds.len() - 1]);
    }
    seconds.sort_by(f64::total_cmp);
    println!("median {:.3} s, slowest {:.3} s", seconds[seconds.len() / 2], seconds[seconds.len() - 1]);
    Ok(())
}
