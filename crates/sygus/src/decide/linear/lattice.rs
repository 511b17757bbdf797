//! Changes of variables that are one to one on the integers.

use tombac_budget::{Budget, StopReason};

use super::Int;
use super::simplex::System;

/// New variables for a system, one to a column.
pub struct Basis {
    row_count: usize,
    /// What one step of a new variable adds to each row's sum, and after those to each original variable.
    columns: Vec<Vec<Int>>,
}

/// The Gram-Schmidt orthogonalisation of some columns, scaled to integers.
struct Orthogonalisation {
    /// The determinant of the Gram matrix of the first so many columns.
    determinants: Vec<Int>,
    /// For columns `j < k`, the component of `k` along the orthogonal part of `j`, times `determinants[j + 1]`.
    components: Vec<Vec<Int>>,
}

impl Basis {
    pub fn new(system: &System) -> Self {
        let column = |variable: usize| {
            let unit = (0..system.variables).map(|other| Int::from(i64::from(other == variable)));
            system.rows.iter().map(|row| row[variable].clone()).chain(unit).collect()
        };
        Self { row_count: system.rows.len(), columns: (0..system.variables).map(column).collect() }
    }

    /// The system's rows over the new variables.
    pub fn rows(&self) -> Vec<Vec<Int>> {
        (0..self.row_count).map(|row| self.columns.iter().map(|column| column[row].clone()).collect()).collect()
    }

    /// The original variables at a point of the new ones.
    pub fn original(&self, point: &[Int]) -> Vec<Int> {
        let value = |at: usize| self.columns.iter().zip(point).map(|(column, steps)| &column[at] * steps).sum();
        (self.row_count..).take(point.len()).map(value).collect()
    }

    /// Brings the rows to echelon form, and returns their rank. They then mention only the first so many variables,
    /// which they determine.
    pub fn set_apart(&mut self, rows: &[usize], budget: &Budget) -> Result<usize, StopReason> {
        let mut rank = 0;
        for &row in rows {
            // Euclid's algorithm on all the remaining columns at once.
            loop {
                let in_row = (rank..self.columns.len()).filter(|&at| !self.columns[at][row].is_zero());
                let Some(least) = in_row.min_by_key(|&at| self.columns[at][row].abs()) else { break };
                self.columns.swap(rank, least);
                for other in rank + 1..self.columns.len() {
                    budget.check()?;
                    self.subtract(other, &(&self.columns[other][row] / &self.columns[rank][row]), rank);
                }
                if self.columns[rank + 1..].iter().all(|column| column[row].is_zero()) {
                    rank += 1;
                    break;
                }
            }
        }
        Ok(rank)
    }

    /// Makes the first `count` columns short and nearly orthogonal on the weighted rows, on which they must be
    /// independent. This is the algorithm of Lenstra, Lenstra and Lovász, in de Weger's form without fractions.
    pub fn reduce(&mut self, count: usize, weights: &[(usize, Int)], budget: &Budget) -> Result<(), StopReason> {
        let mut orthogonal = self.orthogonalise(count, weights, budget)?;
        let mut k = 1;
        while k < count {
            budget.check()?;
            self.shorten(&mut orthogonal, k, k - 1);
            if orthogonal.is_out_of_order(k) {
                self.columns.swap(k - 1, k);
                orthogonal.swap(k);
                k = (k - 1).max(1);
            } else {
                (0..k - 1).rev().for_each(|j| self.shorten(&mut orthogonal, k, j));
                k += 1;
            }
        }
        Ok(())
    }

    fn orthogonalise(
        &self,
        count: usize,
        weights: &[(usize, Int)],
        budget: &Budget,
    ) -> Result<Orthogonalisation, StopReason> {
        let weighted = |column: &Vec<Int>| weights.iter().map(|(row, weight)| &column[*row] * weight).collect();
        let vectors: Vec<Vec<Int>> = self.columns[..count].iter().map(weighted).collect();
        let (mut determinants, mut components) = (vec![Int::ONE], vec![Vec::<Int>::new(); count]);
        for k in 0..count {
            for j in 0..=k {
                budget.check()?;
                let mut product: Int = vectors[k].iter().zip(&vectors[j]).map(|(a, b)| a * b).sum();
                for i in 0..j {
                    product =
                        (product * &determinants[i + 1] - &components[k][i] * &components[j][i]) / &determinants[i];
                }
                if j < k { components[k].push(product) } else { determinants.push(product) }
            }
        }
        Ok(Orthogonalisation { determinants, components })
    }

    /// Takes from column `k` the whole multiple of column `j` that is nearest to its component along it.
    fn shorten(&mut self, orthogonal: &mut Orthogonalisation, k: usize, j: usize) {
        let Orthogonalisation { determinants, components } = orthogonal;
        let (unit, two) = (&determinants[j + 1], Int::from(2));
        let times = (&components[k][j] * &two + unit).div_floor(&(unit * two));
        self.subtract(k, &times, j);
        components[k][j] = &components[k][j] - &times * unit;
        let (earlier, later) = components.split_at_mut(k);
        later[0].iter_mut().zip(&earlier[j]).for_each(|(own, other)| *own = &*own - &times * other);
    }

    /// Takes a multiple of an earlier column from a later one.
    fn subtract(&mut self, column: usize, times: &Int, earlier: usize) {
        if !times.is_zero() {
            let (before, after) = self.columns.split_at_mut(column);
            after[0].iter_mut().zip(&before[earlier]).for_each(|(own, other)| *own = &*own - times * other);
        }
    }
}

impl Orthogonalisation {
    /// Whether columns `k - 1` and `k` break Lovász's condition, with the usual factor of 3/4.
    fn is_out_of_order(&self, k: usize) -> bool {
        let (determinants, component) = (&self.determinants, &self.components[k][k - 1]);
        let exchanged = &determinants[k + 1] * &determinants[k - 1] + component * component;
        exchanged * Int::from(4) < &determinants[k] * &determinants[k] * Int::from(3)
    }

    /// Follows an exchange of columns `k - 1` and `k`.
    fn swap(&mut self, k: usize) {
        let Self { determinants, components } = self;
        let component = components[k].pop().expect("a column has a component along the one before it");
        components.swap(k - 1, k);
        components[k].push(component.clone());
        let exchanged = (&determinants[k - 1] * &determinants[k + 1] + &component * &component) / &determinants[k];
        for later in &mut components[k + 1..] {
            let old = later[k].clone();
            later[k] = (&determinants[k + 1] * &later[k - 1] - &component * &old) / &determinants[k];
            later[k - 1] = (&exchanged * old + &component * &later[k]) / &determinants[k + 1];
        }
        determinants[k] = exchanged;
    }
}
