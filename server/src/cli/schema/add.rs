//! `part21 schema add`.

use std::path::PathBuf;
use std::sync::Arc;

use part21_analysis::wording::count;

use crate::cli::console::{fail, note, print, printable};
use crate::cli::status::Status;
use crate::config::{Form, Layers, Resolved, keep};

pub(super) fn run(files: &[PathBuf]) -> Status {
    let mut status = Status::Clean;
    let mut short_forms = Vec::new();

    for file in files {
        let kept = match keep(file) {
            Ok(kept) => kept,
            Err(error) => {
                status = status.max(fail(&error));
                continue;
            }
        };

        let target = printable(&kept.path.to_string_lossy());
        for (name, form) in kept.schemas {
            let size = match form {
                Form::Long { entity_count } => count(entity_count, "entity"),
                Form::Short => {
                    short_forms.push(name.clone());
                    "a short form".to_owned()
                }
            };
            status = status.max(print(format!("added {name} ({size}) as {target}\n")));
        }
    }

    warn_of_gaps(&short_forms);
    status
}

/// Modules may be added in any order and over several runs, so one that lacks another is kept.
fn warn_of_gaps(short_forms: &[String]) {
    let kept = Resolved::new(None, &Layers::default(), &Arc::default()).schemas;

    for name in short_forms {
        if let Err(error) = kept.try_out(name) {
            note("warning", &format!("{name} does not load yet: {error}"));
        }
    }
}
