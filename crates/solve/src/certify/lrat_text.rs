//! Writing a proof as text, which every LRAT checker reads.

use std::fs::File;
use std::io::{self, BufWriter, Write};

pub(super) struct LratText {
    out: BufWriter<File>,
    last_id: i64,
    /// Written as one line before the next clause.
    deleted: Vec<i64>,
}

impl LratText {
    pub fn new(file: File, clauses: usize) -> Self {
        Self { out: BufWriter::with_capacity(1 << 16, file), last_id: clauses as i64, deleted: Vec::new() }
    }

    pub fn derive(&mut self, id: i64, clause: &[i32], hints: &[i64]) -> io::Result<()> {
        if !self.deleted.is_empty() {
            write_numbers(&mut self.out, &[self.last_id], b"d ")?;
            write_numbers(&mut self.out, &self.deleted, b"0\n")?;
            self.deleted.clear();
        }
        self.last_id = id;
        write_numbers(&mut self.out, &[id], b"")?;
        write_numbers(&mut self.out, clause, b"0 ")?;
        write_numbers(&mut self.out, hints, b"0\n")
    }

    pub fn delete(&mut self, id: i64) {
        self.deleted.push(id);
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn write_numbers(out: &mut impl Write, numbers: &[impl itoa::Integer], ending: &[u8]) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    for &number in numbers {
        out.write_all(digits.format(number).as_bytes())?;
        out.write_all(b" ")?;
    }
    out.write_all(ending)
}
