//! Generates a Sudoku puzzle by solving in stages, and then solves it. The argument is the box size.

mod puzzle;

use puzzle::Sudoku;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sudoku = Sudoku::new(std::env::args().nth(1).map_or(Ok(3), |size| size.parse())?)?;
    let clues = sudoku.generate(&mut fastrand::Rng::new())?;
    println!("{} clues:\n{}", clues.len(), sudoku.draw(&clues));
    let solution = sudoku.solve(&clues)?.ok_or("the puzzle has no solution")?;
    print!("{}", sudoku.draw(&solution));
    Ok(())
}
