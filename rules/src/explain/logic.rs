//! Why NOT, AND, OR and XOR came out as they did.

use super::site::Site;
use super::{Explainer, Mood};
use crate::ir::{Builtin, Op};
use crate::meter::{Halt, Result};
use crate::value::{Logical, Value};

/// Once the facts are this long, no more are added.
const ENOUGH_TEXT: usize = 180;
/// How many of the tests that decide a condition are looked at.
const MAX_TESTS: usize = 16;

/// A condition that is no NOT, AND or OR, and the value that it has.
struct Test<'a> {
    site: Site<'a>,
    truth: bool,
}

impl<'a> Test<'a> {
    fn confirms_type(&self) -> bool {
        self.truth && matches!(self.site.op(), Op::IsA(_))
    }

    /// Whether it only says which case the rule is about, as in "if there is an axis, then…".
    fn is_premise(&self) -> bool {
        self.confirms_type() || (self.truth && self.site.expr.calls(Builtin::Exists))
    }

    /// Whether both are tests of one value's type, with one result.
    fn goes_with(&self, other: &Test<'a>) -> bool {
        matches!((self.site.op(), other.site.op()), (Op::IsA(_), Op::IsA(_)))
            && self.truth == other.truth
            && self.site.shares_scope_with(&other.site)
            && self.site.expr.args == other.site.expr.args
    }
}

impl<'a> Explainer<'a> {
    pub(super) fn why_logical(
        &mut self,
        site: &Site<'a>,
        truth: bool,
        mood: Mood,
    ) -> Result<String> {
        let mut tests = self.deciding_tests(site, truth)?;
        match (&tests[..], self.draft.subject) {
            // A global rule that wants no instance of an entity has no condition on them.
            ([], Some(subject)) => return self.forbidden(&Value::Instance(subject)),
            ([], None) => return self.bare_verdict(site, truth),
            ([only], _) => return self.why(&only.site, only.truth, mood),
            _ => {}
        }

        // A value's type is seen in the file, so as a premise it goes without saying.
        let conclusions = tests.iter().filter(|test| !test.is_premise()).count();
        if conclusions > 0 {
            tests.retain(|test| !test.confirms_type());
        }

        let mut facts: Vec<String> = Vec::new();
        for group in tests.chunk_by(Test::goes_with) {
            if !self.has_room_after(&mut facts) {
                break;
            }

            let fact = match group {
                [only] if conclusions == 1 && !only.is_premise() => {
                    self.why(&only.site, only.truth, mood)?
                }
                [only] => self.why(&only.site, only.truth, Mood::Fact)?,
                _ => self.why_type_tests(group)?,
            };
            add_fact(&mut facts, fact);
        }
        Ok(facts.join("; "))
    }

    /// The tests that together give a condition its value, in the order of their evaluation.
    fn deciding_tests(&mut self, condition: &Site<'a>, truth: bool) -> Result<Vec<Test<'a>>> {
        let mut tests = Vec::new();
        let mut pending = vec![(condition.clone(), truth)];
        while tests.len() < MAX_TESTS
            && let Some((site, truth)) = pending.pop()
        {
            let site = self.resolve(&site);
            self.machine.meter.step(1 + site.expr.args.len())?;

            match (site.op(), truth) {
                (Op::Not, _) => pending.push((site.arg(0), !truth)),
                (Op::And, true) | (Op::Or, false) => {
                    pending.extend(site.args().rev().map(|operand| (operand, truth)));
                }
                (Op::And | Op::Or, _) => {
                    let decisive = self.first_operand_that_is(&site, truth.into())?;
                    pending.extend(decisive.map(|operand| (operand, truth)));
                }
                _ => tests.push(Test { site, truth }),
            }
        }
        Ok(tests)
    }

    pub(super) fn first_operand_that_is(
        &mut self,
        site: &Site<'a>,
        wanted: Logical,
    ) -> Result<Option<Site<'a>>> {
        for operand in site.args() {
            match self.verdict(&operand) {
                Ok(verdict) if verdict == wanted => return Ok(Some(operand)),
                // As in the evaluation, the operand that decides excuses one that fails.
                Ok(_) | Err(Halt::Failed(_)) => {}
                Err(halt) => return Err(halt),
            }
        }
        Ok(None)
    }

    fn why_type_tests(&mut self, tests: &[Test<'a>]) -> Result<String> {
        let mut names = Vec::new();
        for test in tests {
            if let Op::IsA(name) = test.site.op() {
                names.extend(name);
            }
        }
        self.why_type(&tests[0].site.arg(0), &names, Mood::Fact)
    }

    /// Schemas write "exactly one of these" as a chain of XORs.
    pub(super) fn why_xor(&mut self, site: &Site<'a>, truth: bool) -> Result<String> {
        let mut operands = Vec::new();
        let mut rest = site.clone();
        while *rest.op() == Op::Xor {
            operands.push(rest.arg(1));
            rest = rest.arg(0);
        }
        operands.push(rest);
        operands.reverse();

        let mut holding = Vec::new();
        for operand in &operands {
            if self.verdict(operand)? == Logical::True {
                holding.push(operand.clone());
            }
        }
        let (lead, deciding) = match holding.len() {
            0 => ("no alternative holds, and one must: ".to_owned(), &operands),
            _ if truth => (String::new(), &holding),
            count => (
                format!("{count} alternatives hold, and only one may: "),
                &holding,
            ),
        };

        let mut facts = Vec::new();
        for operand in deciding {
            if !self.has_room_after(&mut facts) {
                break;
            }
            let fact = self.why(operand, !holding.is_empty(), Mood::Fact)?;
            add_fact(&mut facts, fact);
        }
        Ok(lead + &facts.join("; "))
    }

    /// Whether one more fact may follow these. If not, it marks that some are left out.
    fn has_room_after(&mut self, facts: &mut Vec<String>) -> bool {
        let length: usize = facts.iter().map(String::len).sum();
        if facts.is_empty() || (length <= ENOUGH_TEXT && self.take_room()) {
            return true;
        }
        facts.push("…".to_owned());
        false
    }
}

/// Says each thing once: `a = 1`, `a = 1, not 2` and `a = 1, not 3` become `a = 1, not 2 or 3`.
fn add_fact(facts: &mut Vec<String>, new: String) {
    for known in facts.iter_mut() {
        if *known == new {
            return;
        }
        if new
            .strip_prefix(known.as_str())
            .is_some_and(|rest| rest.starts_with(", "))
        {
            *known = new;
            return;
        }
        if let Some((found, wanted)) = new.rsplit_once(", not ")
            && known
                .rsplit_once(", not ")
                .is_some_and(|(same, _)| same == found)
        {
            *known += &format!(" or {wanted}");
            return;
        }
    }
    facts.push(new);
}
