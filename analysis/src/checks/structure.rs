//! The order of a file's sections, and what may stand in each.

use std::cell::LazyCell;

use part21_syntax::{ErrorKind, Id, Marker, Span, Statement, SyntaxKind};

use crate::dialect::header_model;
use crate::finding::Repair;
use crate::wording::{excerpt, series, suggestion};
use crate::{Code, Finding, Snapshot};

pub(crate) const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Marker(Marker),
    /// The index among the required header entities.
    Required(usize),
    OtherHeader,
    UnknownHeader,
    Instances,
    Anchors,
    References,
    Signature,
    ScopeStart,
    ScopeEnd,
    /// A statement with a syntax error, which may be whatever then seems to be missing.
    Doubt,
}

/// A statement that bears on the file's structure, or the first of a run of like ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Landmark {
    pub item: Item,
    /// The statement's first token.
    pub span: Span,
    pub id: Option<Id>,
}

impl Landmark {
    pub fn only_instances(landmarks: &[Landmark]) -> bool {
        matches!(
            landmarks,
            [Landmark {
                item: Item::Instances,
                id: Some(_),
                ..
            }]
        )
    }
}

#[inline]
pub(crate) fn note(statement: Statement<'_>, landmarks: &mut Vec<Landmark>) {
    let is_run = statement.kind() == SyntaxKind::Instance
        && landmarks
            .last()
            .is_some_and(|last| last.item == Item::Instances);
    if !is_run || statement.is_broken() {
        note_rare(statement, landmarks);
    }
}

fn note_rare(statement: Statement<'_>, landmarks: &mut Vec<Landmark>) {
    let first = statement.children().next().map(|first| first.keyword());
    let item = match statement.kind() {
        SyntaxKind::Marker => statement.marker().map(Item::Marker),
        SyntaxKind::HeaderEntity => first.map(|name| header_item(&name.text())),
        // Whatever else it is, a statement with no record need not have been meant as an instance.
        SyntaxKind::Instance => statement.body().map(|_| Item::Instances),
        SyntaxKind::Anchor => (!statement.is_broken()).then_some(Item::Anchors),
        SyntaxKind::ExternalReference => Some(Item::References),
        SyntaxKind::Signature => Some(Item::Signature),
        SyntaxKind::ScopeStart => Some(Item::ScopeStart),
        SyntaxKind::ScopeEnd => Some(Item::ScopeEnd),
        _ => None,
    };
    let span = first.map_or(statement.span(), |first| first.span());
    let item = item.filter(|&item| item != Item::UnknownHeader || !statement.is_broken());
    for item in item
        .into_iter()
        .chain(statement.is_broken().then_some(Item::Doubt))
    {
        landmarks.push(Landmark {
            item,
            span,
            id: statement.id(),
        });
    }
}

fn header_item(name: &str) -> Item {
    match REQUIRED
        .iter()
        .position(|required| required.eq_ignore_ascii_case(name))
    {
        Some(index) => Item::Required(index),
        None if name.starts_with('!') || header_model().schema.entity_id(name).is_some() => {
            Item::OtherHeader
        }
        None => Item::UnknownHeader,
    }
}

/// The document's landmarks in order, with each run as one however blocks divide it.
pub(crate) fn landmarks(snapshot: &Snapshot) -> Vec<Landmark> {
    let mut all: Vec<Landmark> = Vec::new();
    let mut push = |landmark: Landmark, base: u32| {
        let is_run = matches!(
            landmark.item,
            Item::Instances | Item::Anchors | Item::References
        );
        if !(is_run && all.last().is_some_and(|last| last.item == landmark.item)) {
            all.push(Landmark {
                span: landmark.span.shifted(base),
                ..landmark
            });
        }
    };
    let mut in_plain_run = false;
    for placed in snapshot.document.blocks() {
        let facts = placed.facts();
        match (&facts.notes, in_plain_run) {
            (Some(notes), _) => notes
                .landmarks
                .iter()
                .for_each(|&landmark| push(landmark, placed.start)),
            (None, true) => {}
            (None, false) => facts.instances.iter().take(1).for_each(|first| {
                push(
                    Landmark {
                        item: Item::Instances,
                        span: first.name(),
                        id: Some(first.id),
                    },
                    placed.start,
                );
            }),
        }
        in_plain_run = facts.notes.is_none();
    }
    all
}

pub(crate) fn check(snapshot: &Snapshot) -> Vec<Finding> {
    let landmarks = landmarks(snapshot);
    let is_header = |item| {
        matches!(
            item,
            Item::Marker(Marker::Start | Marker::Header) | Item::Required(_)
        )
    };
    let is_fragment = !landmarks.iter().any(|landmark| is_header(landmark.item));
    let mut walk = Walk {
        snapshot,
        lenient: is_fragment || snapshot.head.directive.is_some(),
        open: None,
        last: None,
        required: [false; 3],
        header: None,
        scopes: Vec::new(),
        is_stray: false,
        doubt: false,
        findings: Vec::new(),
    };
    if is_fragment && snapshot.head.directive.is_none() {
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

/// The parser knows no sections, so it takes any statement that it cannot read for an instance.
/// This says what belongs in the section where the statement is.
pub(crate) fn reword_unknown_statements(snapshot: &Snapshot, findings: &mut [Finding]) {
    let markers = LazyCell::new(|| {
        let mut markers = landmarks(snapshot);
        markers.retain(|landmark| matches!(landmark.item, Item::Marker(_)));
        markers
    });
    for finding in findings {
        let Repair::Syntax(ErrorKind::Expected(instance)) = finding.repair else {
            continue;
        };
        if !instance.starts_with("an instance such as") {
            continue;
        }

        let before = markers.partition_point(|marker| marker.span.start < finding.span.start);
        let expected = match markers[..before].last().map(|marker| marker.item) {
            Some(Item::Marker(Marker::Start)) => "`HEADER;`",
            Some(Item::Marker(Marker::Header)) => {
                "a header line such as FILE_NAME(...); or `ENDSEC;`"
            }
            Some(Item::Marker(Marker::Anchor)) => "an anchor such as <name>=#1; or `ENDSEC;`",
            Some(Item::Marker(Marker::Reference)) => {
                "a reference such as #1=<other.stp#name>; or `ENDSEC;`"
            }
            Some(Item::Marker(Marker::EndSection)) => {
                "a keyword such as `DATA;` or `END-ISO-10303-21;`"
            }
            Some(Item::Marker(Marker::End)) => "the end of the file",
            _ => continue,
        };
        finding.message = finding.message.replacen(instance, expected, 1);
    }
}

struct Walk<'a> {
    snapshot: &'a Snapshot,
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
                match header_item(&self.snapshot.buffer().slice(landmark.span)) {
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
        let name = excerpt(&self.snapshot.buffer().slice(landmark.span), 60);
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
                let nearest = header_model().nearest_entity(&name);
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
        let document = &self.snapshot.document;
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
