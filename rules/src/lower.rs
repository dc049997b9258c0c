//! From a schema's syntax tree to [`crate::ir`]: names are resolved and constants folded.
//!
//! Lowering never fails. What cannot be resolved becomes [`Op::Invalid`], which stops only the
//! evaluations that reach it.

mod algorithms;
mod expressions;
pub(crate) mod folding;
mod references;
mod rules;
mod statements;
mod types;

use std::sync::Arc;

use part21_schema::ast::{self, Body, Declaration, Ident, Scope};
use part21_schema::{EntityId, Name, Schema, Syntax, TypeBody};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Expr, Function, FunctionId, Op, Statement, Variable};
use crate::program::{Problem, Rule};
use crate::value::coercion::Coercion;
use crate::value::{Tag, Value};

/// The largest published schemas need a twentieth of this.
const MAX_NODES: usize = 2_000_000;

#[derive(Default)]
pub(crate) struct Lowered {
    pub(crate) functions: Vec<Function>,
    pub(crate) derivations: FxHashMap<(EntityId, u16), FunctionId>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) problems: Vec<Problem>,
}

pub(crate) fn lower(schema: &Schema, syntax: &Syntax) -> Lowered {
    let Some(scope) = syntax.scope(schema.name()) else {
        return Lowered::default();
    };
    let mut lowerer = Lowerer {
        schema,
        syntax,
        out: Lowered::default(),
        globals: FxHashMap::default(),
        constants: FxHashMap::default(),
        items: FxHashMap::default(),
        attribute_names: FxHashSet::default(),
        bindings: FxHashMap::default(),
        bound: Vec::new(),
        context: Context::new(FunctionId(0), scope),
        height: 0,
        nodes: 0,
        overflow: None,
        folding: folding::budget(),
    };
    lowerer.collect_names();
    lowerer.algorithms();
    lowerer.rules();
    lowerer.out
}

/// The entity that a value, or each element of it, is declared to be. It settles which attribute
/// a name means where two supertypes of an instance both have one of that name.
type Hint = Option<EntityId>;

struct Lowerer<'a> {
    schema: &'a Schema,
    syntax: &'a Syntax,
    out: Lowered,
    /// By the index of [`part21_schema::Item::Other`].
    globals: FxHashMap<usize, FunctionId>,
    /// The constants that folded to a value.
    constants: FxHashMap<FunctionId, Value>,
    /// Each enumeration item, with its type if only one has it.
    items: FxHashMap<Name, Tag>,
    attribute_names: FxHashSet<Name>,
    /// For each local name, its meanings from the outermost to the innermost.
    bindings: FxHashMap<Name, Vec<Binding<'a>>>,
    bound: Vec<Name>,
    context: Context,
    height: usize,
    /// How much has been written; an alias, and the body of a rule, are written more than once.
    nodes: usize,
    overflow: Option<Expr>,
    folding: crate::meter::Meter<'static>,
}

#[derive(Clone)]
enum Binding<'a> {
    Variable {
        owner: FunctionId,
        variable: Variable,
        declared: Declared,
    },
    Alias(Expr, Hint),
    Algorithm(FunctionId, &'a Declaration),
    Extent(EntityId),
    Item,
}

/// What a declared type means for the values given to it.
#[derive(Clone, Default)]
struct Declared {
    hint: Hint,
    coercion: Option<Arc<Coercion>>,
    /// The first index of an array, when it is not a constant.
    lower: Option<Expr>,
}

impl Declared {
    fn coerce(&self, value: Expr) -> Expr {
        match &self.coercion {
            Some(coercion) => Op::Coerce(coercion.clone()).of([value]
                .into_iter()
                .chain(self.lower.clone())
                .collect::<Vec<_>>()),
            None => value,
        }
    }
}

/// The function being written.
struct Context {
    function: FunctionId,
    scope: Scope,
    /// `SELF` is variable 0, and is of this entity if of any.
    this: Option<Hint>,
    frame: u32,
    result: Declared,
    /// Of the declaration, for problems that have no name to point at.
    offset: u32,
}

impl Context {
    fn new(function: FunctionId, scope: Scope) -> Context {
        Context {
            function,
            scope,
            this: None,
            frame: 0,
            result: Declared::default(),
            offset: 0,
        }
    }
}

impl<'a> Lowerer<'a> {
    fn collect_names(&mut self) {
        let names = self.syntax.names();
        for (id, decl) in self.schema.types() {
            let TypeBody::Enumeration(items) = &decl.body else {
                continue;
            };
            for name in items.iter().filter_map(|item| names.find(item)) {
                self.items
                    .entry(name)
                    .and_modify(|tag| *tag = Tag::NONE)
                    .or_insert(Tag::of(id));
            }
        }
        for (id, entity) in self.schema.entities() {
            let members = entity
                .members(id)
                .filter_map(|(name, _)| names.find(&name.to_ascii_uppercase()));
            self.attribute_names.extend(members);
        }
        for (index, declaration) in self.syntax.others() {
            if matches!(
                declaration.body,
                Body::Constant(_) | Body::Function(_) | Body::Procedure(_)
            ) {
                let id = self.reserve();
                self.globals.insert(index, id);
            }
        }
    }

    fn reserve(&mut self) -> FunctionId {
        self.out.functions.push(Function::default());
        FunctionId(self.out.functions.len() as u32 - 1)
    }

    /// Writes the function `id`, whose body is what `write` returns.
    fn define(
        &mut self,
        id: FunctionId,
        within: &Declaration,
        write: impl FnOnce(&mut Self) -> Vec<Statement>,
    ) {
        let context = Context {
            offset: within.name.span.start,
            ..Context::new(id, within.scope)
        };
        let outer = std::mem::replace(&mut self.context, context);
        let body = self.scoped(write);
        let function = &mut self.out.functions[id.0 as usize];
        function.body = body;
        function.frame = std::mem::replace(&mut self.context, outer).frame;
    }

    /// Forgets afterwards the names that `inner` binds.
    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.bound.len();
        let result = inner(self);
        for name in self.bound.drain(mark..) {
            self.bindings.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    fn bind(&mut self, name: Name, binding: Binding<'a>) {
        self.bindings.entry(name).or_default().push(binding);
        self.bound.push(name);
    }

    fn binding(&self, name: Name) -> Option<&Binding<'a>> {
        self.bindings.get(&name)?.last()
    }

    fn temporary(&mut self) -> Variable {
        self.context.frame += 1;
        self.context.frame - 1
    }

    fn declare(&mut self, name: Ident, declared: Declared) -> Variable {
        let variable = self.temporary();
        self.bind(
            name.name,
            Binding::Variable {
                owner: self.context.function,
                variable,
                declared,
            },
        );
        variable
    }

    fn add_parameter(&mut self, coercion: Option<Arc<Coercion>>) {
        self.out.functions[self.context.function.0 as usize]
            .parameters
            .push(coercion);
    }

    fn problem_at(&mut self, offset: u32, message: String) -> Expr {
        self.out.problems.push(Problem {
            line: self.syntax.line(offset),
            message,
        });
        Op::Invalid(self.out.problems.len() as u32 - 1).of([])
    }

    /// Counts `nodes` as written. Past the limit, gives the problem to write in their place.
    fn overflow(&mut self, nodes: usize) -> Option<Expr> {
        self.nodes += nodes;
        if self.nodes > MAX_NODES && self.overflow.is_none() {
            self.overflow = Some(self.problem_at(
                self.context.offset,
                format!("the rules exceed {MAX_NODES} operations"),
            ));
        }
        self.overflow.clone()
    }

    /// A problem that starts with the name at fault.
    fn problem(&mut self, ident: Ident, complaint: &str) -> Expr {
        self.problem_at(
            ident.span.start,
            format!("`{}` {complaint}", ident.span.of(self.syntax.text())),
        )
    }

    fn expr(&mut self, expr: &ast::Expr) -> Expr {
        self.hinted(expr).0
    }
}
