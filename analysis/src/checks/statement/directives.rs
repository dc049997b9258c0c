//! Reads the `allow` and `expect` directives before a statement, and reports the faulty ones.

use part21_syntax::Statement;

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::{excerpt, suggestion};
use crate::dialect::directive::{Directive, directives};
use crate::facts::notes::Waiver;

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
