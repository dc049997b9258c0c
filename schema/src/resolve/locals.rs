//! The types and entities that are declared inside a function, a procedure or a rule.
//!
//! No file can hold an instance of one, so they are no part of the schema. The evaluator works on a
//! copy that has them too.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Resolver;
use super::within::{LocalNames, Meaning, Within};
use crate::ast::{self, Algorithm, Body, Declaration};
use crate::error::Result;
use crate::{Entity, EntityId, Item, MAX_DECLARATIONS, Schema, TypeDecl, TypeId};

impl Schema {
    /// A copy that also has the types and entities which its algorithms declare, and the id of each
    /// of those. They are numbered after its own, whose ids stay the same.
    ///
    /// `None` if there are none, or if one of them is faulty.
    pub fn with_local_declarations(&self) -> Option<(Schema, Vec<(&Declaration, Item)>)> {
        let syntax = self.syntax()?;
        let mut locals = Locals {
            first_entity: self.entities.len(),
            first_type: self.types.len(),
            entities: Vec::new(),
            types: Vec::new(),
        };
        for (_, declaration) in syntax.others() {
            locals.gather(declaration, None);
        }

        let items = locals.items();
        if items.is_empty() || locals.are_too_many() {
            return None;
        }

        let resolver = Resolver {
            syntax,
            local_names: FxHashMap::default(),
        };
        let mut schema = resolver.extended(self, &locals).ok()?;
        schema.syntax = Some(syntax.clone());
        Some((schema, items))
    }
}

/// A type or an entity inside an algorithm.
struct Local<'a, Id, Written> {
    id: Id,
    declaration: &'a Declaration,
    written: &'a Written,
    names: Rc<LocalNames<'a>>,
}

impl<Id, Written> Local<'_, Id, Written> {
    fn within(&self) -> Within<'_> {
        Within {
            locals: Some(&self.names),
            ..self.declaration.scope.into()
        }
    }
}

/// Each list is in the order of the ids.
struct Locals<'a> {
    first_entity: usize,
    first_type: usize,
    entities: Vec<Local<'a, EntityId, ast::Entity>>,
    types: Vec<Local<'a, TypeId, ast::DefinedType>>,
}

impl<'a> Locals<'a> {
    /// Adds what `owner` declares, at any depth.
    fn gather(&mut self, owner: &'a Declaration, outer: Option<Rc<LocalNames<'a>>>) {
        let algorithm = match &owner.body {
            Body::Function(algorithm) | Body::Procedure(algorithm) => algorithm,
            Body::Rule(rule) => &rule.algorithm,
            _ => return,
        };
        if algorithm.declarations.is_empty() {
            return;
        }

        let names = Rc::new(self.names_in(algorithm, outer));
        for declaration in &algorithm.declarations {
            let names = Rc::clone(&names);
            match &declaration.body {
                Body::Entity(written) => self.entities.push(Local {
                    id: EntityId::from_index(self.first_entity + self.entities.len()),
                    declaration,
                    written,
                    names,
                }),
                Body::Type(written) => self.types.push(Local {
                    id: TypeId::from_index(self.first_type + self.types.len()),
                    declaration,
                    written,
                    names,
                }),
                _ => {}
            }
        }

        for declaration in &algorithm.declarations {
            self.gather(declaration, Some(Rc::clone(&names)));
        }
    }

    /// The types and entities of `algorithm` get the next free ids.
    fn names_in(
        &self,
        algorithm: &'a Algorithm,
        outer: Option<Rc<LocalNames<'a>>>,
    ) -> LocalNames<'a> {
        let mut own = FxHashMap::default();
        for group in algorithm.parameters.iter().chain(&algorithm.locals) {
            for variable in &group.names {
                own.insert(variable.name, Meaning::Variable);
            }
        }

        let mut next_entity = self.first_entity + self.entities.len();
        let mut next_type = self.first_type + self.types.len();
        for declaration in &algorithm.declarations {
            let meaning = match declaration.body {
                Body::Entity(_) => {
                    let id = EntityId::from_index(next_entity);
                    next_entity += 1;
                    Meaning::Item(Item::Entity(id))
                }
                Body::Type(_) => {
                    let id = TypeId::from_index(next_type);
                    next_type += 1;
                    Meaning::Item(Item::Type(id))
                }
                _ => Meaning::Declared(declaration),
            };
            own.insert(declaration.name.name, meaning);
        }
        LocalNames { own, outer }
    }

    fn are_too_many(&self) -> bool {
        self.first_entity + self.entities.len() > MAX_DECLARATIONS
            || self.first_type + self.types.len() > MAX_DECLARATIONS
    }

    fn items(&self) -> Vec<(&'a Declaration, Item)> {
        let mut items = Vec::new();
        for local in &self.entities {
            items.push((local.declaration, Item::Entity(local.id)));
        }
        for local in &self.types {
            items.push((local.declaration, Item::Type(local.id)));
        }
        items
    }
}

impl Resolver<'_> {
    fn extended(&self, schema: &Schema, locals: &Locals<'_>) -> Result<Schema> {
        let types = self.with_local_types(schema, locals)?;
        let entities = self.with_local_entities(schema, locals)?;

        // An entity has more ancestors than any of its supertypes has.
        let mut order = Vec::new();
        for local in &locals.entities {
            let count = self.count_ancestors(&entities, local.id, local.declaration.name)?;
            order.push((count, local));
        }
        order.sort_by_key(|&(count, _)| count);

        let mut extended = Schema::new(schema.name().into(), entities, types);
        for (_, local) in &order {
            self.add_attributes(&mut extended, local.id, local.within(), local.written)?;
        }
        for (_, local) in &order {
            self.link_attributes(&mut extended, local.id, local.within(), local.written)?;
        }
        Ok(extended)
    }

    fn with_local_types(&self, schema: &Schema, locals: &Locals<'_>) -> Result<Vec<TypeDecl>> {
        let mut types = schema.types.clone();
        for local in &locals.types {
            types.push(TypeDecl {
                name: self.declared_name(local.declaration),
                body: self.type_body(local.within(), &local.written.underlying)?,
                line: self.line(local.declaration),
            });
        }

        for local in &locals.types {
            self.check_aliases_end(&types, local.id, local.declaration.name)?;
        }
        Ok(types)
    }

    /// The local ones have no attributes yet, and none has its subtypes.
    fn with_local_entities(&self, schema: &Schema, locals: &Locals<'_>) -> Result<Vec<Entity>> {
        let mut entities = schema.entities.clone();
        for entity in &mut entities {
            entity.subtypes.clear();
        }

        for local in &locals.entities {
            let mut supertypes = Vec::new();
            for &supertype in &local.written.supertypes {
                supertypes.push(self.entity_within(local.within(), supertype)?);
            }
            entities.push(Entity {
                name: self.declared_name(local.declaration),
                is_abstract: local.written.is_abstract,
                supertypes,
                line: self.line(local.declaration),
                ..Entity::default()
            });
        }
        Ok(entities)
    }

    fn declared_name(&self, declaration: &Declaration) -> Box<str> {
        self.syntax.names().text(declaration.name.name).into()
    }
}
