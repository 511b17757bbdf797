mod arithmetic;
mod brute_force;
mod export;
mod generator;
mod random;
