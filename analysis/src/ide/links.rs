//! The files that a document names. Whether they exist is for the caller to find out.

use part21_syntax::{Id, Span, SyntaxKind};

use crate::model::named_files::{self, NamedFile};
use crate::snapshot::Snapshot;

/// The name of another file.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    /// The name, without its delimiters.
    pub span: Span,
    /// The name, with the escapes of Part 21 decoded.
    pub target: String,
    /// A URI reference, with percent escapes and perhaps a fragment; otherwise a plain file name.
    pub is_uri: bool,
}

const MAX_LINKS: usize = 2000;

/// The URIs of the ANCHOR and REFERENCE sections, then the name of each DOCUMENT_FILE.
pub fn links(snapshot: &Snapshot) -> Vec<Link> {
    let files = named_files(snapshot);
    files.iter().filter_map(NamedFile::link).collect()
}

/// The same, with all that is known of each file.
pub fn named_files(snapshot: &Snapshot) -> Vec<NamedFile> {
    let mut files = named_files::named_files(&snapshot.db);
    files.truncate(MAX_LINKS);
    files
}

impl NamedFile {
    /// The name as it is written there; `None` if that is empty.
    pub fn link(&self) -> Option<Link> {
        if self.written.is_empty() {
            return None;
        }
        Some(Link {
            span: Span::new(self.span.start + 1, self.span.end - 1),
            target: self.written.clone(),
            is_uri: self.is_uri,
        })
    }
}

/// The file whose name the cursor is on.
pub fn named_file_at(snapshot: &Snapshot, offset: u32) -> Option<NamedFile> {
    let token = snapshot.db.document.token_at(offset)?;
    if !matches!(token.kind(), SyntaxKind::String | SyntaxKind::Resource) {
        return None;
    }

    let files = named_files::named_files(&snapshot.db);
    files.into_iter().find(|file| {
        let mut spans = file.assigned_at.iter().chain([&file.span]);
        spans.any(|span| span.meets(Span::new(offset, offset)))
    })
}

/// What the fragment of a URI means in this document: the `#12` that defines the instance, or else
/// the name of the anchor.
pub fn anchored(snapshot: &Snapshot, fragment: &str) -> Option<Span> {
    let anchors = named_files::anchors(&snapshot.db);
    let Some(anchor) = anchors.iter().find(|it| it.name == fragment) else {
        return Some(snapshot.instance(Id::parse(fragment)?)?.name);
    };

    let instance = anchor.instance.and_then(|id| snapshot.instance(id));
    Some(instance.map_or(anchor.span, |located| located.name))
}
