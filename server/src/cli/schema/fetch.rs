//! `part21 schema fetch`.

use std::ops::ControlFlow;

use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::console::{fail, note, print, printable};
use crate::cli::status::Status;
use crate::config::Fetchable;

const TEMPLATE: &str = "{msg} {wide_bar} {decimal_bytes}/{decimal_total_bytes}";

pub(super) fn all() -> Status {
    fetch_each(&Vec::from_iter(Fetchable::all()))
}

/// Downloads nothing if any of the names is wrong.
pub(super) fn named(names: &[String]) -> Status {
    let mut schemas = Vec::new();
    for name in names {
        match Fetchable::named(name) {
            Ok(schema) if schemas.contains(&schema) => {}
            Ok(schema) => schemas.push(schema),
            Err(message) => return fail(&message),
        }
    }
    fetch_each(&schemas)
}

fn fetch_each(schemas: &[Fetchable]) -> Status {
    let mut status = Status::Clean;

    for (index, fetchable) in schemas.iter().enumerate() {
        // It is drawn only if standard error is a terminal.
        let style = ProgressStyle::with_template(TEMPLATE).unwrap_or(ProgressStyle::default_bar());
        let bar = ProgressBar::no_length()
            .with_style(style)
            .with_message(fetchable.schema.title());

        let fetched = fetchable.fetch(&mut |done, total| {
            if let Some(total) = total {
                bar.set_length(total);
            }
            bar.set_position(done);
            ControlFlow::Continue(())
        });
        bar.finish_and_clear();

        match fetched {
            Ok(sentence) => status = status.max(print(printable(&sentence) + "\n")),
            Err(failure) => {
                status = fail(&failure.message);
                if failure.is_general {
                    name_untried(&schemas[index + 1..]);
                    break;
                }
            }
        }
    }
    status
}

fn name_untried(schemas: &[Fetchable]) {
    let names: Vec<&str> = schemas.iter().map(|it| it.schema.short_name()).collect();
    if !names.is_empty() {
        note("note", &format!("not tried: {}", names.join(", ")));
    }
}
