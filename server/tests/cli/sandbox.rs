//! A scratch folder with a home of its own, and the binary run inside it.

use std::fs;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;

use part21_test_support::file as file_of;
use serde_json::Value;
use tempfile::TempDir;

/// The program under test.
pub const BINARY: &str = env!("CARGO_BIN_EXE_part21");

/// An instance with no finding.
pub const CLEAN: &str = "#1=DIRECTION('',(1.,0.));";
/// An `undefined-reference` error.
pub const FAULTY: &str = "#1=VECTOR('',#9,1.);";
/// An `integer-for-real` warning.
pub const SLOPPY: &str = "#1=DIRECTION('',(1,0.));";

/// A schema with one rule, on line 3.
pub const YARD: &str = "SCHEMA yard;
ENTITY crate; mass : REAL;
WHERE heavy : mass > 0;
END_ENTITY;
END_SCHEMA;
";

/// A whole AP214 file whose instances start on line 8.
pub fn file(instances: &str) -> String {
    file_of("AUTOMOTIVE_DESIGN", instances)
}

/// The same file in edition 3, which allows raw text and signatures.
pub fn edition_3_file(instances: &str) -> String {
    file(instances).replace("2;1", "4;1")
}

/// The folder is deleted when this is dropped.
pub struct Sandbox {
    root: PathBuf,
    _folder: TempDir,
}

/// What a command did. In `out` and `err`, the sandbox's own path is left out.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    /// Standard output exactly as it was written.
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    /// An empty one.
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

    /// The full path of a file in it.
    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// Writes a file, and makes its folders.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Sandbox {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// The bytes of a file.
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The content of a file that must be UTF-8.
    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// A command that runs here, and sees none of the real user's settings, nor the network.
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

        // This is no address, so a download fails before it connects unless a test names its own
        // mirror. `NO_PROXY` also overrides the proxy of Windows.
        command.env("PART21_SCHEMA_MIRROR", "nowhere");
        for proxy in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"] {
            command.env_remove(proxy).env_remove(proxy.to_lowercase());
        }
        command.env("NO_PROXY", "*");
        command
    }

    /// Runs a command to its end. One that dies of a signal fails the test.
    pub fn finish(&self, command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let out = self.without_own_path(&output.stdout);
        let err = self.without_own_path(&output.stderr);

        let Some(status) = output.status.code() else {
            panic!("{}: {err}", output.status);
        };
        Run {
            status,
            bytes: output.stdout,
            out,
            err,
        }
    }

    fn without_own_path(&self, printed: &[u8]) -> String {
        let own_path = format!("{}/", self.root.display());
        String::from_utf8_lossy(printed).replace(&own_path, "")
    }

    /// Runs `part21` with arguments that are parted by spaces.
    pub fn run(&self, arguments: &str) -> Run {
        self.finish(self.command(BINARY).args(arguments.split_whitespace()))
    }

    /// Like `run`, with this on standard input.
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

    /// Runs a shell script, which finds the binary in `$PART21`.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        self.finish(self.command("sh").args(["-c", script]))
    }

    /// Runs `check` for its JSON.
    pub fn check(&self, arguments: &str) -> Run {
        self.run(&format!("check --format json {arguments}"))
    }
}

impl Run {
    /// Standard output, parsed.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// One field of every finding.
    #[track_caller]
    pub fn each(&self, field: &str) -> Vec<String> {
        let mut values = Vec::new();
        for finding in self.json().as_array().unwrap() {
            values.push(match &finding[field] {
                Value::String(text) => text.clone(),
                other => other.to_string(),
            });
        }
        values
    }

    /// The code of every finding.
    #[track_caller]
    pub fn codes(&self) -> Vec<String> {
        self.each("code")
    }

    /// The command succeeded, and printed nothing.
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
