//! Analyses a file on disk that the client has not opened.

use std::io;
use std::path::Path;
use std::sync::Arc;

use part21_analysis::{Config, Finding, Snapshot};
use part21_syntax::{Buffer, Cancel};
use tower_lsp::lsp_types::Url;

use super::capabilities::Abilities;
use super::convert::View;
use crate::source::{self, Purpose, Source};

/// What a file turned out to be.
pub(super) enum Unopened {
    Analysed(View),
    /// Too large or another kind of file, with the one finding that says so.
    Refused(Box<Finding>),
}

/// The file as the client would see it. Once cancelled, it fails as interrupted.
pub(super) fn analyse(
    path: &Path,
    config: Arc<Config>,
    abilities: Arc<Abilities>,
    cancel: &Cancel,
) -> io::Result<Unopened> {
    let uri = Url::from_file_path(path).map_err(|()| io::ErrorKind::InvalidInput)?;
    let (text, encoding) = match source::read(path, Purpose::Read)? {
        Source::Text { text, encoding } => (text, encoding),
        Source::Refused(finding) => return Ok(Unopened::Refused(finding)),
    };

    let text = abilities.line_counting.stray_crs(&text).hide(text);
    let snapshot = Snapshot::open(Buffer::flat(text), config, cancel);
    Ok(Unopened::Analysed(View {
        uri,
        path: Some(path.to_owned()),
        version: 0,
        snapshot: Arc::new(snapshot.ok_or(io::ErrorKind::Interrupted)?),
        rules: None,
        is_read_only: encoding.is_compressed(),
        abilities,
    }))
}
