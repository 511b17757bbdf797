mod errors;
mod limits;
mod support;
mod warnings;
