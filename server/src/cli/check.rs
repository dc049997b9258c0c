//! `part21 check`.

use std::collections::BTreeMap;
use std::io;

use part21_analysis::edits::{Reading, SIGNED, count_safe_fixes, safe_edits};
use part21_analysis::rules::{RuleFindings, RuleSession};
use part21_analysis::wording::count;
use part21_analysis::{Code, Digest, Finding, Folding, ReportOptions, Severity, Snapshot};
use part21_syntax::{Buffer, Cancel};

use super::arguments::{Check, Deny, Format};
use super::console::{Failures, fail, note, refuse};
use super::inputs::{Input, Opened};
use super::output::{Checked, Printer, Rendered, Style};
use super::parallel;
use super::project::Project;
use super::status::Status;
use crate::source::{self, Address, COMPRESSED, Encoding, Neighbours, Purpose, is_stdin};

/// One fix may uncover another: the parameters of a statement are checked once it is closed.
const MAX_FIX_PASSES: usize = 8;

/// What `--fix` did to a file.
enum Fixed {
    Nothing,
    /// With the number of edits.
    Changed(usize),
    /// It has something to fix, but must stay as it is for this reason.
    Refused(&'static str),
}

/// The work on one file, ready to be reported.
struct Outcome {
    fixed: io::Result<Fixed>,
    rendered: io::Result<Rendered>,
}

/// Checks the files, after fixing them if asked to, and prints the findings.
pub(super) fn run(arguments: &Check) -> Status {
    if arguments.fix && arguments.paths.iter().any(|path| is_stdin(path)) {
        return fail("--fix rewrites files in place, so it cannot take standard input");
    }

    let Some(style) = Style::of(arguments) else {
        return fail("--statistics prints a table or JSON, so it takes --format human or json");
    };

    let mut failures = Failures::default();
    let mut project = Project::new(&arguments.schemas);
    let inputs = project.inputs(&arguments.paths, &mut failures);
    if project.has_failed() {
        return Status::Failed;
    }

    let is_only_input = inputs.len() == 1;
    let mut printer = Printer::start(style);
    let mut status = Status::Clean;
    parallel::process(
        &inputs,
        |input, progress| fix_and_check(input, arguments, style, progress, is_only_input),
        |input, outcome| {
            status = status.max(report(input, outcome, &mut printer, &mut failures));
        },
    );
    failures.append(project.finish());

    let least_failing = match arguments.deny {
        Some(Deny::Warnings) => Severity::Warning,
        None => Severity::Error,
    };
    if printer.has_found_at_least(least_failing) {
        status = status.max(Status::Findings);
    }

    let printed = printer.finish(failures.all());
    status.max(printed).max(failures.status())
}

fn report(
    input: &Input,
    outcome: Outcome,
    printer: &mut Printer,
    failures: &mut Failures,
) -> Status {
    let name = input.path.display();
    let rendered = match outcome.rendered {
        Ok(rendered) => rendered,
        Err(error) => {
            failures.report(Some(&input.path), format!("cannot read {name}: {error}"));
            return Status::Failed;
        }
    };

    let status = match outcome.fixed {
        Ok(Fixed::Nothing) => Status::Clean,
        Ok(Fixed::Changed(edits)) => {
            note("fixed", &format!("{name}: {}", count(edits, "change")));
            Status::Clean
        }
        Ok(Fixed::Refused(reason)) => refuse(&input.path, reason),
        Err(error) => {
            failures.report(Some(&input.path), format!("cannot fix {name}: {error}"));
            Status::Failed
        }
    };

    printer.print(rendered);
    status
}

fn fix_and_check(
    input: &Input,
    arguments: &Check,
    style: Style,
    progress: &Cancel,
    is_only_input: bool,
) -> Outcome {
    if !arguments.fix {
        return Outcome {
            fixed: Ok(Fixed::Nothing),
            rendered: check(input, arguments, style, progress, is_only_input),
        };
    }

    let _lock = source::lock_if_linked(&input.path);
    let fixed = fix(input);
    let rendered = check(input, arguments, style, progress, is_only_input);
    Outcome { fixed, rendered }
}

fn check(
    input: &Input,
    arguments: &Check,
    style: Style,
    progress: &Cancel,
    is_only_input: bool,
) -> io::Result<Rendered> {
    let (snapshot, encoding) = match input.open(Purpose::Read, progress)? {
        Opened::Part21(snapshot, encoding) => (snapshot, encoding),
        Opened::Refused(finding) => return Ok(render_refusal(input, style, *finding)),
    };

    // A pipe has no folder that the names of other files could be relative to.
    if !is_stdin(&input.path) && input.path.is_file() {
        let address = Address::of_file(&input.path);
        let neighbours = Neighbours::of(&address);
        snapshot.look_for_files(&Cancel::default(), |name| neighbours.missing(name));
    }

    let mut session = RuleSession::new();
    let digest = digest(&snapshot, encoding, &mut session, arguments);

    let says_what_is_fixable = arguments.format == Format::Human || arguments.statistics;
    let fixable = if says_what_is_fixable && !digest.counts.is_empty() {
        count_fixable(input, &snapshot, encoding)
    } else {
        BTreeMap::new()
    };

    let checked = Checked {
        path: &input.path,
        buffer: snapshot.buffer(),
        digest: &digest,
        folding: arguments.folding(),
        fixable: &fixable,
        schema: snapshot.dialect().known_schema(),
    };
    let rendered = Rendered::new(style, &checked);

    if is_only_input {
        // The process is about to end, which frees a large document far quicker than dropping it.
        std::mem::forget((snapshot, session));
    }
    Ok(rendered)
}

/// Runs the rules, and gathers the findings. Those that are shown say why their rule is broken.
fn digest(
    snapshot: &Snapshot,
    encoding: Encoding,
    session: &mut RuleSession,
    arguments: &Check,
) -> Digest {
    let of_encoding = encoding.finding(snapshot);
    let gather = |rules: &RuleFindings| {
        let options = ReportOptions {
            limit: arguments.limit(),
            rules: Some(rules),
            extra: of_encoding.as_slice(),
            ..ReportOptions::default()
        };
        snapshot.digest(&options, arguments.folding())
    };

    let never = Cancel::default();
    let mut rules = session.run(snapshot, &never).unwrap_or_default();
    let mut digest = gather(&rules);
    if session.explain(snapshot, &mut rules, digest.findings(), &never) {
        digest = gather(&rules);
    }

    for shown in &mut digest.shown {
        encoding.name_guess(&mut shown.finding);
    }
    digest
}

/// For each code, how many findings `--fix` would mend.
fn count_fixable(input: &Input, snapshot: &Snapshot, encoding: Encoding) -> BTreeMap<Code, usize> {
    if is_stdin(&input.path) || snapshot.is_signed() || encoding.is_compressed() {
        return BTreeMap::new();
    }

    // Text that cannot be written back as it was read is rewritten in a guessed code page.
    let is_guessed = encoding.guess().is_some() || encoding.encode("").is_err();
    let reading = if is_guessed {
        Reading::Unknown
    } else {
        Reading::Certain
    };
    count_safe_fixes(snapshot, &reading)
}

/// A refused file has no analysis to apply the settings to its finding, so that is done here.
fn render_refusal(input: &Input, style: Style, mut finding: Finding) -> Rendered {
    if let Some(severity) = input.config.settings.code_severity(finding.code) {
        finding.severity = severity;
    }

    let mut findings = Vec::new();
    if finding.severity != Severity::Off {
        findings.push(finding);
    }

    let checked = Checked {
        path: &input.path,
        buffer: &Buffer::flat(String::new()),
        digest: &Digest::of(findings),
        folding: Folding::None,
        fixable: &BTreeMap::new(),
        schema: None,
    };
    Rendered::new(style, &checked)
}

/// Applies the safe fixes to a file.
fn fix(input: &Input) -> io::Result<Fixed> {
    // The progress bar counts each file once, when it is checked.
    let opened = input.open(Purpose::Rewrite, &Cancel::default())?;
    let Opened::Part21(mut snapshot, encoding) = opened else {
        return Ok(Fixed::Nothing);
    };
    let is_encoding_certain = encoding.guess().is_none();

    let mut edit_count = 0;
    for _ in 0..MAX_FIX_PASSES {
        let edits = safe_edits(&snapshot, is_encoding_certain);
        if edits.is_empty() {
            break;
        }

        edit_count += edits.len();
        snapshot = input.edited(&snapshot, &edits)?;
    }
    if edit_count == 0 {
        return Ok(Fixed::Nothing);
    }

    // A file with nothing to fix is no error, so this is asked only now.
    if encoding.is_compressed() {
        return Ok(Fixed::Refused(COMPRESSED));
    }
    if snapshot.is_signed() {
        return Ok(Fixed::Refused(SIGNED));
    }

    let content = encoding.encode(&snapshot.buffer().text())?;
    source::replace(&input.path, &content)?;
    Ok(Fixed::Changed(edit_count))
}
