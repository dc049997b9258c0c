//! `/* part21: ... */` comments.

use part21_syntax::{Span, Statement};

use crate::wording::{excerpt, suggestion};
use crate::{Code, Finding};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Directive<'a> {
    Schema(&'a str),
    Allow(&'a str),
    AllowFile(&'a str),
    Expect(&'a str),
    Invalid(&'a str),
}

/// The directives in a statement's comments, one for each code, with the span of that code or name.
pub(crate) fn directives<'a>(statement: Statement<'a>) -> Vec<(Directive<'a>, Span)> {
    let mut found = Vec::new();
    for &comment in statement.comments() {
        let text = statement.text(comment);
        let body = text
            .trim_start_matches(['/', '*'])
            .trim_end_matches(['/', '*'])
            .trim();
        let Some(mut rest) = body.strip_prefix("part21:").map(str::trim_start) else {
            continue;
        };
        let mut push = |directive: fn(&'a str) -> Directive<'a>, part: &'a str| {
            let start = part.as_ptr().addr() - text.as_ptr().addr();
            found.push((
                directive(part),
                Span::of(start, start + part.len()).shifted(comment.start),
            ));
        };
        while !rest.is_empty() {
            let (word, after) = rest.split_at(
                rest.find(|next: char| !next.is_ascii_alphabetic() && next != '-')
                    .unwrap_or(rest.len()),
            );
            let after = after.trim_start();
            let list = after
                .strip_prefix('(')
                .and_then(|open| open.split_once(')'));
            rest = match (word, after.strip_prefix('=').map(str::trim_start), list) {
                ("schema", Some(value), _) => {
                    let (name, after) = value.split_at(
                        value
                            .find([' ', '\t', '\r', '\n', ',', ';'])
                            .unwrap_or(value.len()),
                    );
                    push(Directive::Schema, name.trim_matches(['\'', '"']));
                    after
                }
                ("allow" | "allow-file" | "expect", _, Some((codes, after))) => {
                    let directive = match word {
                        "allow" => Directive::Allow,
                        "allow-file" => Directive::AllowFile,
                        _ => Directive::Expect,
                    };
                    codes
                        .split(',')
                        .map(str::trim)
                        .filter(|code| !code.is_empty())
                        .for_each(|code| push(directive, code));
                    // What follows a dash or colon is the writer's reason.
                    if after.trim_start().starts_with(['-', ':', '—']) {
                        ""
                    } else {
                        after
                    }
                }
                _ => {
                    push(Directive::Invalid, rest);
                    ""
                }
            };
            rest = rest.trim_start_matches([' ', '\t', '\r', '\n', ',', ';']);
        }
    }
    found
}

/// One code or rule that is allowed or expected in one statement, or allowed in the whole file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Waiver {
    pub name: Box<str>,
    pub expected: bool,
    /// Where the name is written.
    pub span: Span,
    /// The statement with its leading comments; `None` for the whole file.
    pub scope: Option<Span>,
    pub instance: Option<part21_syntax::Id>,
}

impl Waiver {
    pub fn covers(&self, finding: &Finding) -> bool {
        let is_rule = |rule: &str| {
            *self.name == *rule
                || rule
                    .split_once('.')
                    .is_some_and(|(owner, _)| *self.name == *owner)
        };
        *self.name == *finding.code.name() || finding.rule.as_deref().is_some_and(is_rule)
    }
}

pub(crate) fn read_waivers(
    statement: Statement<'_>,
    waivers: &mut Vec<Waiver>,
    findings: &mut Vec<Finding>,
) {
    for (directive, span) in directives(statement) {
        match directive {
            // The one that counts is taken out again when findings are reported.
            Directive::Schema(_) => findings.push(Finding::new(
                Code::InvalidDirective,
                span,
                "only a `schema=` before the first instance counts, and only the first",
            )),
            Directive::Allow(name) | Directive::AllowFile(name) | Directive::Expect(name)
                if Code::from_name(name).is_some() || Code::is_rule_name(name) =>
            {
                let expected = matches!(directive, Directive::Expect(_));
                let name = name.to_ascii_lowercase().into();
                let scope = match directive {
                    Directive::AllowFile(_) => None,
                    _ => Some(statement.extent()),
                };
                waivers.push(Waiver {
                    name,
                    expected,
                    span,
                    scope,
                    instance: statement.id(),
                });
            }
            Directive::Allow(name) | Directive::AllowFile(name) | Directive::Expect(name) => {
                let nearest = Code::nearest(name);
                let message = format!(
                    "`{}` is no diagnostic code{}",
                    excerpt(name, 40),
                    suggestion(nearest)
                );
                findings
                    .push(Finding::new(Code::InvalidDirective, span, message).suggesting(nearest));
            }
            Directive::Invalid(text) => {
                let message = format!(
                    "expected `schema=NAME`, `allow(code)` or `expect(code)`, found `{}`",
                    excerpt(text, 40)
                );
                findings.push(Finding::new(Code::InvalidDirective, span, message));
            }
        }
    }
}
