//! A folder of models, and the command run in it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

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
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// What is in a folder below this one, sorted.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path().join(folder)).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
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

/// `tombac serve`, until this is dropped.
pub struct Served {
    pub process: Child,
    host: String,
}

impl Served {
    pub fn start(folder: &Folder, args: &[&str]) -> Self {
        let mut command = folder.command(&[&["serve", "--no-open", "--quiet"], args].concat());
        command.env("XDG_STATE_HOME", folder.path().join("state"));
        let (mut process, mut address) = (command.stdout(Stdio::piped()).spawn().unwrap(), String::new());
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut address).unwrap();
        Self { process, host: address.trim().trim_start_matches("http://").trim_end_matches('/').to_owned() }
    }

    /// What the page shows once nothing is running.
    pub fn settled_session(&self) -> Value {
        wait_for(|| {
            let (mut stream, mut response) = (TcpStream::connect(&self.host).unwrap(), String::new());
            write!(stream, "GET /api/session HTTP/1.1\r\nHost: {}\r\n\r\n", self.host).unwrap();
            stream.read_to_string(&mut response).unwrap();
            let session: Value = serde_json::from_str(response.split_once("\r\n\r\n").unwrap().1).unwrap();
            (session["running"] == false).then_some(session)
        })
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// Polls. The deadline only keeps a failing test from hanging.
pub fn wait_for<T>(mut poll: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(300);
    loop {
        if let Some(value) = poll() {
            return value;
        }
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Runs a model with JSON output.
pub fn run(model: &str, flags: &[&str]) -> Ran {
    Folder::with_model(model).tombac(&[&["run", "m.als", "--format", "json"], flags].concat())
}

/// Counts in binary with 32 bits, so its one trace is too long to find and cannot be ruled out.
pub const ENDLESS: &str = "var sig A in Int {} \
    run endless { no A and always A' = { i: Int | i in A iff some j: Int - A | j < i } } for 5 Int, 1.. steps";
