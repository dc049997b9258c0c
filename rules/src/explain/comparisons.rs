//! Why a comparison, an interval or an IN is TRUE or FALSE.

use super::site::Site;
use super::words::{relation, series};
use super::{Explainer, Mood};
use crate::ir::{Builtin, Comparison, Op};
use crate::meter::Result;
use crate::value::Value;

/// How many of the values that a rule allows are listed.
const MAX_ALLOWED: usize = 10;

/// Two operands, and a comparison that is true of them.
pub(super) struct Compared<'a> {
    pub(super) left: Site<'a>,
    pub(super) holds: Comparison,
    pub(super) right: Site<'a>,
}

impl Compared<'_> {
    pub(super) fn mirrored(&self) -> Self {
        Compared {
            left: self.right.clone(),
            holds: self.holds.mirrored(),
            right: self.left.clone(),
        }
    }
}

impl<'a> Explainer<'a> {
    pub(super) fn why_compared(
        &mut self,
        site: &Site<'a>,
        comparison: Comparison,
        truth: bool,
        mood: Mood,
    ) -> Result<String> {
        let mut compared = Compared {
            left: site.arg(0),
            holds: if truth {
                comparison
            } else {
                comparison.negated()
            },
            right: site.arg(1),
        };
        if self.is_plain_value(&compared.left) {
            compared = compared.mirrored();
        }

        // `condition = FALSE` is another way to write NOT.
        if let Some(Value::Logical(..)) = compared.right.expr.as_constant()
            && !matches!(
                self.resolve(&compared.left).op(),
                Op::Member(_) | Op::Attribute(..)
            )
        {
            return self.why_as_it_is(&compared.left, mood);
        }

        if let Some(reason) = self.why_counted(&compared, mood)? {
            return Ok(reason);
        }
        if self.is_plain_value(&compared.left) {
            let (left, right) = (self.name(&compared.left)?, self.shown(&compared.right)?);
            return Ok(format!("{left} is {}{right}", relation(compared.holds)));
        }

        let mut stated = self.stated(&compared.left)?;
        // Next to a value that the rule has constructed, an id alone would not show the difference.
        if let Value::Built(_) = self.value(&compared.right)? {
            let instance = self.value(&compared.left)?;
            stated.extend(
                self.show_content(&instance)
                    .map(|content| format!(" = {content}")),
            );
        }
        Ok(stated + &self.contrast(&compared, mood)?)
    }

    /// What follows the left operand and its value: `, not 3`, `, needs at least 0.`.
    pub(super) fn contrast(&mut self, compared: &Compared<'a>, mood: Mood) -> Result<String> {
        let Compared { holds, right, .. } = compared;
        let is_plain = self.is_plain_value(right) || self.name(right)? == self.shown(right)?;

        Ok(match holds {
            Comparison::Equal if !is_plain => format!(", the same as {}", self.name(right)?),
            Comparison::Equal if mood == Mood::Demand => ", which is not allowed".to_owned(),
            Comparison::Equal => String::new(),
            Comparison::NotEqual if !is_plain => format!(", but {}", self.stated(right)?),
            Comparison::NotEqual => format!(", not {}", self.shown(right)?),

            // Between aggregates, `<=` means "is a part of".
            _ if matches!(self.value(right)?, Value::Aggregate(..)) => {
                let verb = match holds {
                    Comparison::LessEqual => "is within",
                    Comparison::Greater => "is not within",
                    Comparison::GreaterEqual => "has all of",
                    _ => "lacks some of",
                };
                format!(", which {verb} {}", self.name_and_value(right)?)
            }
            _ => {
                let bound = self.name_and_value(right)?;
                match mood {
                    Mood::Demand => format!(", needs {}{bound}", relation(holds.negated())),
                    Mood::Fact => format!(", which is {}{bound}", relation(*holds)),
                }
            }
        })
    }

    /// `{low < value <= high}`
    pub(super) fn why_interval(
        &mut self,
        site: &Site<'a>,
        [below, above]: [Comparison; 2],
        truth: bool,
        mood: Mood,
    ) -> Result<String> {
        let stated = self.stated(&site.arg(1))?;
        let low = self.name_and_value(&site.arg(0))?;
        let high = self.name_and_value(&site.arg(2))?;

        let verb = match (truth, mood) {
            (true, _) => "which is",
            (false, Mood::Demand) => "needs",
            (false, Mood::Fact) => "which is not",
        };
        let (from, to) = (relation(below.mirrored()), relation(above));
        Ok(format!("{stated}, {verb} {from}{low} and {to}{high}"))
    }

    pub(super) fn why_in(&mut self, site: &Site<'a>, truth: bool, mood: Mood) -> Result<String> {
        let (member, aggregate) = (site.arg(0), site.arg(1));
        let source = self.resolve(&aggregate);
        if source.expr.calls(Builtin::Typeof) {
            let names = self.type_names_in(&member)?;
            return self.why_type(&source.arg(0), &names, mood);
        }
        if !self.is_plain_value(&aggregate) || self.is_plain_value(&member) {
            return self.containment(&member, &aggregate, truth);
        }

        let stated = self.stated(&member)?;
        Ok(match (truth, mood) {
            (true, Mood::Demand) => format!("{stated}, which is not allowed"),
            (true, Mood::Fact) => stated,
            (false, _) => format!("{stated}, not {}", self.choices(&aggregate)?),
        })
    }

    /// `#5 is not in items of #7`
    pub(super) fn containment(
        &mut self,
        member: &Site<'a>,
        aggregate: &Site<'a>,
        truth: bool,
    ) -> Result<String> {
        let verb = if truth { "is in" } else { "is not in" };
        let member = self.name_and_value(member)?;
        Ok(format!("{member} {verb} {}", self.name(aggregate)?))
    }

    /// The members of an aggregate: `'a', 'b' or 'c'`.
    pub(super) fn choices(&mut self, aggregate: &Site<'a>) -> Result<String> {
        let value = self.value(aggregate)?;
        let all = value.as_slice();
        if all.is_empty() {
            return Ok("one of ()".to_owned());
        }

        let named = all.iter().take(MAX_ALLOWED).map(|choice| self.show(choice));
        Ok(series(named.collect(), all.len(), "or"))
    }
}
