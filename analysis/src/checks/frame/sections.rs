//! The order of a file's sections, and what may stand in each.

mod header;

use part21_syntax::{Marker, Span};

use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::checks::statement::sections::print_directives;
use crate::db::Db;
use crate::db::landmarks::{has_header, landmarks, last_character};
use crate::facts::notes::{Item, Landmark};

pub(crate) fn check(db: &Db) -> Vec<Finding> {
    let landmarks = landmarks(db);
    let has_header = has_header(&landmarks);
    let is_deliberate = db.head.directive.is_some();

    let mut walk = Walk {
        db,
        is_fragment: !has_header || is_deliberate,
        open: None,
        last: None,
        required: [false; 3],
        header: None,
        scopes: Vec::new(),
        is_stray: false,
        follows_doubt: false,
        findings: Vec::new(),
    };
    if !has_header && !is_deliberate {
        walk.findings.push(no_wrapper(&landmarks));
    }

    for &landmark in &landmarks {
        let may_follow_end = matches!(landmark.item, Item::Signature | Item::Doubt);
        if walk.last == Some(Marker::End) && !may_follow_end {
            walk.misplaced(landmark, "only signatures may follow `END-ISO-10303-21;`");
            return walk.findings;
        }

        walk.step(landmark);
        walk.follows_doubt = landmark.item == Item::Doubt;
    }

    walk.finish();
    walk.findings
}

fn no_wrapper(landmarks: &[Landmark]) -> Finding {
    let first_sound = landmarks
        .iter()
        .find(|landmark| landmark.item != Item::Doubt);
    let span = first_sound
        .or(landmarks.first())
        .map_or(Span::default(), |first| first.span);

    let message = "the file has no `ISO-10303-21;` wrapper and no header; \
                   for a deliberate fragment, start with /* part21: schema=NAME */";
    Finding::new(Code::MissingHeader, span, message).repaired_by(Repair::Wrap)
}

/// How a section comes to start.
#[derive(Clone, Copy, PartialEq)]
enum Opening {
    /// By its keyword.
    Written,
    /// By a statement that belongs in it.
    Implied,
}

/// What is known on the way through the landmarks.
struct Walk<'a> {
    db: &'a Db,
    /// In a fragment, nothing is missing.
    is_fragment: bool,
    open: Option<Marker>,
    /// The last marker that was no `ENDSEC`.
    last: Option<Marker>,
    /// Which of the required header entities were seen.
    required: [bool; 3],
    /// Where to report missing header entities, until that is done.
    header: Option<Span>,
    /// Each `&SCOPE` that is still open.
    scopes: Vec<Landmark>,
    /// Whether the open section is data that strayed past an `ENDSEC`.
    is_stray: bool,
    /// Whether the last statement was broken, and so may be whatever seems to be missing.
    follows_doubt: bool,
    findings: Vec<Finding>,
}

impl Walk<'_> {
    fn missing(&mut self, code: Code, at: Span, line: &'static str, message: &str) {
        if !self.follows_doubt && !self.is_fragment {
            self.findings
                .push(Finding::new(code, at, message).repaired_by(Repair::InsertBefore(line)));
        }
    }

    fn misplaced(&mut self, landmark: Landmark, message: &str) {
        self.findings
            .push(Finding::new(Code::SyntaxError, landmark.span, message).inside(landmark.id));
    }

    fn step(&mut self, landmark: Landmark) {
        match landmark.item {
            Item::Doubt if self.open == Some(Marker::Header) => self.broken_header_entity(landmark),
            Item::Doubt => {}
            Item::Marker(Marker::Start) if self.last.is_none() => self.last = Some(Marker::Start),
            Item::Marker(Marker::Start) => self.misplaced(
                landmark,
                "`ISO-10303-21;` comes once, at the start of the file",
            ),
            Item::Marker(Marker::EndSection) if self.open.is_some() => self.end_section(landmark),
            Item::Marker(Marker::EndSection) if self.follows_doubt || self.is_fragment => {}
            Item::Marker(Marker::EndSection) => {
                self.misplaced(landmark, "this `ENDSEC;` closes no section")
            }
            Item::Marker(marker) => self.begin(marker, landmark, Opening::Written),
            Item::Required(_) | Item::OtherHeader | Item::UnknownHeader => {
                self.header_entity(landmark)
            }
            Item::Instances => self.content(Marker::Data, landmark),
            Item::Anchors => self.content(Marker::Anchor, landmark),
            Item::References => self.content(Marker::Reference, landmark),
            Item::Signature if self.last == Some(Marker::End) => {}
            Item::Signature => {
                self.misplaced(landmark, "a signature comes after `END-ISO-10303-21;`")
            }
            Item::ScopeStart => {
                self.content(Marker::Data, landmark);
                self.scopes.push(landmark);
            }
            Item::ScopeEnd if self.scopes.pop().is_some() => {}
            Item::ScopeEnd => self.misplaced(landmark, "this `ENDSCOPE` closes no `&SCOPE`"),
        }
    }

    /// Takes in a statement that belongs in `section`.
    fn content(&mut self, section: Marker, landmark: Landmark) {
        match self.open {
            Some(open) if open == section => {}
            None | Some(Marker::Header) if rank(self.last) <= rank(Some(section)) => {
                self.begin(section, landmark, Opening::Implied)
            }
            _ => self.misplaced(
                landmark,
                &format!(
                    "this statement belongs in the {} section",
                    section.keyword()
                ),
            ),
        }
    }

    /// Starts a section or the end of the file.
    fn begin(&mut self, marker: Marker, landmark: Landmark, opening: Opening) {
        let at = landmark.span;
        let reported = self.findings.len();
        if self.last.is_none() {
            let message = "the file does not start with `ISO-10303-21;`";
            self.missing(Code::MissingHeader, at, "ISO-10303-21;", message);
        }
        if !self.is_stray
            && let Some(open) = self.open
        {
            let lacks_data = opening == Opening::Implied && marker == Marker::Data;
            let lines = if lacks_data {
                "ENDSEC;\nDATA;"
            } else {
                "ENDSEC;"
            };
            let message = format!(
                "expected `ENDSEC;` to close the {} section before this",
                open.keyword()
            );
            self.missing(Code::SyntaxError, at, lines, &message);
            self.close();
        }

        // One place gets one finding about what is missing before it.
        let is_reported = self.findings.len() > reported;
        if self.is_before(Marker::Header) && marker != Marker::Header {
            if !is_reported && !self.is_fragment {
                let finding =
                    Finding::new(Code::MissingHeader, at, "the file has no HEADER section");
                self.findings.push(finding.repaired_by(Repair::Wrap));
            }
        } else if opening == Opening::Written && !self.is_before(marker) && marker != Marker::Data {
            let message = "sections come in the order HEADER, ANCHOR, REFERENCE, DATA, \
                           and only DATA may repeat";
            self.misplaced(landmark, message);
        } else if opening == Opening::Implied && !is_reported {
            self.missing_keyword(marker, at);
        }

        if marker == Marker::Header && self.is_before(marker) {
            self.header = Some(at);
        }
        self.is_stray = opening == Opening::Implied && self.last == Some(marker);
        self.last = Some(marker);
        self.open = if marker == Marker::End {
            None
        } else {
            Some(marker)
        };
    }

    /// Whether all markers so far are of those that come before this one.
    fn is_before(&self, marker: Marker) -> bool {
        rank(self.last) < rank(Some(marker))
    }

    fn missing_keyword(&mut self, section: Marker, at: Span) {
        let (code, line) = match section {
            Marker::Header => (Code::MissingHeader, "HEADER;"),
            Marker::Anchor => (Code::SyntaxError, "ANCHOR;"),
            Marker::Reference => (Code::SyntaxError, "REFERENCE;"),
            _ => (Code::SyntaxError, "DATA;"),
        };
        let message = format!("expected `{line}` to open the section before this");
        self.missing(code, at, line, &message);
    }

    fn end_section(&mut self, landmark: Landmark) {
        // The anchors and references before it have been looked at one by one.
        if matches!(self.open, Some(Marker::Anchor | Marker::Reference))
            && let Some(owned) = self.db.document.read_statement(landmark.span.start)
        {
            self.findings
                .extend(print_directives(owned.get(), owned.base));
        }
        self.close();
    }

    fn close(&mut self) {
        self.open = None;
        self.report_missing_header_entities();

        for scope in std::mem::take(&mut self.scopes) {
            self.misplaced(scope, "this `&SCOPE` lacks its `ENDSCOPE`");
        }
    }

    fn finish(&mut self) {
        if self.last != Some(Marker::End) && !self.follows_doubt && !self.is_fragment {
            let (lines, message) = match self.open {
                Some(_) => (
                    "ENDSEC;\nEND-ISO-10303-21;",
                    "the file stops without `ENDSEC;` and `END-ISO-10303-21;`; it may be cut short",
                ),
                None => (
                    "END-ISO-10303-21;",
                    "the file stops without `END-ISO-10303-21;`",
                ),
            };
            let finding = Finding::new(Code::MissingHeader, last_character(self.db), message);
            self.findings
                .push(finding.repaired_by(Repair::InsertAfter(lines)));

            // A header that is cut short lacks entities for that reason alone.
            self.header = None;
        }
        self.close();
    }
}

/// Markers are declared in the order that a file has them in.
fn rank(marker: Option<Marker>) -> u8 {
    marker.map_or(0, |marker| marker as u8 + 1)
}
