//! Finds the published schemas and real files, which the project may not redistribute.

use std::fs::OpenOptions;
use std::io::Write;
use std::path::{Path, PathBuf};

/// The folder `shared` beside the checkout.
#[derive(Clone, Debug)]
pub struct Shared {
    folder: PathBuf,
}

impl Shared {
    /// The full path of a file or folder in it, such as `schemas/ifc4.exp`.
    pub fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.folder.join(relative)
    }

    /// The text of a file in it. Bytes that are not UTF-8 become U+FFFD.
    #[track_caller]
    pub fn read(&self, relative: impl AsRef<Path>) -> String {
        let path = self.path(relative);
        match std::fs::read(&path) {
            Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
            Err(error) => panic!("cannot read {}: {error}", path.display()),
        }
    }
}

/// The folder `shared` beside the checkout, or `None` if the test is to be skipped for want of it.
///
/// ```no_run
/// # use part21_test_support::shared;
/// let Some(shared) = shared() else { return };
/// let express = shared.read("schemas/ifc4.exp");
/// ```
///
/// When the folder is absent, a test in any language does the same:
///
/// 1. If `PART21_REQUIRE_SHARED` is `1`, it fails. `.ci/run` sets that.
/// 2. If `PART21_SKIP_LOG` is set, it appends a line with its name to the file of that name.
///    `tests/run` sets that, and ends by counting the distinct lines.
/// 3. It passes.
pub fn shared() -> Option<Shared> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared");

    // An unrelated folder may well be called `shared`.
    if folder.join("schemas").is_dir() {
        return Some(Shared { folder });
    }

    let is_required = std::env::var("PART21_REQUIRE_SHARED").is_ok_and(|value| value == "1");
    assert!(
        !is_required,
        "../shared is absent, and PART21_REQUIRE_SHARED=1 asks for it"
    );

    record_skip().expect("cannot record that the test was skipped");
    None
}

fn record_skip() -> std::io::Result<()> {
    // The test harness names each thread after its test.
    let thread = std::thread::current();
    let test = thread.name().unwrap_or("a test");
    let package = std::env::var("CARGO_PKG_NAME").unwrap_or_default();

    // Each line is one write, so that those of parallel tests do not mix.
    if let Some(path) = std::env::var_os("PART21_SKIP_LOG") {
        let mut log = OpenOptions::new().create(true).append(true).open(path)?;
        log.write_all(format!("{package} {test}\n").as_bytes())?;
    }

    // The test harness would swallow `eprintln!`.
    std::io::stderr().write_all(format!("skipped {test}: ../shared is absent\n").as_bytes())
}
