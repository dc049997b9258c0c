//! `part21 check`.

use std::io;

use part21_analysis::edits::safe_edits;
use part21_analysis::rules::RuleSession;
use part21_analysis::wording::count;
use part21_analysis::{Finding, ReportOptions, Severity};
use part21_syntax::{Buffer, Cancel, Edit};

use super::arguments::{Check, Deny};
use super::inputs::{self, Input, Opened};
use super::output::{Checked, Printer, Rendered};
use super::project::Project;
use super::{Status, fail, note, parallel};
use crate::source::{self, Purpose, is_stdin};

pub(super) fn run(arguments: &Check) -> Status {
    if arguments.fix && arguments.paths.iter().any(|path| is_stdin(path)) {
        return fail("--fix rewrites files in place, so it cannot take standard input");
    }
    let (files, mut status) = inputs::files(&arguments.paths);
    let mut project = Project::new(&arguments.schemas);
    let inputs: Vec<Input> = files.into_iter().map(|path| project.input(path)).collect();
    if project.status == Status::Failed {
        return Status::Failed;
    }
    let failing = if arguments.deny == Some(Deny::Warnings) {
        Severity::Warning
    } else {
        Severity::Error
    };
    let mut printer = Printer::new(arguments.format);
    let work = |input: &Input, progress: &Cancel| {
        let fixes = if arguments.fix { fix(input) } else { Ok(0) };
        (fixes, check(input, arguments, progress, inputs.len() == 1))
    };
    parallel::process(&inputs, work, |input, (fixes, rendered)| {
        let name = input.path.display();
        let rendered = match rendered {
            Ok(rendered) => rendered,
            Err(error) => {
                status = fail(&format!("cannot read {name}: {error}"));
                return;
            }
        };
        match fixes {
            Ok(0) => {}
            Ok(fixes) => note("fixed", &format!("{name}: {}", count(fixes, "change"))),
            Err(error) => status = fail(&format!("cannot fix {name}: {error}")),
        }
        if rendered
            .gravest()
            .is_some_and(|severity| severity <= failing)
        {
            status = status.max(Status::Findings);
        }
        printer.print(rendered);
    });
    status.max(printer.finish()).max(project.finish())
}

fn check(
    input: &Input,
    arguments: &Check,
    progress: &Cancel,
    is_only_input: bool,
) -> io::Result<Rendered> {
    let render = |buffer: &Buffer, findings: &[Finding], schema| {
        Rendered::new(
            arguments.format,
            &Checked {
                path: &input.path,
                buffer,
                findings,
                schema,
            },
        )
    };
    let (snapshot, encoding) = match input.open(Purpose::Read, progress)? {
        Opened::Part21(snapshot, encoding) => (snapshot, encoding),
        Opened::Refused(mut finding) => {
            finding.severity = input
                .config
                .settings
                .code_severity(finding.code)
                .unwrap_or(finding.severity);
            let shown = (finding.severity != Severity::Off).then_some(*finding);
            return Ok(render(&Buffer::flat(String::new()), shown.as_slice(), None));
        }
    };
    let mut session = RuleSession::new();
    let rules = session.run(&snapshot, &Cancel::default());
    let mut findings = snapshot.findings(&ReportOptions {
        limit: Some(arguments.max_findings).filter(|&limit| limit > 0),
        rules: rules.as_ref(),
        extra: encoding.finding(&snapshot).as_slice(),
        ..ReportOptions::default()
    });
    findings
        .iter_mut()
        .for_each(|finding| encoding.name_guess(finding));
    let schema = snapshot
        .dialect()
        .known_schema()
        .and_then(|known| known.path.as_deref());
    let rendered = render(snapshot.buffer(), &findings, schema);
    if is_only_input {
        // The process is about to end, which frees a large document far quicker than dropping it.
        std::mem::forget((snapshot, session));
    }
    Ok(rendered)
}

/// Applies the safe fixes to a file, and tells how many edits that took.
fn fix(input: &Input) -> io::Result<usize> {
    /// One fix may uncover another, as a closed statement does its parameters.
    const PASSES: usize = 8;
    let unwatched = Cancel::default();
    let Opened::Part21(mut snapshot, encoding) = input.open(Purpose::Rewrite, &unwatched)? else {
        return Ok(0);
    };
    let mut total = 0;
    for _ in 0..PASSES {
        let edits = safe_edits(&snapshot, encoding.guess().is_none());
        if edits.is_empty() {
            break;
        }
        total += edits.len();
        snapshot = input.analyse(
            Edit::apply_all(&snapshot.buffer().text(), &edits),
            &unwatched,
        )?;
    }
    if total > 0 {
        source::replace(&input.path, &encoding.encode(&snapshot.buffer().text())?)?;
    }
    Ok(total)
}
