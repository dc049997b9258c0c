//! A scratch folder with a home of its own, and the binary run inside it.

use std::fs;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_part21");

pub const CLEAN: &str = "#1=DIRECTION('',(1.,0.));";
/// An `undefined-reference` error.
pub const FAULTY: &str = "#1=VECTOR('',#9,1.);";
/// An `integer-for-real` warning.
pub const SLOPPY: &str = "#1=DIRECTION('',(1,0.));";

pub const YARD: &str = "SCHEMA yard;
ENTITY crate; mass : REAL;
WHERE heavy : mass > 0;
END_ENTITY;
END_SCHEMA;
";

/// A whole file whose instances start on line 8.
pub fn file_of(schema: &str, instances: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{instances}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub fn file(instances: &str) -> String {
    file_of("AUTOMOTIVE_DESIGN", instances)
}

pub struct Sandbox {
    root: PathBuf,
    _folder: TempDir,
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub bytes: Vec<u8>,
    /// In both streams, the sandbox's own path is left out.
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        let folder = tempfile::tempdir().unwrap();
        Sandbox {
            root: folder.path().canonicalize().unwrap(),
            _folder: folder,
        }
    }

    /// With this content in `a.stp`.
    pub fn with(content: impl AsRef<[u8]>) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("a.stp", content);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Sandbox {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(&self.root)
            .env("HOME", self.path(".home"))
            .env("PART21", BINARY);
        for folder in ["DATA", "CACHE", "CONFIG"] {
            command.env(
                format!("XDG_{folder}_HOME"),
                self.path(".home").join(folder.to_lowercase()),
            );
        }
        for colour in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(colour);
        }
        command
    }

    pub fn finish(&self, command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| {
            String::from_utf8_lossy(bytes).replace(&format!("{}/", self.root.display()), "")
        };
        let (out, err) = (text(&output.stdout), text(&output.stderr));
        let status = output
            .status
            .code()
            .unwrap_or_else(|| panic!("{}: {err}", output.status));
        Run {
            status,
            bytes: output.stdout,
            out,
            err,
        }
    }

    /// The arguments are parted by spaces.
    pub fn run(&self, arguments: &str) -> Run {
        self.finish(self.command(BINARY).args(arguments.split_whitespace()))
    }

    pub fn run_on(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input.as_ref()).unwrap();
        stdin.rewind().unwrap();
        self.finish(
            self.command(BINARY)
                .args(arguments.split_whitespace())
                .stdin(stdin),
        )
    }

    /// The script finds the binary in `$PART21`.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        self.finish(self.command("sh").args(["-c", script]))
    }

    pub fn check(&self, arguments: &str) -> Run {
        self.run(&format!("check --format json {arguments}"))
    }
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// One field of every finding.
    #[track_caller]
    pub fn each(&self, field: &str) -> Vec<String> {
        let text = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        };
        self.json()
            .as_array()
            .unwrap()
            .iter()
            .map(|finding| text(&finding[field]))
            .collect()
    }

    #[track_caller]
    pub fn codes(&self) -> Vec<String> {
        self.each("code")
    }

    #[track_caller]
    pub fn assert_silent(&self) {
        assert_eq!((self.status, &*self.out, &*self.err), (0, "", ""));
    }

    /// The command could not run, and says this.
    #[track_caller]
    pub fn assert_failed(&self, words: &str) {
        assert!(
            self.status == 2 && self.err.contains(words),
            "expected status 2 and `{words}`: {self:?}"
        );
    }
}
