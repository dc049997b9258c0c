//! Why an aggregate has too many members or too few.

use super::comparisons::Compared;
use super::members::Source;
use super::site::Site;
use super::words::{counted, relation};
use super::{Explainer, Mood};
use crate::ir::{Builtin, Comparison, Op};
use crate::meter::Result;
use crate::value::Value;
use crate::value::arithmetic::Operator;

impl<'a> Explainer<'a> {
    /// `None` if neither operand counts anything.
    pub(super) fn why_counted(
        &mut self,
        compared: &Compared<'a>,
        mood: Mood,
    ) -> Result<Option<String>> {
        if let Some((value, names)) = self.counted_types(&compared.left)? {
            return self.why_type(&value, &names, mood).map(Some);
        }

        let left = self.counted_aggregate(&compared.left)?;
        let right = self.counted_aggregate(&compared.right)?;
        if let (Some(left), Some(right)) = (&left, &right) {
            for (gathered, instances) in [(left, right), (right, left)] {
                if let Some(reason) = self.why_repeated(gathered, instances)? {
                    return Ok(Some(reason));
                }
            }
        }

        // Of two sizes, that of a QUERY has more to tell.
        if let Some(query) = right.filter(|aggregate| self.as_query(aggregate).is_some()) {
            return self.why_size(&query, &compared.mirrored(), mood).map(Some);
        }
        if let Some(aggregate) = left {
            return self.why_size(&aggregate, compared, mood).map(Some);
        }

        let sum = self.resolve(&compared.left);
        if *sum.op() == Op::Arithmetic(Operator::Add)
            && let Some(first) = self.counted_aggregate(&sum.arg(0))?
            && let Some(second) = self.counted_aggregate(&sum.arg(1))?
        {
            let (first, second) = (self.size_stated(&first)?, self.size_stated(&second)?);
            let wanted = self.wanted_size(compared, mood)?;
            return Ok(Some(format!("{first}, and {second}{wanted}")));
        }
        Ok(None)
    }

    /// For `SIZEOF(x)`, or a `HIINDEX(x)` that comes to the same, `x`.
    pub(super) fn counted_aggregate(&mut self, size: &Site<'a>) -> Result<Option<Site<'a>>> {
        let size = self.resolve(size);
        if !matches!(size.op(), Op::Builtin(Builtin::Sizeof | Builtin::Hiindex)) {
            return Ok(None);
        }

        let aggregate = size.arg(0);
        match self.value(&aggregate)? {
            Value::Aggregate(members, _)
                if members.first_index() == 1 || size.expr.calls(Builtin::Sizeof) =>
            {
                Ok(Some(aggregate))
            }
            _ => Ok(None),
        }
    }

    fn why_size(
        &mut self,
        aggregate: &Site<'a>,
        compared: &Compared<'a>,
        mood: Mood,
    ) -> Result<String> {
        let members = self.value(aggregate)?;
        let members = members.as_slice();
        let bound = self.value(&compared.right)?.as_real()?;
        let is_too_many = match compared.holds {
            Comparison::Greater | Comparison::GreaterEqual => true,
            Comparison::Less | Comparison::LessEqual => false,
            Comparison::Equal => !members.is_empty(),
            Comparison::NotEqual => members.len() as f64 > bound,
        };

        if let Some(query) = self.as_query(aggregate) {
            // If even one is too many, each member is at fault.
            let is_one_wrong = compared.holds.holds(1f64.total_cmp(&bound));
            if is_too_many && bound <= 1.0 && is_one_wrong && compared.holds != Comparison::Equal {
                return self.why_members(&query, members, true, mood);
            }
            if !is_too_many {
                return self.why_too_few(&query, members.len(), compared, mood);
            }
        }
        self.size_against(aggregate, compared, mood)
    }

    fn size_against(
        &mut self,
        aggregate: &Site<'a>,
        compared: &Compared<'a>,
        mood: Mood,
    ) -> Result<String> {
        Ok(self.size_stated(aggregate)? + &self.wanted_size(compared, mood)?)
    }

    fn why_too_few(
        &mut self,
        query: &Site<'a>,
        found: usize,
        compared: &Compared<'a>,
        mood: Mood,
    ) -> Result<String> {
        let selection = self.selection(query)?;

        // What the whole file lacks is better described than told by a near miss.
        if selection.is_described && matches!(selection.source, Source::File(_)) {
            return self.size_against(query, compared, mood);
        }

        // Where every candidate has to pass, those that do not are at fault.
        let candidates = self.candidates(query)?;
        let candidates = candidates.as_slice();
        let bound = self.value(&compared.right)?.as_real()?;
        let needs_all = candidates.len() == 1 || candidates.len() as f64 == bound;
        if needs_all && found < candidates.len() && candidates[0].is_instance() {
            let rejected = self.rejected(query, candidates, candidates.len())?;
            return self.why_members(query, &rejected, false, mood);
        }

        let reason = self.size_against(query, compared, mood)?;
        if !selection.is_described
            && let [first] = &self.rejected(query, candidates, 1)?[..]
            && self.take_room()
        {
            let example = self.why_as_it_is(&query.arg_for(1, first), Mood::Fact)?;
            return Ok(format!("{reason}; for example, {example}"));
        }
        Ok(reason)
    }

    /// `no APPROVAL refers to it`, `bounds has 2 members of type FACE_OUTER_BOUND (#3 and #4)`
    pub(super) fn size_stated(&mut self, aggregate: &Site<'a>) -> Result<String> {
        let value = self.value(aggregate)?;
        let members = value.as_slice();
        let size = members.len();
        let selection = self.selection(aggregate)?;
        let filter = &selection.filter;

        let stated = match &selection.source {
            Source::File(entity) => format!("the file has {}{filter}", counted(size, entity)),
            Source::Users { role, target } => {
                let (users, attribute) = match role.map(|role| self.role_words(role)) {
                    None if size == 0 => ("nothing".to_owned(), String::new()),
                    None => (counted(size, "instance"), String::new()),
                    Some((entity, attribute)) => (counted(size, entity), attribute),
                };
                let verb = if size > 1 { "refer" } else { "refers" };
                let target = self.identified(target)?;
                format!("{users}{filter} {verb} to {target}{attribute}")
            }
            Source::Other(source) => {
                let all = self.value(source)?;
                match all.as_slice().first() {
                    None => format!("{} is empty", self.name(source)?),
                    // Plain values are best seen whole.
                    Some(first) if !first.is_instance() && !selection.is_whole => {
                        let stated = self.stated(source)?;
                        return Ok(format!(
                            "{stated}, with {}{filter}",
                            counted(size, "member")
                        ));
                    }
                    _ => format!(
                        "{} has {}{filter}",
                        self.name(source)?,
                        counted(size, "member")
                    ),
                }
            }
        };

        Ok(match members.first() {
            None => stated,
            Some(Value::Instance(_)) => format!("{stated} ({})", self.listed(members)),
            Some(_) => format!("{stated} {}", self.show(&value)),
        })
    }

    /// What follows the size that was found: `, needs at most 1`.
    fn wanted_size(&mut self, compared: &Compared<'a>, mood: Mood) -> Result<String> {
        let bound = self.value(&compared.right)?;
        let (true, Value::Integer(bound, _)) = (self.is_plain_value(&compared.right), bound) else {
            return self.contrast(compared, mood);
        };

        let (wanted, bound) = match compared.holds.negated() {
            Comparison::NotEqual if bound == 0 => (Comparison::GreaterEqual, 1),
            Comparison::Greater => (Comparison::GreaterEqual, bound.saturating_add(1)),
            Comparison::Less => (Comparison::LessEqual, bound.saturating_sub(1)),
            wanted => (wanted, bound),
        };
        Ok(match (wanted, bound) {
            _ if mood == Mood::Fact => String::new(),
            // That there is none says it all.
            (Comparison::GreaterEqual, 1) => String::new(),
            (Comparison::Equal | Comparison::LessEqual, 0) => ", needs none".to_owned(),
            (Comparison::Equal, _) => format!(", needs exactly {bound}"),
            (Comparison::NotEqual, _) => ", which is not allowed".to_owned(),
            _ => format!(", needs {}{bound}", relation(wanted)),
        })
    }
}
