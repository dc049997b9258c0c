//! The attributes and types of entity values, and extents.

use std::borrow::Cow;
use std::sync::Arc;

use part21_schema::{EntityId, Member};

use super::Machine;
use super::reuse::ALWAYS_KEEP;
use crate::journal::{Computation, Key};
use crate::layout::{Access, Layout};
use crate::meter::{Halt, Result};
use crate::population::{Node, Packed, State};
use crate::type_names::{TypeName, TypeNames, simple_types};
use crate::value::{Aggregation, Value, sets};

/// What a stored instance or a built entity value consists of.
pub(super) struct Content<'v> {
    pub(super) layout: &'v Arc<Layout>,
    /// One for each slot of the layout.
    pub(super) values: Cow<'v, [Value]>,
}

/// Where the values of an entity are.
#[derive(Clone, Copy)]
enum Values<'v> {
    Stored(Node, &'v Packed),
    Built(&'v [Value]),
}

impl<'a> Machine<'a> {
    /// `None` for a value that is not an entity. For a stored instance, `key` says what the
    /// caller reads of it.
    #[inline]
    fn open<'v>(
        &mut self,
        value: &'v Value,
        key: impl FnOnce(Node) -> Key,
    ) -> Result<Option<(&'v Arc<Layout>, Values<'v>)>>
    where
        'a: 'v,
    {
        match *value {
            Value::Instance(node) => {
                self.journal.read(key(node));
                let State::Sound(layout, packed) = &self.population.entry(node).state else {
                    return Err(Halt::Blocked);
                };
                let layout = self.population.layout(*layout);
                Ok(Some((layout, Values::Stored(node, packed))))
            }
            Value::Built(ref built) => Ok(Some((&built.layout, Values::Built(&built.values)))),
            _ => Ok(None),
        }
    }

    /// `None` for a value that is not an entity.
    pub(super) fn content<'v>(&mut self, value: &'v Value) -> Result<Option<Content<'v>>>
    where
        'a: 'v,
    {
        let Some((layout, values)) = self.open(value, Key::content)? else {
            return Ok(None);
        };
        let values = match values {
            Values::Stored(node, packed) => Cow::Owned(self.all_stored(node, packed)?),
            Values::Built(values) => Cow::Borrowed(values),
        };
        Ok(Some(Content { layout, values }))
    }

    /// Like [`Machine::content`], but the evaluation does not come to depend on the values.
    #[inline]
    pub(crate) fn layout<'v>(&mut self, value: &'v Value) -> Result<Option<&'v Layout>>
    where
        'a: 'v,
    {
        let opened = self.open(value, Key::entities)?;
        Ok(opened.map(|(layout, _)| &**layout))
    }

    /// The attribute that `choose` picks from the owner's layout. `?` when there is none.
    #[inline]
    pub(super) fn attribute(
        &mut self,
        owner: &Value,
        choose: impl FnOnce(&Layout) -> Option<Member>,
    ) -> Result<Value> {
        let Some((layout, values)) = self.open(owner, Key::content)? else {
            return Ok(Value::Unset);
        };

        match choose(layout).and_then(|member| layout.access(member)) {
            None => Ok(Value::Unset),
            Some(Access::Stored(position)) => self.given_value(values, position as usize),
            Some(Access::Shifted(position, first_indices)) => {
                let value = self.given_value(values, position as usize)?;
                self.shifted(owner, &value, first_indices)
            }
            Some(Access::Derived(function)) => self.call_on(function, owner.clone()),
            Some(Access::Inverse(entity, index)) => {
                let inverse = &self.schema.entity(entity).inverses[usize::from(index)];
                self.inverse(owner, inverse)
            }
        }
    }

    #[inline]
    fn given_value(&mut self, values: Values<'_>, position: usize) -> Result<Value> {
        let value = match values {
            Values::Stored(node, packed) => self.stored(node, packed, position)?,
            Values::Built(values) => values[position].clone(),
        };
        match value {
            Value::Missing => Err(Halt::Blocked),
            value => Ok(value),
        }
    }

    /// `?` when the owner has no such attribute.
    #[inline]
    pub(crate) fn member(&mut self, owner: &Value, member: Member) -> Result<Value> {
        self.attribute(owner, |_| Some(member))
    }

    /// `whole\entity`
    #[inline]
    pub(super) fn group(&mut self, whole: Value, entity: EntityId) -> Result<Value> {
        match self.layout(&whole)? {
            Some(layout) if layout.is_a(entity) => Ok(whole),
            _ => Ok(Value::Unset),
        }
    }

    /// `None` for a value that has only simple types.
    #[inline]
    fn type_names<'v>(&mut self, value: &'v Value) -> Result<Option<&'v TypeNames>>
    where
        'a: 'v,
    {
        match self.layout(value)? {
            Some(layout) => Ok(Some(&layout.type_names)),
            None => Ok(value.tag().get().map(|id| self.program.type_names(id))),
        }
    }

    /// How many of `names` are in `TYPEOF(value)`.
    #[inline]
    pub(crate) fn count_types(&mut self, value: &Value, names: &[TypeName]) -> Result<usize> {
        let declared = self.type_names(value)?;

        let mut count = 0;
        for &name in names {
            let is_declared = declared.is_some_and(|declared| declared.contains(name));
            if is_declared || name.is_simple_type_of(value) {
                count += 1;
            }
        }
        Ok(count)
    }

    /// `TYPEOF(value)`, which is the empty set for `?`.
    pub(super) fn type_of(&mut self, value: &Value) -> Result<Value> {
        let mut names = match self.type_names(value)? {
            Some(declared) => declared.strings(self.schema).clone(),
            None => self.empty_set.clone(),
        };

        for &simple in simple_types(value) {
            if let Value::Aggregate(set, _) = names {
                names = sets::union(set, &Value::string(simple), &mut self.meter)?;
            }
        }
        Ok(names)
    }

    /// The set of all instances of `entity`.
    pub(super) fn extent(&mut self, entity: EntityId) -> Result<Value> {
        self.reuse(Computation::Extent(entity), ALWAYS_KEEP, |this| {
            this.journal.read(Key::extent(entity));
            this.aggregate_of_nodes(Aggregation::Set, this.population.extent(entity))
        })
    }

    pub(super) fn aggregate_of_nodes(
        &mut self,
        aggregation: Aggregation,
        nodes: impl IntoIterator<Item = Node>,
    ) -> Result<Value> {
        let elements = nodes.into_iter().map(Value::Instance).collect();
        self.aggregate(aggregation, elements)
    }

    /// Whether a sound or broken instance is of `entity`. `None` if its entities are unknown.
    pub(super) fn is_a(&mut self, node: Node, entity: EntityId) -> Option<bool> {
        self.journal.read(Key::entities(node));
        self.population.is_a(node, entity)
    }
}
