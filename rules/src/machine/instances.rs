//! The attributes and types of entity values, and extents.

use std::sync::Arc;

use part21_schema::{EntityId, Member};

use super::Machine;
use crate::journal::{Call, Key};
use crate::meter::{Halt, Result};
use crate::population::{Node, State};
use crate::shape::{Access, Shape};
use crate::type_names::{TypeName, TypeNames, simple_types};
use crate::value::{Aggregate, Kind, Value, sets};

pub(super) type Content<'v> = (&'v Arc<Shape>, &'v [Value]);

impl<'a> Machine<'a> {
    /// `None` for a value that is not an entity.
    #[inline]
    fn open<'v>(&mut self, value: &'v Value, key: fn(Node) -> Key) -> Result<Option<Content<'v>>>
    where
        'a: 'v,
    {
        match value {
            Value::Instance(node) => {
                self.journal.read(key(*node));
                match &self.population.entry(*node).state {
                    State::Sound(shape, values) => {
                        Ok(Some((&self.population.shapes[*shape as usize], values)))
                    }
                    State::Absent | State::Broken(..) => Err(Halt::Blocked),
                }
            }
            Value::Built(built) => Ok(Some((&built.shape, &built.values))),
            _ => Ok(None),
        }
    }

    #[inline]
    pub(super) fn content<'v>(&mut self, value: &'v Value) -> Result<Option<Content<'v>>>
    where
        'a: 'v,
    {
        self.open(value, Key::content)
    }

    #[inline]
    pub(crate) fn shape<'v>(&mut self, value: &'v Value) -> Result<Option<&'v Shape>>
    where
        'a: 'v,
    {
        Ok(self.open(value, Key::kind)?.map(|(shape, _)| &**shape))
    }

    /// `?` when the value has no such attribute.
    #[inline]
    pub(crate) fn attribute(
        &mut self,
        owner: &Value,
        member: impl FnOnce(&Shape) -> Option<Member>,
    ) -> Result<Value> {
        let Some((shape, values)) = self.content(owner)? else {
            return Ok(Value::Unset);
        };
        match member(shape).and_then(|member| shape.access(member)) {
            None => Ok(Value::Unset),
            Some(Access::Stored(position)) => match &values[position as usize] {
                Value::Missing => Err(Halt::Blocked),
                value => Ok(value.clone()),
            },
            Some(Access::Derived(function)) => self.call_on(function, owner.clone()),
            Some(Access::Inverse(entity, index)) => self.inverse(
                owner,
                &self.schema.entity(entity).inverses[usize::from(index)],
            ),
        }
    }

    #[inline]
    fn type_names<'v>(&mut self, value: &'v Value) -> Result<Option<&'v TypeNames>>
    where
        'a: 'v,
    {
        let of_entity = self.shape(value)?.map(|shape| &shape.names);
        Ok(of_entity.or_else(|| Some(self.program.type_names(value.tag().get()?))))
    }

    /// How many of `names` are in `TYPEOF(value)`.
    #[inline]
    pub(super) fn count_types(&mut self, value: &Value, names: &[TypeName]) -> Result<usize> {
        let own = self.type_names(value)?;
        let has = |name: &&TypeName| {
            own.is_some_and(|own| own.contains(**name)) || name.is_simple_type_of(value)
        };
        Ok(names.iter().filter(has).count())
    }

    /// The empty set for `?`.
    pub(super) fn type_of(&mut self, value: &Value) -> Result<Value> {
        let mut names = self
            .type_names(value)?
            .map_or(&self.empty_set, |own| own.strings(self.schema))
            .clone();
        for simple in simple_types(value) {
            if let Value::Aggregate(set, _) = names {
                names = sets::union(set, &Value::string(*simple), &mut self.meter)?;
            }
        }
        Ok(names)
    }

    pub(super) fn extent(&mut self, entity: EntityId) -> Result<Value> {
        self.reuse(Call::Extent(entity), 0, |this| {
            this.journal.read(Key::extent(entity));
            this.set_of(this.population.extent(entity), Kind::Set)
        })
    }

    pub(super) fn set_of(
        &mut self,
        nodes: impl IntoIterator<Item = Node>,
        kind: Kind,
    ) -> Result<Value> {
        let items: Vec<Value> = nodes.into_iter().map(Value::Instance).collect();
        match kind {
            Kind::Set if items.is_empty() => Ok(self.empty_set.clone()),
            Kind::Bag if items.is_empty() => Ok(self.empty_bag.clone()),
            _ => Aggregate::value(kind, items, &mut self.meter),
        }
    }
}
