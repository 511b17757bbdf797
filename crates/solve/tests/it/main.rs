mod arithmetic;
mod brute_force;
mod exploration;
mod export;
mod generator;
mod random;
mod stops;
