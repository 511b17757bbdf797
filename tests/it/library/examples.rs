//! The programs in `examples/`, checked by other means.

#[path = "../../../examples/hamiltonian_path.rs"]
mod hamiltonian_path;
#[path = "../../../examples/max_clique.rs"]
mod max_clique;
#[path = "../../../examples/sudoku/puzzle.rs"]
mod puzzle;

use puzzle::{Grid, Sudoku};

#[test]
fn a_hamiltonian_path_is_found_only_where_there_is_one() {
    let nodes = ["a", "b", "c", "d"];
    let path =
        hamiltonian_path::hamiltonian_path(&nodes, &[("c", "a"), ("a", "d"), ("a", "b"), ("d", "b"), ("b", "a")]);
    assert_eq!(path.unwrap().unwrap(), ["c", "a", "d", "b"]);
    let star = [("a", "b"), ("b", "a"), ("a", "c"), ("c", "a"), ("a", "d"), ("d", "a")];
    assert_eq!(hamiltonian_path::hamiltonian_path(&nodes, &star).unwrap(), None);
    hamiltonian_path::main().unwrap();
}

#[test]
fn a_maximum_clique_is_one_of_the_largest_maximal_ones() {
    for (nodes, density) in [(1, 0.5), (12, 0.3), (14, 0.95), (20, 0.5)] {
        let graph = max_clique::random_graph(nodes, density, 7);
        let (clique, maximal) = (max_clique::max_clique(&graph).unwrap(), petgraph::algo::maximal_cliques(&graph));
        assert!(maximal.iter().all(|other| other.len() <= clique.len()));
        assert!(maximal.iter().any(|other| clique.iter().all(|node| other.contains(node))));
    }
    max_clique::main().unwrap();
}

fn fits(grid: &Grid, size: usize, cell: usize, digit: usize) -> bool {
    let side = size * size;
    let groups = |cell: usize| [cell / side, cell % side, cell / side / size * size + cell % side / size];
    let sees = |other: usize| other != cell && groups(other).iter().zip(groups(cell)).any(|(&a, b)| a == b);
    !grid.iter().any(|(&other, &held)| held == digit && sees(other))
}

/// The number of solutions, up to two, by backtracking.
fn solutions(grid: &mut Grid, size: usize) -> usize {
    let options = |cell| (cell, (1..=size * size).filter(|&digit| fits(grid, size, cell, digit)).collect::<Vec<_>>());
    let open = (0..size.pow(4)).filter(|cell| !grid.contains_key(cell));
    let Some((cell, digits)) = open.map(options).min_by_key(|(_, digits)| digits.len()) else { return 1 };
    let mut count = 0;
    for digit in digits {
        grid.insert(cell, digit);
        count += if count < 2 { solutions(grid, size) } else { 0 };
        grid.remove(&cell);
    }
    count.min(2)
}

#[test]
fn sudoku_of_any_box_size_is_solved() {
    for size in 1..=4 {
        let sudoku = Sudoku::new(size).unwrap();
        let solution = sudoku.solve(&[(0, size * size)].into()).unwrap().unwrap();
        assert_eq!((solution.len(), solution[&0]), (size.pow(4), size * size));
        assert!(solution.iter().all(|(&cell, &digit)| fits(&solution, size, cell, digit)));
        assert_eq!(sudoku.draw(&solution).lines().count(), size * size);
    }
    assert_eq!(Sudoku::new(2).unwrap().solve(&[(0, 1), (5, 1)].into()).unwrap(), None);
}

#[test]
fn a_generated_sudoku_has_one_solution_and_no_spare_clue() {
    for (size, seed) in [(2, 0), (2, 1), (2, 2), (3, 0)] {
        let mut clues = Sudoku::new(size).unwrap().generate(&mut fastrand::Rng::with_seed(seed)).unwrap();
        assert_eq!(solutions(&mut clues, size), 1);
        for cell in clues.keys().take(6) {
            let mut fewer = clues.clone();
            fewer.remove(cell);
            assert_eq!(solutions(&mut fewer, size), 2);
        }
    }
}
