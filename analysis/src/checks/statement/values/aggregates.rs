//! The size and the members of lists, sets, bags and arrays.

use part21_schema::{Aggregate, AggregateKind, Type};
use part21_syntax::{Span, SyntaxKind as K, Value};

use super::Checker;
use crate::base::code::Code;
use crate::base::finding::Repair;
use crate::base::wording::{count, excerpt};
use crate::checks::statement::{fingerprint, slips};

impl<'a> Checker<'a> {
    pub(super) fn aggregate(&mut self, list: Value<'_>, aggregate: &Aggregate) {
        let reported = self.out.notes.findings.len();
        let mut len = 0;
        for item in list.items() {
            len += 1;
            if !(aggregate.optional && item.kind() == K::Unset) {
                self.value(item, &aggregate.element);
            }
        }
        let (least, most) = aggregate.size();
        if len < least || most.is_some_and(|most| len > most) {
            self.wrong_size(list, aggregate, len, reported);
        }
        if len > 1 && (aggregate.unique || aggregate.kind == AggregateKind::Set) {
            self.duplicates(list, aggregate);
        }
    }

    #[cold]
    fn wrong_size(&mut self, list: Value<'_>, aggregate: &Aggregate, len: u64, reported: usize) {
        self.sound = false;
        let items: Vec<Value<'_>> = list.items().collect();
        if items
            .iter()
            .any(|item| matches!(item.kind(), K::Missing | K::BrokenValue))
        {
            return;
        }
        let (least, most) = aggregate.size();
        let range = match most {
            Some(most) if most == least => format!("exactly {}", count(most as usize, "element")),
            Some(most) if len > most => format!("at most {}", count(most as usize, "element")),
            _ => format!("at least {}", count(least as usize, "element")),
        };
        let commas = if matches!(self.layouts.underlying(&aggregate.element), Type::Real) {
            slips::decimal_commas(&items)
        } else {
            Vec::new()
        };
        // Plain integers such as (1,2,3,4) are as likely; a real among them, or a space between pairs only, tells.
        let is_marked = items.iter().any(|item| item.kind() == K::Real)
            || list.raw().contains(' ')
            || most == Some(len / 2);
        let all_paired = commas.len() * 2
            == items
                .iter()
                .filter(|item| item.kind() == K::Integer)
                .count();
        let joined = len - commas.len() as u64;
        if !commas.is_empty()
            && all_paired
            && joined >= least
            && most.is_none_or(|most| joined <= most)
        {
            self.out.notes.findings.truncate(reported);
            let base = list.span().start;
            let edits: Vec<_> = commas
                .iter()
                .map(|(span, real)| {
                    part21_syntax::Edit::replace(
                        Span::new(span.start - base, span.end - base),
                        real,
                    )
                })
                .collect();
            let mended = part21_syntax::Edit::apply_all(list.raw(), &edits);
            let advice = if is_marked {
                ": a decimal comma splits a number in two;"
            } else {
                "; if it has decimal commas,"
            };
            let predicate = format!(
                "takes {range}, but has {len}{advice} write `{}`",
                excerpt(&mended, 60)
            );
            return self.report(
                Code::AggregateSize,
                list.span(),
                &predicate,
                Repair::Replace(mended.into()),
            );
        }
        let declared = self
            .layouts
            .schema
            .describe(&Type::Aggregate(Box::new(aggregate.clone())));
        self.report(
            Code::AggregateSize,
            list.span(),
            &format!("takes {range} ({declared}), but has {len}"),
            Repair::None,
        );
    }

    fn duplicates(&mut self, list: Value<'_>, aggregate: &Aggregate) {
        let mut members = std::mem::take(&mut self.out.scratch);
        members.clear();
        members.extend(
            list.items()
                .filter_map(|item| Some((fingerprint::of_value(item)?, item.span()))),
        );
        members.sort_unstable();
        for pair in members.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let (span, base) = (pair[1].1, list.span().start);
            let text = excerpt(
                &list.raw()[Span::new(span.start - base, span.end - base).range()],
                40,
            );
            let what = if aggregate.kind == AggregateKind::Set {
                "is a SET"
            } else {
                "has UNIQUE elements"
            };
            self.report(
                Code::DuplicateMember,
                span,
                &format!("{what}, but holds {text} more than once"),
                Repair::RemoveMember,
            );
        }
        self.out.scratch = members;
    }
}
