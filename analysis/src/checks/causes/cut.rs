//! `truncated`.

use part21_syntax::{Id, Marker, Span, SyntaxKind, is_unfinished};

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::{count, series};
use crate::db::Db;
use crate::db::landmarks::{has_header, last_character, last_statement};
use crate::facts::notes::{Item, Landmark};

/// The parser reads on after a string or comment that has no end, so the text of one that is cut
/// may be several statements. Its start is looked for so many bytes and broken statements back.
const MAX_BYTES_BACK: u32 = 64 << 10;
const MAX_STATEMENTS_BACK: usize = 256;

/// Nobody types so many bytes without ever closing the file.
const MAX_TYPED: u32 = 64 << 10;

const MAX_IDS_NAMED: usize = 3;

/// How a file ends that has a header, and lacks its last line.
pub(crate) struct OpenEnd {
    /// Where the statement or comment starts that the text ends in.
    pub unfinished: Option<u32>,
    /// Whether the text stops before the end of its instances.
    pub may_lack_instances: bool,
    pub is_in_header: bool,
    /// The start of the last statement.
    last: u32,
}

impl OpenEnd {
    pub fn find(db: &Db, landmarks: &[Landmark]) -> Option<OpenEnd> {
        let has = |marker| landmarks.iter().any(|it| it.item == Item::Marker(marker));
        if has(Marker::End) || db.head.directive.is_some() || !has_header(landmarks) {
            return None;
        }

        let owned = last_statement(db)?;
        let last = owned.base + owned.get().span().start;
        let last_text = owned.get().text(owned.get().span());
        // In a file of one line, a broken statement takes the closing lines with it.
        if last_text.contains("END-ISO-10303-21;") {
            return None;
        }

        // `#1=&SCOPE` is whole without a `;`.
        let is_cut = owned.get().kind() != SyntaxKind::ScopeStart && is_unfinished(last_text);
        let unfinished = match start_of_long_cut(db, landmarks, last) {
            None if is_cut => Some(last),
            start => start,
        };
        let is_closing = unfinished == Some(last) && "ENDSEC".starts_with(last_text.trim_end());

        Some(OpenEnd {
            unfinished,
            may_lack_instances: !has_all_instances(db, landmarks, is_closing),
            is_in_header: !has(Marker::EndSection) && !has(Marker::Data),
            last,
        })
    }

    /// The error, if there is a sign that the file was cut. `undefined` has the references to ids
    /// that it lacks.
    pub fn finding(&self, db: &Db, undefined: &[(Span, Id)], is_edited: bool) -> Option<Finding> {
        let at = last_character(db);
        let len = db.buffer().len();
        let is_padded = db.buffer().slice(Span::new(len - 1, len)) == "\0";

        // An id that the cut runs through has lost some of its digits.
        let mut lost = undefined.to_vec();
        lost.retain(|(span, _)| self.may_lack_instances && span.end < at.end);

        let is_cut = if is_edited && len <= MAX_TYPED {
            // The last statement may be the one that is being typed.
            lost.iter().any(|(span, _)| span.start < self.last)
        } else {
            self.unfinished.is_some() || !lost.is_empty()
        };
        let is_blanked = is_padded && self.may_lack_instances;
        if !is_cut && !is_blanked {
            return None;
        }

        let padding = if is_padded {
            " and filled up with zero bytes"
        } else {
            ""
        };
        let message = format!(
            "the file is cut off here{padding}, as by an unfinished download or copy: {}",
            self.loss(lost.into_iter().map(|(_, id)| id).collect())
        );
        Some(Finding::new(Code::Truncated, at, message))
    }

    /// What is lost, and what to do about it.
    fn loss(&self, mut ids: Vec<Id>) -> String {
        const ADVICE: &str = "download, copy or export it again";
        if !self.may_lack_instances {
            return "its instances are all there, but it must end in `ENDSEC;` and \
                    `END-ISO-10303-21;`"
                .to_owned();
        }

        ids.sort_unstable();
        ids.dedup();
        if ids.is_empty() {
            return format!("the rest is lost; {ADVICE}");
        }
        format!(
            "the rest is lost, including {} that the file still refers to ({}); {ADVICE}",
            count(ids.len(), "instance"),
            series(&ids, "and", MAX_IDS_NAMED)
        )
    }
}

/// The start of a broken statement before the `last` that is unfinished up to the end of the text.
fn start_of_long_cut(db: &Db, landmarks: &[Landmark], last: u32) -> Option<u32> {
    let broken = landmarks.iter().filter(|it| it.item == Item::Doubt);
    let starts: Vec<u32> = broken
        .map(|landmark| landmark.span.start)
        .filter(|&start| start < last && last - start <= MAX_BYTES_BACK)
        .collect();
    let starts = &starts[starts.len().saturating_sub(MAX_STATEMENTS_BACK)..];

    let first = *starts.first()?;
    let text = db.buffer().slice(Span::new(first, db.buffer().len()));
    starts.iter().copied().find(|start| {
        let rest = text.get((start - first) as usize..);
        rest.is_some_and(is_unfinished)
    })
}

/// Whether the file's one DATA section is closed, or the text ends in the word that closes it.
fn has_all_instances(db: &Db, landmarks: &[Landmark], is_closing: bool) -> bool {
    let data = Item::Marker(Marker::Data);
    let Some(index) = landmarks.iter().rposition(|it| it.item == data) else {
        return false;
    };

    // A section has a name only if there may be more of them.
    let keyword = db.document.read_statement(landmarks[index].span.start);
    if keyword.is_some_and(|it| it.get().children().count() > 1) {
        return false;
    }

    let mut after = landmarks[index..].iter().rev().map(|it| it.item);
    is_closing || after.find(|&item| item != Item::Doubt) == Some(Item::Marker(Marker::EndSection))
}
