//! The compiled rules of a schema.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use part21_schema::ast::Span;
use part21_schema::{AttributeId, EntityId, Member, Name, Schema, TypeId};
use rustc_hash::FxHashMap;

use crate::ir::{Function, FunctionId};
use crate::layout::Layout;
use crate::meter::{Failure, Halt};
use crate::type_names::TypeNames;
use crate::{lower, optimize, threads};

/// Stands for one rule of a [`Program`]; see [`Program::rule`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub(crate) u32);

impl RuleId {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a rule is declared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RuleKind {
    /// A WHERE clause of an entity or a type, or a [`Limit`] in the declaration of one.
    Where,
    /// A WHERE clause of a RULE.
    Global,
    /// A UNIQUE rule on a derived or inverse attribute. The others need no evaluator.
    Unique,
}

/// A bound or a width that has to be computed, such as that of `LIST [1 : f(x)] OF REAL`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// On the number of elements of an aggregate.
    Size,
    /// On the length of a string or a binary.
    Width,
    /// On the number of instances that an inverse attribute holds.
    Users,
}

/// One clause of a schema that a population can violate.
#[derive(Debug)]
pub struct Rule {
    /// In lower case, with the entity, type or global rule that declares it: `direction.wr1`.
    pub name: Box<str>,
    /// How it is declared.
    pub kind: RuleKind,
    /// The clause in the schema's text, without its label.
    pub span: Span,
    pub(crate) applies_to: AppliesTo,
    pub(crate) function: FunctionId,
    pub(crate) limit: Option<Limit>,
    /// For a limit in an entity, the attribute that has it.
    pub(crate) member: Option<Member>,
}

impl Rule {
    /// What it limits, if it is no clause but a part of a type. Its name then ends with that of
    /// the attribute, and its span is that name in the declaration.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// Whether a defined type declares it. A violation that names no attribute is then by a value
    /// that the instance derives.
    pub fn is_of_type(&self) -> bool {
        matches!(self.applies_to, AppliesTo::Values(_))
    }

    /// The name of the entity, type or global rule that declares it.
    pub fn owner(&self) -> &str {
        match self.name.split_once('.') {
            Some((owner, _label)) => owner,
            None => &self.name,
        }
    }
}

/// What the function of a rule is called on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum AppliesTo {
    /// Each instance of an entity.
    Instances(EntityId),
    /// Each value of a defined type.
    Values(TypeId),
    /// It is called once, without an argument. It returns a logical, or in place of FALSE the
    /// instances to blame.
    Population,
}

/// A fault in the schema's text that stops the rules which reach it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    /// Its line in the schema's text. The first is 1.
    pub line: u32,
    /// What is wrong, such as "`radios` is not declared".
    pub message: String,
}

/// The rules of a schema, ready to be evaluated.
///
/// It holds no instance, so the files of one schema can share it.
#[derive(Debug)]
pub struct Program {
    schema: Arc<Schema>,
    /// The schema with the types and entities that its algorithms declare.
    declarations: Arc<Schema>,
    functions: Vec<Function>,
    /// By entity, and index in [`part21_schema::Entity::derived`].
    pub(crate) derivations: FxHashMap<(EntityId, u16), FunctionId>,
    /// By the entity that declares or redeclares an array whose first index has to be computed.
    /// The function gives that index for each level of the attribute's value.
    pub(crate) first_indices: FxHashMap<EntityId, Vec<(AttributeId, FunctionId)>>,
    rules: Vec<Rule>,
    rules_by_target: FxHashMap<AppliesTo, Vec<RuleId>>,
    problems: Vec<Problem>,
    /// For each function as it is written, whether it follows references backwards.
    reads_users: Vec<bool>,
    /// By their entities. Each is made when first asked for.
    layouts: Mutex<FxHashMap<Box<[EntityId]>, Arc<Layout>>>,
    /// For each defined type. Each is made when first asked for.
    type_names: Vec<OnceLock<TypeNames>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Optimized,
    Literal,
}

impl Program {
    /// Compiles the rules of a schema. `None` for a schema that has only declarations.
    pub fn new(schema: Arc<Schema>) -> Option<Program> {
        Program::compile(schema, Mode::Optimized)
    }

    /// Like [`Program::new`], but the rules are evaluated as they are written, however slowly.
    /// The two must give the same verdicts.
    pub fn literal(schema: Arc<Schema>) -> Option<Program> {
        Program::compile(schema, Mode::Literal)
    }

    fn compile(schema: Arc<Schema>, mode: Mode) -> Option<Program> {
        let syntax = schema.syntax()?;
        let (declarations, locals) = match schema.with_local_declarations() {
            Some((declarations, locals)) => (Arc::new(declarations), locals),
            None => (Arc::clone(&schema), Vec::new()),
        };

        let (lowered, reads_users) = threads::run(|_stack_bytes| {
            let mut lowered = lower::lower(&declarations, syntax, &locals);
            let reads_users = crate::reads_users::find(&declarations, &mut lowered);
            if mode == Mode::Optimized {
                optimize::optimize(&declarations, &mut lowered.functions, &lowered.rules);
            }
            (lowered, reads_users)
        });

        let mut rules_by_target: FxHashMap<AppliesTo, Vec<RuleId>> = FxHashMap::default();
        for (rule, index) in lowered.rules.iter().zip(0..) {
            let rules = rules_by_target.entry(rule.applies_to).or_default();
            rules.push(RuleId(index));
        }

        Some(Program {
            functions: lowered.functions,
            derivations: lowered.derivations,
            first_indices: lowered.first_indices,
            rules: lowered.rules,
            rules_by_target,
            problems: lowered.problems,
            reads_users,
            layouts: Mutex::default(),
            type_names: declarations.types().map(|_| OnceLock::new()).collect(),
            declarations,
            schema,
        })
    }

    /// The schema that it was compiled from.
    pub fn schema(&self) -> &Arc<Schema> {
        &self.schema
    }

    /// The schema, with what its algorithms declare. An entity or a type has the same id in both.
    pub(crate) fn declarations(&self) -> &Schema {
        &self.declarations
    }

    /// The rule that `id` stands for. The id must come from this program.
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    /// All its rules, in the order of their ids.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// Whether a rule may ask what refers to an instance, or which instances there are. Such a rule
    /// can be false only because something is missing elsewhere.
    pub fn reads_users(&self, id: RuleId) -> bool {
        let rule = self.rule(id);
        rule.kind == RuleKind::Global || self.reads_users[rule.function.index()]
    }

    /// What did not compile. A rule that reaches one of these is reported as skipped.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    #[inline]
    pub(crate) fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.index()]
    }

    pub(crate) fn rules_for(&self, target: AppliesTo) -> &[RuleId] {
        self.rules_by_target.get(&target).map_or(&[], Vec::as_slice)
    }

    /// The defined types that have rules.
    pub(crate) fn types_with_rules(&self) -> impl Iterator<Item = TypeId> {
        let ids = self.schema.types().map(|(id, _)| id);
        ids.filter(|&id| !self.rules_for(AppliesTo::Values(id)).is_empty())
    }

    /// The schema's name for `text`, in any case. `None` if the schema never uses that word.
    pub(crate) fn name(&self, text: &str) -> Option<Name> {
        let names = self.schema.syntax()?.names();
        names
            .find(text)
            .or_else(|| names.find(&text.to_ascii_uppercase()))
    }

    /// The layout of the given entities together with their supertypes.
    pub(crate) fn layout(&self, entities: impl IntoIterator<Item = EntityId>) -> Arc<Layout> {
        let mut all = Vec::new();
        for entity in entities {
            all.extend_from_slice(self.declarations.ancestors(entity));
        }
        all.sort();
        all.dedup();

        let mut layouts = self.layouts.lock().unwrap_or_else(PoisonError::into_inner);
        let id = layouts.len() as u32;
        let layout = layouts
            .entry(all.into())
            .or_insert_with_key(|entities| Arc::new(Layout::new(self, id, entities.clone())));
        Arc::clone(layout)
    }

    pub(crate) fn type_names(&self, id: TypeId) -> &TypeNames {
        self.type_names[usize::from(id.0)]
            .get_or_init(|| TypeNames::of_type(&self.declarations, id))
    }

    /// Why an evaluation gave no value, as a clause that starts with "it".
    pub(crate) fn reason(&self, halt: Halt) -> String {
        match halt {
            Halt::Failed(failure @ Failure::Problem(index)) => {
                let Problem { line, message } = &self.problems[index as usize];
                match self.schema.syntax() {
                    Some(syntax) => {
                        format!("{failure}: {message} on {}", syntax.describe_line(*line))
                    }
                    None => format!("{failure}: {message}"),
                }
            }
            Halt::Failed(failure) => failure.to_string(),
            Halt::Exhausted(resource) => resource.to_string(),
            Halt::Blocked => "it reads an instance that has an error".to_owned(),
            Halt::Cancelled => "it was cancelled".to_owned(),
        }
    }
}
