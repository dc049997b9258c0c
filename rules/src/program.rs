//! The compiled rules of a schema.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use part21_schema::ast::Span;
use part21_schema::{EntityId, Name, Schema, TypeId};
use rustc_hash::FxHashMap;

use crate::ir::{Function, FunctionId};
use crate::meter::{Failure, Halt};
use crate::shape::Shape;
use crate::type_names::TypeNames;
use crate::{lower, optimize, threads};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub(crate) u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RuleKind {
    /// A WHERE clause of an entity or a type.
    Where,
    /// A WHERE clause of a RULE.
    Global,
    /// A UNIQUE rule on a derived or inverse attribute. The others need no evaluator.
    Unique,
}

#[derive(Debug)]
pub struct Rule {
    /// In lower case, with the entity, type or global rule that declares it: `direction.wr1`.
    pub name: Box<str>,
    pub kind: RuleKind,
    /// The clause in the schema's text, without its label.
    pub span: Span,
    pub(crate) subject: Subject,
    pub(crate) function: FunctionId,
}

impl Rule {
    /// The name of the entity, type or global rule.
    pub fn owner(&self) -> &str {
        self.name
            .split_once('.')
            .map_or(&self.name, |(owner, _)| owner)
    }
}

/// What the function of a rule is called on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Instances(EntityId),
    Values(TypeId),
    /// Nothing. It returns a logical, or in place of FALSE the instances to blame.
    Population,
}

/// A fault in the schema's text that stops the rules which reach it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    /// Starts at 1.
    pub line: u32,
    pub message: String,
}

/// It holds no instance, so the files of one schema can share it.
#[derive(Debug)]
pub struct Program {
    schema: Arc<Schema>,
    pub(crate) functions: Vec<Function>,
    /// By index in [`part21_schema::Entity::derived`].
    pub(crate) derivations: FxHashMap<(EntityId, u16), FunctionId>,
    rules: Vec<Rule>,
    by_subject: FxHashMap<Subject, Vec<RuleId>>,
    problems: Vec<Problem>,
    shapes: Mutex<FxHashMap<Box<[EntityId]>, Arc<Shape>>>,
    type_names: Vec<OnceLock<TypeNames>>,
}

impl Program {
    /// `None` for a schema that has only declarations.
    pub fn new(schema: Arc<Schema>) -> Option<Program> {
        Program::compile(schema, true)
    }

    /// Evaluates rules as they are written, however slowly: the yardstick for [`Program::new`].
    pub fn literal(schema: Arc<Schema>) -> Option<Program> {
        Program::compile(schema, false)
    }

    fn compile(schema: Arc<Schema>, optimized: bool) -> Option<Program> {
        let syntax = schema.syntax()?;
        let lower::Lowered {
            functions,
            derivations,
            rules,
            problems,
        } = threads::run(|_| {
            let mut lowered = lower::lower(&schema, syntax);
            if optimized {
                optimize::optimize(&schema, &mut lowered.functions);
            }
            lowered
        });
        let mut by_subject: FxHashMap<Subject, Vec<RuleId>> = FxHashMap::default();
        for (rule, id) in rules.iter().zip(0..) {
            by_subject.entry(rule.subject).or_default().push(RuleId(id));
        }
        let type_names = schema.types().map(|_| OnceLock::new()).collect();
        Some(Program {
            schema,
            functions,
            derivations,
            rules,
            by_subject,
            problems,
            shapes: Mutex::default(),
            type_names,
        })
    }

    pub fn schema(&self) -> &Arc<Schema> {
        &self.schema
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.0 as usize]
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub(crate) fn rules_of(&self, subject: Subject) -> &[RuleId] {
        self.by_subject.get(&subject).map_or(&[], Vec::as_slice)
    }

    /// Ignores case.
    pub(crate) fn name(&self, text: &str) -> Option<Name> {
        let names = self.schema.syntax()?.names();
        names
            .find(text)
            .or_else(|| names.find(&text.to_ascii_uppercase()))
    }

    /// The shape of the given entities together with their supertypes.
    pub(crate) fn shape(&self, entities: impl IntoIterator<Item = EntityId>) -> Arc<Shape> {
        let mut all: Vec<EntityId> = entities
            .into_iter()
            .flat_map(|id| self.schema.ancestors(id))
            .copied()
            .collect();
        all.sort();
        all.dedup();
        let mut shapes = self.shapes.lock().unwrap_or_else(PoisonError::into_inner);
        let id = shapes.len() as u32;
        let entry = shapes.entry(all.into());
        entry
            .or_insert_with_key(|entities| Arc::new(Shape::new(self, id, entities.clone())))
            .clone()
    }

    pub(crate) fn type_names(&self, id: TypeId) -> &TypeNames {
        self.type_names[usize::from(id.0)].get_or_init(|| TypeNames::of_type(&self.schema, id))
    }

    /// Why an evaluation gave no value, as a clause that starts with "it".
    pub(crate) fn reason(&self, halt: Halt) -> String {
        match halt {
            Halt::Failed(failure @ Failure::Problem(index)) => {
                let Problem { line, message } = &self.problems[index as usize];
                format!("{failure}: {message} on line {line} of the schema")
            }
            Halt::Failed(failure) => failure.to_string(),
            Halt::Exhausted(resource) => resource.to_string(),
            Halt::Blocked => "it reads an instance that has an error".to_owned(),
            Halt::Cancelled => "it was cancelled".to_owned(),
        }
    }
}
