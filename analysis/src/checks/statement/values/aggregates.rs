//! The size and the members of lists, sets, bags and arrays.

use part21_schema::{Aggregate, AggregateKind, Type};
use part21_syntax::{Edit, Span, SyntaxKind as K, Value};

use super::Checker;
use crate::base::code::Code;
use crate::base::finding::Repair;
use crate::base::wording::{count, excerpt};
use crate::checks::habits;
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
        self.size_and_repeats(list, aggregate, len, reported);
    }

    /// `reported` is how many findings there were before the elements were checked.
    #[inline]
    pub(super) fn size_and_repeats(
        &mut self,
        list: Value<'_>,
        aggregate: &Aggregate,
        len: u64,
        reported: usize,
    ) {
        if !allows(aggregate, len) {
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

        let Some(range) = allowed_size(aggregate, len) else {
            return;
        };
        let Some(mended) = self.without_decimal_commas(list, &items, aggregate) else {
            return self.report_size(list, aggregate, &range, len);
        };

        // The halves of the numbers were each reported as an integer in place of a real.
        self.out.notes.findings.truncate(reported);

        // (1,2,3,4) may as well be plain integers, unless something in the list tells otherwise.
        let is_evident = items.iter().any(|item| item.kind() == K::Real)
            || list.raw().contains(' ')
            || aggregate.size().1 == Some(len / 2);
        let advice = if is_evident {
            ": a decimal comma splits a number in two;"
        } else {
            "; if it has decimal commas,"
        };
        let predicate = format!(
            "takes {range}, but has {len}{advice} write `{}`",
            excerpt(&mended, 60)
        );
        let repair = Repair::Replace(mended.into());
        self.report(Code::AggregateSize, list.span(), &predicate, repair);
    }

    fn report_size(&mut self, list: Value<'_>, aggregate: &Aggregate, range: &str, len: u64) {
        let ty = Type::Aggregate(Box::new(aggregate.clone()));
        let declared = self.layouts.schema.describe(&ty);
        let predicate = format!("takes {range} ({declared}), but has {len}");
        let mut finding = self
            .finding(Code::AggregateSize, list.span(), &predicate, Repair::None)
            .about((self.field.slot.attribute, range));

        let slot = &self.field.slot;
        let is_whole_parameter = *self.layouts.underlying(&slot.ty) == ty;
        if len == 0
            && is_whole_parameter
            && let Some(meant) = habits::meaning_of_empty_list(self.layouts, slot)
        {
            finding = finding.suggesting(Some(meant)).habitual();
        }
        self.out.notes.findings.push(finding);
    }

    /// The list with points for its decimal commas, if that makes it reals of the right number.
    fn without_decimal_commas(
        &self,
        list: Value<'_>,
        items: &[Value<'_>],
        aggregate: &Aggregate,
    ) -> Option<String> {
        if !matches!(self.layouts.underlying(&aggregate.element), Type::Real) {
            return None;
        }

        let commas = slips::decimal_commas(items);
        let integers = items.iter().filter(|item| item.kind() == K::Integer);
        if commas.is_empty() || commas.len() * 2 != integers.count() {
            return None;
        }

        let len = (items.len() - commas.len()) as u64;
        if !allows(aggregate, len) {
            return None;
        }

        let edits: Vec<_> = commas
            .iter()
            .map(|(span, real)| Edit::replace(within(list, *span), real))
            .collect();
        Some(Edit::apply_all(list.raw(), &edits))
    }

    fn duplicates(&mut self, list: Value<'_>, aggregate: &Aggregate) {
        let (schema, element) = (&*self.layouts.schema, &aggregate.element);
        let mut members = std::mem::take(&mut self.out.scratch);
        members.clear();
        members.extend(
            list.items().filter_map(|item| {
                Some((fingerprint::of_value(schema, item, element)?, item.span()))
            }),
        );
        members.sort_unstable();

        for pair in members.windows(2) {
            let (previous_hash, _) = pair[0];
            let (hash, span) = pair[1];
            if hash != previous_hash {
                continue;
            }

            let text = excerpt(&list.raw()[within(list, span).range()], 40);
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

#[inline]
fn allows(aggregate: &Aggregate, len: u64) -> bool {
    let (least, most) = aggregate.size();
    len >= least && most.is_none_or(|most| len <= most)
}

/// `at least 2 elements`, if `len` is not allowed.
pub(super) fn allowed_size(aggregate: &Aggregate, len: u64) -> Option<String> {
    if allows(aggregate, len) {
        return None;
    }

    let (least, most) = aggregate.size();
    Some(match most {
        Some(most) if most == least => format!("exactly {}", count(most as usize, "element")),
        Some(most) if len > most => format!("at most {}", count(most as usize, "element")),
        _ => format!("at least {}", count(least as usize, "element")),
    })
}

/// A span of the block as a span of the list's own text.
fn within(list: Value<'_>, span: Span) -> Span {
    let base = list.span().start;
    Span::new(span.start - base, span.end - base)
}
