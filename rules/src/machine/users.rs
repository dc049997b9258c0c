//! Following references backwards: USEDIN, ROLESOF and inverse attributes.

use part21_schema::{AttributeId, Inverse, Member};

use super::Machine;
use super::reuse::ALWAYS_KEEP;
use crate::ir::Role;
use crate::journal::{Computation, Key};
use crate::meter::{Failure, Halt, Result};
use crate::population::{Node, State, Use};
use crate::value::{Aggregate, Aggregation, Elements, Value};

/// From this many users on, the aggregate of them is kept for reuse.
const MANY_USERS: usize = 16;

/// What it costs to look up the names in a role.
const ROLE_LOOKUP_STEPS: usize = 16;

/// The references to one instance.
#[derive(Clone, Copy)]
struct Uses<'a> {
    by_sound: &'a [Use],
    /// No one knows in which attribute these are.
    by_broken: &'a [Use],
}

impl Uses<'_> {
    fn len(&self) -> usize {
        self.by_sound.len() + self.by_broken.len()
    }
}

impl<'a> Machine<'a> {
    /// The uses of a sound instance in one attribute, or with `None` in all.
    fn uses(&mut self, node: Node, attribute: Option<AttributeId>) -> Result<Uses<'a>> {
        self.journal.read(Key::users(node));
        let entry = self.population.entry(node);
        if !matches!(entry.state, State::Sound(..)) {
            return Err(Halt::Blocked);
        }

        // They are sorted by attribute, and the unknown attribute sorts last.
        let all = &entry.uses;
        let (mut by_sound, by_broken) =
            all.split_at(all.partition_point(|usage| usage.attribute != Use::UNKNOWN));
        if let Some(attribute) = attribute {
            by_sound = &by_sound[by_sound.partition_point(|usage| usage.attribute < attribute)..];
            by_sound = &by_sound[..by_sound.partition_point(|usage| usage.attribute == attribute)];
        }
        self.has_found_users |= !by_sound.is_empty() || !by_broken.is_empty();
        Ok(Uses {
            by_sound,
            by_broken,
        })
    }

    /// All the uses of an instance, unless a broken one is among its users.
    pub(super) fn sound_uses(&mut self, node: Node) -> Result<&'a [Use]> {
        let uses = self.uses(node, None)?;
        if !uses.by_broken.is_empty() {
            return Err(Halt::Blocked);
        }

        self.meter.step(uses.len())?;
        Ok(uses.by_sound)
    }

    /// The instances that refer to `node` in one role, or with `None` in any.
    pub(super) fn users(
        &mut self,
        node: Node,
        role: Option<Role>,
        aggregation: Aggregation,
    ) -> Result<Value> {
        let uses = self.uses(node, role.map(|role| role.attribute))?;
        if uses.len() < MANY_USERS {
            return self.gather_users(uses, role, aggregation);
        }

        let computation = Computation::Users(node, role, aggregation);
        self.reuse(computation, ALWAYS_KEEP, |this| {
            // The kept result needs a read of its own, to be forgotten when the users change.
            this.journal.read(Key::users(node));
            this.gather_users(uses, role, aggregation)
        })
    }

    fn gather_users(
        &mut self,
        uses: Uses,
        role: Option<Role>,
        aggregation: Aggregation,
    ) -> Result<Value> {
        self.meter.step(uses.len())?;

        // A broken instance may be a user in any role of its entities.
        for usage in uses.by_broken {
            let may_have_role = match role {
                Some(role) => self.population.is_a(usage.source, role.entity) != Some(false),
                None => true,
            };
            if may_have_role {
                return Err(Halt::Blocked);
            }
        }

        // A role may name a subtype of the entity that declares its attribute.
        let subtype = match role {
            Some(role) if role.entity != role.attribute.entity => Some(role.entity),
            _ => None,
        };
        let mut users = Elements::new();
        for usage in uses.by_sound {
            let has_role = match subtype {
                Some(subtype) => self.population.is_a(usage.source, subtype) == Some(true),
                None => true,
            };
            if has_role {
                users.push(Value::Instance(usage.source));
            }
        }
        self.aggregate(aggregation, users)
    }

    /// `USEDIN(target, role)`, for a role that has been looked up. Nothing uses `?`.
    pub(super) fn used_in(&mut self, target: &Value, role: Option<Role>) -> Result<Value> {
        match target {
            Value::Instance(node) => self.users(*node, role, Aggregation::Bag),
            _ => Ok(self.empty_bag.clone()),
        }
    }

    /// `USEDIN(target, role)`, for a role that is still a string.
    pub(super) fn used_in_named(&mut self, target: &Value, role: &Value) -> Result<Value> {
        if role.is_unset() {
            return Ok(self.empty_bag.clone());
        }

        self.meter.step(ROLE_LOOKUP_STEPS)?;
        let text = role.as_text()?;
        if text.is_empty() {
            return self.used_in(target, None);
        }
        match Role::parse(self.schema, text) {
            Some(role) => self.used_in(target, Some(role)),
            None => Ok(self.empty_bag.clone()),
        }
    }

    /// `ROLESOF(target)`
    pub(super) fn roles_of(&mut self, target: &Value) -> Result<Value> {
        let Value::Instance(node) = target else {
            return Ok(self.empty_set.clone());
        };
        let roles: Vec<Value> = self
            .sound_uses(*node)?
            .chunk_by(|a, b| a.attribute == b.attribute)
            .map(|group| self.role_name(group[0].attribute))
            .collect();
        Aggregate::value(Aggregation::Set, roles, &mut self.meter)
    }

    /// `'SCHEMA.ENTITY.ATTRIBUTE'`
    fn role_name(&self, id: AttributeId) -> Value {
        let entity = &self.schema.entity(id.entity).name;
        let attribute = &self.schema.attribute(id).name;
        let name = format!("{}.{entity}.{attribute}", self.schema.name());
        Value::string(name.to_ascii_uppercase())
    }

    /// The value of an inverse attribute.
    pub(super) fn inverse(&mut self, owner: &Value, inverse: &Inverse) -> Result<Value> {
        // The index of references holds none that are derived.
        let Some(attribute) = inverse.attribute else {
            return Err(Failure::DerivedInverse.into());
        };
        let role = Role {
            entity: inverse.source,
            attribute,
        };
        let users = match owner {
            Value::Instance(node) => self.users(*node, Some(role), Aggregation::Set)?,
            _ => self.empty_set.clone(),
        };

        if !inverse.is_aggregate {
            return match users.as_slice() {
                [only] => Ok(only.clone()),
                _ => Ok(Value::Unset),
            };
        }
        if inverse.is_bag {
            return self.once_for_each_reference(users.as_slice(), attribute, owner);
        }
        Ok(users)
    }

    /// A bag that has each user as many times as its `attribute` refers to `target`.
    fn once_for_each_reference(
        &mut self,
        users: &[Value],
        attribute: AttributeId,
        target: &Value,
    ) -> Result<Value> {
        let mut elements = Vec::new();
        for user in users {
            let value = self.member(user, Member::Explicit(attribute))?;
            self.meter.step(value.as_slice().len())?;
            value.each_instance(&mut |node| {
                if Value::Instance(node) == *target {
                    elements.push(user.clone());
                }
            });
        }
        Aggregate::value(Aggregation::Bag, elements, &mut self.meter)
    }
}
