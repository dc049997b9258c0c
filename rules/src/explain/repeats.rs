//! Which two instances have the same values, where a rule wants them to differ.

use part21_schema::Member;

use super::Explainer;
use super::members::MAX_LISTED;
use super::site::Site;
use super::words::series;
use crate::meter::{Halt, Result};
use crate::value::{Aggregate, Aggregation, Logical, Value, identity};

impl<'a> Explainer<'a> {
    /// `#5 also has code = 'a'`
    pub(super) fn why_duplicate(
        &mut self,
        duplicates: &Site<'a>,
        culprit: &Value,
    ) -> Result<Option<String>> {
        let keys = 1..duplicates.expr.args.len();
        let mut values = Vec::new();
        for key in keys.clone() {
            values.push(self.value(&duplicates.arg_for(key, culprit))?);
        }

        let instances = self.value(&duplicates.arg(0))?;
        for other in instances.as_slice() {
            if other == culprit || !self.has_keys(duplicates, other, &values)? {
                continue;
            }

            let other = self.show(other);
            let mut stated = Vec::new();
            for key in keys.take(MAX_LISTED) {
                stated.push(self.stated(&duplicates.arg_for(key, culprit))?);
            }
            return Ok(Some(format!(
                "{other} also has {}",
                series(stated, values.len(), "and")
            )));
        }
        Ok(None)
    }

    fn has_keys(
        &mut self,
        duplicates: &Site<'a>,
        instance: &Value,
        keys: &[Value],
    ) -> Result<bool> {
        for (wanted, index) in keys.iter().zip(1..) {
            let key = match self.value(&duplicates.arg_for(index, instance)) {
                Err(Halt::Blocked) => return Ok(false),
                key => key?,
            };
            if identity::same(&key, wanted, &mut self.machine.meter)? != Logical::True {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// To test that no two instances have one name, schemas gather the names in a set and count
    /// them. `None` unless `gathered` is such a set, with a name that two of `instances` share.
    pub(super) fn why_repeated(
        &mut self,
        gathered: &Site<'a>,
        instances: &Site<'a>,
    ) -> Result<Option<String>> {
        if self.resolve(gathered).binding().is_none() {
            return Ok(None);
        }
        let (Value::Aggregate(set, _), Value::Aggregate(instances, _)) =
            (self.value(gathered)?, self.value(instances)?)
        else {
            return Ok(None);
        };
        if !set.is_set() || set.len() >= instances.len() {
            return Ok(None);
        }
        let Some(layout) = self.machine.layout(&instances.elements()[0])? else {
            return Ok(None);
        };

        for slot in &layout.slots {
            let attribute = Member::Explicit(slot.attribute);
            if let Some(reason) = self.repeat_in(attribute, instances.elements(), &set)? {
                return Ok(Some(reason));
            }
        }
        Ok(None)
    }

    /// `None` unless `set` has the value that each of `instances` has for `attribute`.
    fn repeat_in(
        &mut self,
        attribute: Member,
        instances: &[Value],
        set: &Aggregate,
    ) -> Result<Option<String>> {
        let mut seen = Aggregate::empty(Aggregation::List);
        let mut repeat = None;
        for instance in instances {
            let value = self.machine.member(instance, attribute)?;
            let meter = &mut self.machine.meter;
            meter.step(1)?;
            if !set.holds(&value, meter)? {
                return Ok(None);
            }

            // Up to the first repeat, `seen` has a value for each instance.
            if repeat.is_none() {
                match seen.find(&value, |_| true, meter)? {
                    Some(earlier) => repeat = Some((&instances[earlier], instance, value)),
                    None => seen.push(value, meter)?,
                }
            }
        }

        let Some((first, second, value)) = repeat else {
            return Ok(None);
        };
        if first == second {
            return Ok(Some(format!("{} is listed twice", self.show(first))));
        }

        let [first, second, value] = [first, second, &value].map(|value| self.show(value));
        let name = self.schema.member_name(attribute);
        Ok(Some(format!(
            "{first} and {second} both have {name} = {value}"
        )))
    }
}
