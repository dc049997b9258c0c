//! The order of a file's sections, and what may stand in each.

use part21_syntax::{Marker, Span, SyntaxKind};

use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::{excerpt, series, suggestion};
use crate::checks::statement::landmarks::header_item;
use crate::db::Db;
use crate::db::landmarks::landmarks;
use crate::facts::notes::{Item, Landmark, REQUIRED};
use crate::layout::layouts::header_layouts;

pub(crate) fn check(db: &Db) -> Vec<Finding> {
    let landmarks = landmarks(db);
    let is_header = |item| {
        matches!(
            item,
            Item::Marker(Marker::Start | Marker::Header) | Item::Required(_)
        )
    };
    let is_fragment = !landmarks.iter().any(|landmark| is_header(landmark.item));
    let mut walk = Walk {
        db,
        lenient: is_fragment || db.head.directive.is_some(),
        open: None,
        last: None,
        required: [false; 3],
        header: None,
        scopes: Vec::new(),
        is_stray: false,
        doubt: false,
        findings: Vec::new(),
    };
    if is_fragment && db.head.directive.is_none() {
        let first = landmarks
            .iter()
            .find(|landmark| landmark.item != Item::Doubt)
            .or(landmarks.first());
        let message = "the file has no `ISO-10303-21;` wrapper and no header; for a deliberate fragment, start with /* part21: schema=NAME */";
        let finding = Finding::new(
            Code::MissingHeader,
            first.map_or(Span::default(), |first| first.span),
            message,
        );
        walk.findings.push(finding.repaired_by(Repair::Wrap));
    }
    for &landmark in &landmarks {
        if walk.last == Some(Marker::End) && !matches!(landmark.item, Item::Signature | Item::Doubt)
        {
            walk.misplaced(landmark, "only signatures may follow `END-ISO-10303-21;`");
            return walk.findings;
        }
        walk.step(landmark);
        walk.doubt = landmark.item == Item::Doubt;
    }
    walk.finish();
    walk.findings
}

struct Walk<'a> {
    db: &'a Db,
    /// In a fragment, nothing is missing.
    lenient: bool,
    open: Option<Marker>,
    /// The last marker that was no `ENDSEC`.
    last: Option<Marker>,
    required: [bool; 3],
    /// Where to report missing header entities, until that is done.
    header: Option<Span>,
    scopes: Vec<Landmark>,
    /// Whether the open section is data that strayed past an `ENDSEC`.
    is_stray: bool,
    doubt: bool,
    findings: Vec<Finding>,
}

impl Walk<'_> {
    fn missing(&mut self, code: Code, at: Span, line: &'static str, message: &str) {
        if !self.doubt && !self.lenient {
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
            Item::Doubt if self.open == Some(Marker::Header) => {
                match header_item(&self.db.buffer().slice(landmark.span)) {
                    Item::Required(index) => self.required[index] = true,
                    Item::UnknownHeader => self.header = None,
                    _ => {}
                }
            }
            Item::Doubt => {}
            Item::Marker(Marker::Start) if self.last.is_none() => self.last = Some(Marker::Start),
            Item::Marker(Marker::Start) => self.misplaced(
                landmark,
                "`ISO-10303-21;` comes once, at the start of the file",
            ),
            Item::Marker(Marker::EndSection) if self.open.is_some() => self.close(),
            Item::Marker(Marker::EndSection) if self.doubt || self.lenient => {}
            Item::Marker(Marker::EndSection) => {
                self.misplaced(landmark, "this `ENDSEC;` closes no section")
            }
            Item::Marker(marker) => self.begin(marker, landmark, true),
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

    fn content(&mut self, section: Marker, landmark: Landmark) {
        match self.open {
            Some(open) if open == section => {}
            None | Some(Marker::Header) if rank(self.last) <= rank(Some(section)) => {
                self.begin(section, landmark, false)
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

    /// Starts a section or the end of the file, which is `written` or only implied by what stands there.
    fn begin(&mut self, marker: Marker, landmark: Landmark, written: bool) {
        let (at, reported) = (landmark.span, self.findings.len());
        if self.last.is_none() {
            self.missing(
                Code::MissingHeader,
                at,
                "ISO-10303-21;",
                "the file does not start with `ISO-10303-21;`",
            );
        }
        if let Some(open) = self.open.filter(|_| !self.is_stray) {
            let lines = if written || marker != Marker::Data {
                "ENDSEC;"
            } else {
                "ENDSEC;\nDATA;"
            };
            self.missing(
                Code::SyntaxError,
                at,
                lines,
                &format!(
                    "expected `ENDSEC;` to close the {} section before this",
                    open.keyword()
                ),
            );
            self.close();
        }
        if rank(self.last) < rank(Some(Marker::Header)) && marker != Marker::Header {
            if self.findings.len() == reported && !self.lenient {
                self.findings.push(
                    Finding::new(Code::MissingHeader, at, "the file has no HEADER section")
                        .repaired_by(Repair::Wrap),
                );
            }
        } else if written && rank(self.last) >= rank(Some(marker)) && marker != Marker::Data {
            self.misplaced(
                landmark,
                "sections come in the order HEADER, ANCHOR, REFERENCE, DATA, and only DATA may repeat",
            );
        } else if !written && self.findings.len() == reported {
            let (code, line) = match marker {
                Marker::Header => (Code::MissingHeader, "HEADER;"),
                Marker::Anchor => (Code::SyntaxError, "ANCHOR;"),
                Marker::Reference => (Code::SyntaxError, "REFERENCE;"),
                _ => (Code::SyntaxError, "DATA;"),
            };
            self.missing(
                code,
                at,
                line,
                &format!("expected `{line}` to open the section before this"),
            );
        }
        if marker == Marker::Header && rank(self.last) < rank(Some(marker)) {
            self.header = Some(at);
        }
        self.is_stray = !written && self.last == Some(marker);
        self.last = Some(marker);
        self.open = Some(marker).filter(|&marker| marker != Marker::End);
    }

    fn close(&mut self) {
        self.open = None;
        let missing: Vec<&str> = REQUIRED
            .iter()
            .zip(self.required)
            .filter(|(_, seen)| !seen)
            .map(|(name, _)| *name)
            .collect();
        if let Some(at) = self
            .header
            .take()
            .filter(|_| !missing.is_empty() && !self.lenient)
        {
            let message = format!("the header lacks {}", series(missing, "and", 3));
            self.findings
                .push(Finding::new(Code::MissingHeader, at, message).repaired_by(Repair::Wrap));
        }
        for scope in std::mem::take(&mut self.scopes) {
            self.misplaced(scope, "this `&SCOPE` lacks its `ENDSCOPE`");
        }
    }

    fn header_entity(&mut self, landmark: Landmark) {
        let may_open = self.open.is_none() && rank(self.last) < rank(Some(Marker::Header));
        if may_open && (landmark.item != Item::UnknownHeader || !self.lenient) {
            self.begin(Marker::Header, landmark, false);
        }
        let name = excerpt(&self.db.buffer().slice(landmark.span), 60);
        match landmark.item {
            Item::UnknownHeader if self.open != Some(Marker::Header) => {
                let message = format!("an instance starts with its id, as in #1={name}(...);");
                self.findings.push(
                    Finding::new(Code::SyntaxError, landmark.span, message)
                        .repaired_by(Repair::FreeId),
                );
            }
            _ if self.open != Some(Marker::Header) => {
                self.misplaced(landmark, &format!("{name} belongs in the HEADER section"))
            }
            Item::Required(index) if self.required[index] => {
                self.misplaced(landmark, &format!("the header already has a {name}"))
            }
            Item::Required(index) => {
                if self.required.get(index + 1) == Some(&true) {
                    self.misplaced(
                        landmark,
                        "the header opens with FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA, in this order",
                    );
                }
                self.required[index] = true;
            }
            Item::UnknownHeader => {
                let nearest = header_layouts().nearest_entity(&name);
                if let Some(index) = REQUIRED
                    .iter()
                    .position(|&required| Some(required) == nearest)
                {
                    self.required[index] = true;
                }
                let advice = if nearest.is_some() {
                    suggestion(nearest)
                } else {
                    "; the name of a user-defined one starts with `!`".into()
                };
                let message = format!("{name} is not a header entity{advice}");
                let replacement = nearest.map_or_else(|| format!("!{name}"), str::to_owned);
                self.findings.push(
                    Finding::new(Code::UnknownEntity, landmark.span, message)
                        .suggesting(Some(replacement)),
                );
            }
            _ => {}
        }
    }

    fn finish(&mut self) {
        let document = &self.db.document;
        if self.last != Some(Marker::End) && !self.doubt && !self.lenient {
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
            let mut last = document.read_statement(document.buffer().len().saturating_sub(1));
            if let Some(tail) = last
                .as_ref()
                .filter(|last| last.get().kind() == SyntaxKind::Tail)
            {
                last = document.read_statement(tail.base.saturating_sub(1));
            }
            let end = last.map_or(0, |last| last.base + last.get().span().end);
            let at = document
                .buffer()
                .clamp(Span::new(end.saturating_sub(1), end));
            self.findings.push(
                Finding::new(Code::MissingHeader, at, message)
                    .repaired_by(Repair::InsertAfter(lines)),
            );
            self.header = None;
        }
        self.close();
    }
}

fn rank(marker: Option<Marker>) -> u8 {
    marker.map_or(0, |marker| marker as u8 + 1)
}
