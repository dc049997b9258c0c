//! Why a test of a value's type came out as it did: `#7 is a PLANE, not a CURVE`.

use super::site::Site;
use super::words::{series, with_article};
use super::{Explainer, Mood};
use crate::ir::{Builtin, Op};
use crate::meter::Result;
use crate::type_names::{TypeName, simple_types};
use crate::value::Value;
use crate::value::arithmetic::Operator;

/// How many types are named at a time. Their names are long.
const MAX_NAMED: usize = 3;

impl<'a> Explainer<'a> {
    /// Says what the value is, and which of the types in `names` it is or is not.
    pub(super) fn why_type(
        &mut self,
        tested: &Site<'a>,
        names: &[TypeName],
        mood: Mood,
    ) -> Result<String> {
        let value = self.value(tested)?;
        self.machine.meter.step(names.len())?;
        let mut matching = Vec::new();
        for &name in names {
            if self.machine.count_types(&value, &[name])? > 0 {
                matching.push(name.text(self.schema));
            }
        }

        let stated = self.type_stated(tested)?;
        if matching.is_empty() {
            return Ok(match self.alternatives(names) {
                Some(wanted) if value.is_unset() => format!("{stated}, so is no {wanted}"),
                Some(wanted) => format!("{stated}, not {}", with_article(&wanted)),
                None => format!("{stated}, and the rule asks for a type that the schema lacks"),
            });
        }

        let own = self.own_types(&value)?;
        let count = matching.len();
        let is_said = matching.iter().all(|name| own.contains(name));
        let named = matching.into_iter().take(MAX_NAMED).map(with_article);
        let types = series(named.collect(), count, "and");
        Ok(match (mood, is_said) {
            (Mood::Demand, _) if count > 1 => format!("{stated}, so {types} at once"),
            (Mood::Demand, true) if own.len() == 1 => {
                format!("{stated}, which is not allowed here")
            }
            (Mood::Demand, _) => format!("{stated}, and {types} is not allowed here"),
            (Mood::Fact, true) => stated,
            (Mood::Fact, false) => format!("{stated}, and so {types}"),
        })
    }

    /// `#7 is a PLANE`, `axis = #7, a PLANE`
    pub(super) fn type_stated(&mut self, tested: &Site<'a>) -> Result<String> {
        let value = self.value(tested)?;
        if value.is_unset() {
            return self.stated(tested);
        }

        let kind = self.kind(&value)?;
        if self.is_plain_value(tested) {
            return Ok(format!("{} is {kind}", self.name(tested)?));
        }
        Ok(format!("{}, {kind}", self.stated(tested)?))
    }

    pub(super) fn forbidden(&mut self, instance: &Value) -> Result<String> {
        Ok(format!(
            "it is {}, and the file may have none",
            self.kind(instance)?
        ))
    }

    /// For `SIZEOF(['A', 'B'] * TYPEOF(x))`, `x` and the types.
    pub(super) fn counted_types(
        &mut self,
        count: &Site<'a>,
    ) -> Result<Option<(Site<'a>, Vec<TypeName>)>> {
        let count = self.resolve(count);
        if let Op::CountTypes(names) = count.op() {
            return Ok(Some((count.arg(0), names.to_vec())));
        }
        if !count.expr.calls(Builtin::Sizeof) {
            return Ok(None);
        }

        let common = self.resolve(&count.arg(0));
        if *common.op() != Op::Arithmetic(Operator::Multiply) {
            return Ok(None);
        }
        let [left, right] = [0, 1].map(|index| self.resolve(&common.arg(index)));
        match [&left, &right].map(|operand| operand.expr.calls(Builtin::Typeof)) {
            [true, false] => Ok(Some((left.arg(0), self.type_names_in(&right)?))),
            [false, true] => Ok(Some((right.arg(0), self.type_names_in(&left)?))),
            _ => Ok(None),
        }
    }

    /// The types that a string, or an aggregate of strings, names.
    pub(super) fn type_names_in(&mut self, strings: &Site<'a>) -> Result<Vec<TypeName>> {
        let mut names = Vec::new();
        for string in self.value(strings)?.as_slice() {
            if let Ok(text) = string.as_text() {
                self.machine.meter.step(text.len())?;
                names.extend(TypeName::parse(self.schema, text));
            }
        }
        Ok(names)
    }

    /// `LINE, CIRCLE or PLANE`. `None` if there are none.
    pub(super) fn alternatives(&self, names: &[TypeName]) -> Option<String> {
        if names.is_empty() {
            return None;
        }
        let named = names
            .iter()
            .take(MAX_NAMED)
            .map(|name| name.text(self.schema).to_owned());
        Some(series(named.collect(), names.len(), "or"))
    }

    /// `a PLANE`, `a LENGTH_UNIT and SI_UNIT`
    fn kind(&mut self, value: &Value) -> Result<String> {
        let own = self.own_types(value)?;
        if own.is_empty() {
            return Ok("a value of no type".to_owned());
        }
        let named = own.iter().take(MAX_NAMED).map(|&name| name.to_owned());
        Ok(with_article(&series(named.collect(), own.len(), "and")))
    }

    /// The most specific types of a value. Only a complex instance has more than one.
    fn own_types(&mut self, value: &Value) -> Result<Vec<&'a str>> {
        let schema = self.schema;
        if let Some(layout) = self.machine.layout(value)? {
            let entities = layout.most_specific(schema).into_iter();
            return Ok(entities
                .map(|entity| &*schema.entity(entity).name)
                .collect());
        }

        Ok(match value.tag().get() {
            Some(id) => vec![&schema.type_decl(id).name],
            None => Vec::from_iter(simple_types(value).first().copied()),
        })
    }
}
