//! What is kept of a file that the workspace check has read.

use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use part21_analysis::rules::RuleSession;
use part21_analysis::{Code, Config, Finding, Severity};
use part21_syntax::{Cancel, Span};
use tower_lsp::lsp_types::{Diagnostic, SymbolInformation, SymbolKind};

use crate::config::Resolved;
use crate::lsp::capabilities::Abilities;
use crate::lsp::convert::View;
use crate::lsp::unopened::{self, Unopened};
use crate::lsp::{diagnostics, requests};

/// How many products and categories of one file can be searched for.
const MAX_SYMBOLS: usize = 10_000;

/// What tells one state of a file from the next.
#[derive(PartialEq)]
pub(super) struct Stamp(Option<(SystemTime, u64)>);

impl Stamp {
    pub fn of(path: &Path) -> Stamp {
        let metadata = path.metadata().ok();
        Stamp(metadata.and_then(|it| Some((it.modified().ok()?, it.len()))))
    }
}

pub(super) struct Summary {
    pub stamp: Stamp,
    /// Those that it was checked with.
    pub settings: Arc<Resolved>,
    /// Whether its findings may change when other files come and go.
    pub names_files: bool,
    symbols: Vec<SymbolInformation>,
}

/// A file's summary, with the findings that are sent and then forgotten.
pub(super) struct Checked {
    pub summary: Summary,
    pub diagnostics: Vec<Diagnostic>,
    /// These count the findings that are not listed too.
    pub errors: usize,
    pub warnings: usize,
}

impl Summary {
    /// The symbols that have all the words, which are in lower case.
    pub fn matching<'a>(
        &'a self,
        words: &'a [&str],
    ) -> impl Iterator<Item = &'a SymbolInformation> {
        self.symbols.iter().filter(|symbol| {
            // Beside a product's name is its part number; beside a category's are its parents.
            let mut text = symbol.name.to_lowercase();
            if let (SymbolKind::OBJECT, Some(detail)) = (symbol.kind, &symbol.container_name) {
                text = format!("{text} {}", detail.to_lowercase());
            }
            words.iter().all(|word| text.contains(word))
        })
    }
}

/// Runs every check on a file; `None` once cancelled.
pub(super) fn check(
    path: &Path,
    settings: &Arc<Resolved>,
    abilities: &Arc<Abilities>,
    cancel: &Cancel,
) -> Option<Checked> {
    // Taken first, so that a change during the reading shows as one.
    let summary = Summary {
        stamp: Stamp::of(path),
        settings: Arc::clone(settings),
        names_files: false,
        symbols: Vec::new(),
    };

    let config = settings.config();
    let finding = match unopened::analyse(path, Arc::clone(&config), Arc::clone(abilities), cancel)
    {
        _ if cancel.is_cancelled() => return None,
        Ok(Unopened::Analysed(view)) => return of_view(view, summary, cancel),
        Ok(Unopened::Refused(finding)) => *finding,
        Err(error) => {
            let message = format!("the file cannot be read: {error}");
            Finding::new(Code::NotPart21, Span::default(), message)
        }
    };
    Some(of_refusal(finding, summary, &config, abilities))
}

fn of_view(mut view: View, mut summary: Summary, cancel: &Cancel) -> Option<Checked> {
    view.check_meaning_behind(cancel)?;
    if view.has_rules() {
        view.rules = Some(Arc::new(
            view.evaluate_rules(&mut RuleSession::new(), cancel)?,
        ));
    }

    summary.names_files = view.snapshot.may_name_files();
    summary.symbols = requests::all_named_symbols(&view, MAX_SYMBOLS);
    let [errors, warnings] = view.count([Severity::Error, Severity::Warning]);
    Some(Checked {
        summary,
        diagnostics: view.diagnostics().diagnostics,
        errors,
        warnings,
    })
}

fn of_refusal(
    mut finding: Finding,
    summary: Summary,
    config: &Config,
    abilities: &Abilities,
) -> Checked {
    if let Some(severity) = config.settings.code_severity(finding.code) {
        finding.severity = severity;
    }

    let mut diagnostics = Vec::new();
    if finding.severity != Severity::Off {
        diagnostics.push(diagnostics::without_places(&finding, abilities));
    }
    Checked {
        summary,
        diagnostics,
        errors: usize::from(finding.severity == Severity::Error),
        warnings: usize::from(finding.severity == Severity::Warning),
    }
}
