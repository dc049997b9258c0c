//! Following references backwards: USEDIN, ROLESOF, inverse attributes and the look-ups of joins.

use part21_schema::{AttributeId, EntityId, Inverse, Member};
use smallvec::SmallVec;

use super::Machine;
use crate::ir::Role;
use crate::journal::{Call, Key};
use crate::meter::{Failure, Halt, Result};
use crate::population::{Node, State, Use};
use crate::value::{Aggregate, Kind, Value};

/// From this many users on, the aggregate of them is kept.
const MANY: usize = 16;

impl<'a> Machine<'a> {
    /// The uses of a sound instance in one attribute or in all, and those by broken instances.
    fn uses(
        &mut self,
        node: Node,
        attribute: Option<AttributeId>,
    ) -> Result<(&'a [Use], &'a [Use])> {
        self.journal.read(Key::users(node));
        let entry = self.population.entry(node);
        if !matches!(entry.state, State::Sound(..)) {
            return Err(Halt::Blocked);
        }
        let (mut known, broken) = entry.users.split_at(
            entry
                .users
                .partition_point(|it| it.attribute != Use::UNKNOWN),
        );
        if let Some(attribute) = attribute {
            known = &known[known.partition_point(|it| it.attribute < attribute)..];
            known = &known[..known.partition_point(|it| it.attribute == attribute)];
        }
        Ok((known, broken))
    }

    /// Whether a sound or broken instance is of `entity`, if that is known.
    fn is_of(&mut self, node: Node, entity: EntityId) -> Option<bool> {
        self.journal.read(Key::kind(node));
        self.population.is_a(node, entity)
    }

    fn users(&mut self, node: Node, role: Option<Role>, kind: Kind) -> Result<Value> {
        let (known, broken) = self.uses(node, role.map(|role| role.attribute))?;
        let list = |this: &mut Self| {
            this.journal.read(Key::users(node));
            this.meter.step(known.len() + broken.len())?;
            // A broken instance may be a user in any role of its entities.
            if broken
                .iter()
                .any(|it| role.is_none_or(|role| this.is_of(it.source, role.entity) != Some(false)))
            {
                return Err(Halt::Blocked);
            }
            let subtype = role
                .filter(|role| role.entity != role.attribute.entity)
                .map(|role| role.entity);
            let sources = known.iter().map(|it| it.source);
            let sources: SmallVec<[Node; MANY]> = sources
                .filter(|&it| subtype.is_none_or(|entity| this.is_of(it, entity) == Some(true)))
                .collect();
            this.set_of(sources, kind)
        };
        if known.len() + broken.len() < MANY {
            list(self)
        } else {
            self.reuse(Call::Users(node, role, kind), 0, list)
        }
    }

    pub(super) fn used_in(&mut self, target: &Value, role: Option<Role>) -> Result<Value> {
        match target {
            Value::Instance(node) => self.users(*node, role, Kind::Bag),
            Value::Unset => Ok(Value::Unset),
            _ => Ok(self.empty_bag.clone()),
        }
    }

    pub(super) fn used_in_named(&mut self, target: &Value, role: &Value) -> Result<Value> {
        if role.is_unset() {
            return Ok(Value::Unset);
        }
        self.meter.step(16)?;
        match (role.as_text()?, Role::parse(self.schema, role.as_text()?)) {
            (_, None) if target.is_unset() => Ok(Value::Unset),
            ("", role) | (_, role @ Some(_)) => self.used_in(target, role),
            (_, None) => Ok(self.empty_bag.clone()),
        }
    }

    pub(super) fn roles_of(&mut self, target: &Value) -> Result<Value> {
        let Value::Instance(node) = target else {
            return Ok(self.empty_set.clone());
        };
        let (known, []) = self.uses(*node, None)? else {
            return Err(Halt::Blocked);
        };
        self.meter.step(known.len())?;
        let roles = known
            .chunk_by(|a, b| a.attribute == b.attribute)
            .map(|uses| {
                let (schema, id) = (self.schema, uses[0].attribute);
                let role = format!(
                    "{}.{}.{}",
                    schema.name(),
                    schema.entity(id.entity).name,
                    schema.attribute(id).name
                );
                Value::string(role.to_ascii_uppercase())
            });
        Aggregate::value(Kind::Set, roles.collect(), &mut self.meter)
    }

    pub(super) fn inverse(&mut self, owner: &Value, inverse: &Inverse) -> Result<Value> {
        let users = match (owner, inverse.attribute) {
            (Value::Instance(node), Some(attribute)) => self.users(
                *node,
                Some(Role {
                    entity: inverse.source,
                    attribute,
                }),
                Kind::Set,
            )?,
            // The index of references holds none that are derived.
            (_, None) => return Err(Failure::DerivedInverse.into()),
            _ => self.empty_set.clone(),
        };
        match (users.elements(), inverse.attribute) {
            ([only], _) if !inverse.is_aggregate => Ok(only.clone()),
            _ if !inverse.is_aggregate => Ok(Value::Unset),
            (sources, Some(attribute)) if inverse.is_bag => {
                let mut items = Vec::new();
                for source in sources {
                    let value = self.attribute(source, |_| Some(Member::Explicit(attribute)))?;
                    self.meter.step(value.elements().len())?;
                    value.each_instance(&mut |target| {
                        items.extend((Value::Instance(target) == *owner).then(|| source.clone()))
                    });
                }
                Aggregate::value(Kind::Bag, items, &mut self.meter)
            }
            _ => Ok(users),
        }
    }

    /// The stored instances that a value is or holds.
    fn nodes(&mut self, value: &Value, nodes: &mut Vec<Node>) -> Result<()> {
        self.meter.step(1)?;
        match value {
            Value::Instance(node) => nodes.push(*node),
            Value::Aggregate(aggregate, _) => aggregate
                .items()
                .iter()
                .try_for_each(|item| self.nodes(item, nodes))?,
            Value::Unset => {}
            _ => return Err(Failure::NotEntity.into()),
        }
        Ok(())
    }

    /// The set of the instances in what `step` gives for each instance in `start`.
    fn follow(
        &mut self,
        start: &Value,
        step: impl Fn(&mut Self, Node) -> Result<Value>,
    ) -> Result<Vec<Node>> {
        let (mut from, mut to) = (Vec::new(), Vec::new());
        self.nodes(start, &mut from)?;
        for node in from {
            let next = step(self, node)?;
            self.nodes(&next, &mut to)?;
        }
        to.sort_by_key(|&node| self.population.entry(node).id);
        to.dedup();
        Ok(to)
    }

    pub(super) fn instances(&mut self, value: &Value) -> Result<Value> {
        let nodes = self.follow(value, |_, node| Ok(Value::Instance(node)))?;
        self.set_of(nodes, Kind::Set)
    }

    pub(super) fn referrers(&mut self, targets: &Value, role: Role) -> Result<Value> {
        let nodes = self.follow(targets, |this, node| {
            this.users(node, Some(role), Kind::Bag)
        })?;
        self.set_of(nodes, Kind::Set)
    }

    pub(super) fn referents(&mut self, sources: &Value, attribute: AttributeId) -> Result<Value> {
        let nodes = self.follow(sources, |this, node| {
            this.attribute(&Value::Instance(node), |_| {
                Some(Member::Explicit(attribute))
            })
        })?;
        self.set_of(nodes, Kind::Set)
    }

    /// `?` when the candidates are.
    pub(super) fn among(&mut self, candidates: &Value, entity: EntityId) -> Result<Value> {
        if candidates.is_unset() {
            return Ok(Value::Unset);
        }
        let nodes = self.follow(candidates, |this, node| match this.is_of(node, entity) {
            Some(true) => Ok(Value::Instance(node)),
            Some(false) => Ok(Value::Unset),
            None => Err(Halt::Blocked),
        })?;
        self.set_of(nodes, Kind::Set)
    }
}
