mod editing;
mod language;
mod protocol;
mod renaming;
mod running;
mod support;
