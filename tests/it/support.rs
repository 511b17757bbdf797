//! A folder of models, and the command run in it.

use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the text saved as `m.als`.
    pub fn with_model(text: &str) -> Self {
        let folder = Self::new();
        folder.write("m.als", text);
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), text).unwrap();
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tombac"));
        command.current_dir(self.path()).args(args);
        command
    }

    pub fn tombac(&self, args: &[&str]) -> Ran {
        self.with_input(args, "")
    }

    pub fn with_input(&self, args: &[&str], input: &str) -> Ran {
        let output = assert_cmd::Command::from_std(self.command(args)).write_stdin(input).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code().expect("no signal"),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// One key of every line that has it.
    pub fn column(&self, key: &str) -> Vec<Value> {
        self.json().iter().filter_map(|line| line.get(key).cloned()).collect()
    }

    pub fn instance_counts(&self) -> Vec<usize> {
        self.column("instances").iter().map(|instances| instances.as_array().unwrap().len()).collect()
    }
}

/// Runs a model with JSON output.
pub fn run(model: &str, flags: &[&str]) -> Ran {
    Folder::with_model(model).tombac(&[&["run", "m.als", "--format", "json"], flags].concat())
}

/// Never finds a trace, and never runs out of lengths to try.
pub const ENDLESS: &str = "var sig A {} run endless { always some A and eventually no A } for 2 but 1.. steps";
