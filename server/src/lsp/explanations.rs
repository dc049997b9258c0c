//! The page that a diagnostic's code leads to. It is a local file, so that it opens offline.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex};

use part21_analysis::Code;
use part21_analysis::explain::explanation;
use tower_lsp::lsp_types::{CodeDescription, Url};

use super::cache;
use super::threads::locked;

/// The link for a code. Only the first call for each code touches the disk.
pub(super) fn description(code: Code) -> Option<CodeDescription> {
    static PAGES: LazyLock<Mutex<HashMap<Code, Option<Url>>>> = LazyLock::new(Mutex::default);

    let mut pages = locked(&PAGES);
    let href = pages.entry(code).or_insert_with(|| write(code)).clone()?;
    Some(CodeDescription { href })
}

fn write(code: Code) -> Option<Url> {
    match cache::file(&format!("{code}.md"), &page(code)) {
        Ok(path) => Url::from_file_path(path).ok(),
        Err(error) => {
            tracing::warn!("cannot write the explanation of {code}: {error}");
            None
        }
    }
}

fn page(code: Code) -> String {
    let explanation = explanation(code);
    let mut page = format!("# {code} ({})\n\n{}\n", code.severity(), explanation.text);

    if let Some(schema) = explanation.schema {
        page += &format!("\nWith this schema:\n\n```express\n{schema}```\n");
    }
    page + &format!("\nExample:\n\n```step\n{}```\n", explanation.example)
}
