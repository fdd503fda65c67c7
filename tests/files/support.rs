//! A temporary folder to run `aula` in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

const PAPER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/terms/paper");

pub(crate) struct Desk(tempfile::TempDir);

pub(crate) struct Run {
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().expect("there is a temporary folder"))
    }

    /// With a term of fourteen weeks in the folder `term`. Each table is its name and its text.
    pub(crate) fn with_term(tables: &[(&str, &str)]) -> Self {
        let desk = Self::new();
        desk.write(
            "term/term.toml",
            "id = \"t\"\ntimezone = \"UTC\"\nfirst_day = 2027-09-06\nlast_day = 2027-12-10\n",
        );
        tables.iter().for_each(|(name, text)| desk.write(&format!("term/{name}.csv"), text));
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap_or(Path::new(""))).expect("the folder can be made");
        fs::write(path, text).expect("the file can be written");
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect("the file is there")
    }

    /// The command with these words for arguments, of which `PAPER` stands for the example.
    pub(crate) fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_aula"));
        command.args(words.split(' ').map(|word| if word == "PAPER" { PAPER } else { word }));
        command.current_dir(self.0.path());
        command
    }

    /// Runs a command, and holds it to an exit status.
    #[track_caller]
    pub(crate) fn run(&self, words: &str, status: i32) -> Run {
        let output = self.command(words).output().expect("aula starts");
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into());
        assert_eq!(output.status.code(), Some(status), "aula {words}\n{stdout}\n{stderr}");
        Run { stdout, stderr }
    }

    #[track_caller]
    pub(crate) fn json(&self, words: &str, status: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{words} --json"), status).stdout)
            .expect("the output is JSON")
    }

    /// Solves `term` into `out` in every mode, and has `check` agree. Returns each summary.
    #[track_caller]
    pub(crate) fn solve_in_every_mode(&self, status: i32) -> [Value; 3] {
        ["matching", "stable", "balanced"].map(|mode| {
            let summary = self.json(
                &format!("solve term --out out --mode {mode} --iterations 2000 --threads 1"),
                status,
            );
            let checked = self.json("check term out", status);
            assert_eq!(checked["violations"], serde_json::json!([]), "{mode}");
            assert_eq!(
                (&checked["cost"], &checked["unplaced"]),
                (&summary["cost"], &summary["unplaced"])
            );
            summary
        })
    }
}

/// A table with a header and a row for each number below `count`.
pub(crate) fn table(header: &str, count: usize, row: impl Fn(usize) -> String) -> String {
    [header.to_owned()].into_iter().chain((0..count).map(row)).map(|line| line + "\n").collect()
}

/// Hours on Monday that never overlap, named `t0` and on.
pub(crate) fn times(count: usize) -> String {
    table("time,days,start,end", count, |n| format!("t{n},M,{:02}:00,{:02}:50", 8 + n, 8 + n))
}
