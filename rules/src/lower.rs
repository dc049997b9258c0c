//! From a schema's syntax tree to [`crate::ir`]: names are resolved and constants folded.
//!
//! Lowering never fails. What cannot be resolved becomes [`Op::Invalid`], which stops only the
//! evaluations that reach it. Each submodule adds the methods for one part of the language to
//! [`Lowerer`].

mod algorithms;
mod bindings;
mod calls;
mod expressions;
pub(crate) mod folding;
mod global_rules;
mod limits;
mod references;
mod rules;
mod statements;
mod types;

use std::sync::Arc;

use part21_schema::ast::{Body, Declaration, Ident, Scope};
use part21_schema::{AttributeId, EntityId, Item, Name, Schema, Syntax, TypeBody};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Expr, Function, FunctionId, Op, Statement, Variable};
use crate::meter::Meter;
use crate::program::{Problem, Rule};
use crate::value::coercion::Coercion;
use crate::value::{Tag, Value};
use bindings::{Binding, Bindings};
use types::{Declared, Hint};

/// How many operations and statements may be written for a schema. The largest published schemas
/// need a twentieth of this.
const MAX_SIZE: usize = 2_000_000;

/// The parts of a [`crate::Program`].
#[derive(Default)]
pub(crate) struct Lowered {
    pub(crate) functions: Vec<Function>,
    pub(crate) derivations: FxHashMap<(EntityId, u16), FunctionId>,
    pub(crate) first_indices: FxHashMap<EntityId, Vec<(AttributeId, FunctionId)>>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) problems: Vec<Problem>,
}

/// `locals` are the types and entities of `schema` that an algorithm declares.
pub(crate) fn lower(schema: &Schema, syntax: &Syntax, locals: &[(&Declaration, Item)]) -> Lowered {
    let Some(scope) = syntax.scope(schema.name()) else {
        return Lowered::default();
    };

    let mut lowerer = Lowerer {
        schema,
        syntax,
        out: Lowered::default(),
        globals: FxHashMap::default(),
        locals: locals
            .iter()
            .map(|&(declaration, item)| (place(declaration), item))
            .collect(),
        constants: FxHashMap::default(),
        enumeration_items: enumeration_items(schema, syntax),
        attribute_names: attribute_names(schema, syntax),
        bindings: Bindings::default(),
        context: Context::new(FunctionId(0), scope, 0),
        height: 0,
        size: 0,
        too_large: None,
        folding_meter: folding::meter(),
    };
    lowerer.reserve_globals();
    lowerer.algorithms();
    lowerer.rules();
    lowerer.out
}

/// What tells one declaration from every other.
fn place(declaration: &Declaration) -> (Scope, u32) {
    (declaration.scope, declaration.name.span.start)
}

/// Each enumeration item outside the algorithms, with its type if only one type has it.
fn enumeration_items(schema: &Schema, syntax: &Syntax) -> FxHashMap<Name, Tag> {
    let mut tags = FxHashMap::default();
    for (id, ..) in syntax.types() {
        let TypeBody::Enumeration(items) = &schema.type_decl(id).body else {
            continue;
        };
        for name in items.iter().filter_map(|item| syntax.names().find(item)) {
            if tags.insert(name, Tag::of(id)).is_some() {
                tags.insert(name, Tag::NONE);
            }
        }
    }
    tags
}

/// The names that any entity gives to an attribute.
fn attribute_names(schema: &Schema, syntax: &Syntax) -> FxHashSet<Name> {
    schema
        .entities()
        .flat_map(|(id, entity)| entity.members(id))
        .filter_map(|(name, _)| syntax.names().find(&name.to_ascii_uppercase()))
        .collect()
}

/// Whether a declaration becomes a function that can be called by its name.
fn is_callable(declaration: &Declaration) -> bool {
    matches!(
        declaration.body,
        Body::Constant(_) | Body::Function(_) | Body::Procedure(_)
    )
}

struct Lowerer<'a> {
    schema: &'a Schema,
    syntax: &'a Syntax,
    out: Lowered,

    /// The schema's constants, functions and procedures, by the index of their [`Item::Other`].
    globals: FxHashMap<usize, FunctionId>,
    /// The types and entities inside algorithms, by their [`place`].
    locals: FxHashMap<(Scope, u32), Item>,
    /// The constants that folded to a value.
    constants: FxHashMap<FunctionId, Value>,
    enumeration_items: FxHashMap<Name, Tag>,
    attribute_names: FxHashSet<Name>,
    bindings: Bindings<'a>,
    context: Context,

    /// How deep the expression being written is, at this point.
    height: usize,
    /// How much has been written. An alias, and the body of a rule, are written more than once.
    size: usize,
    /// Once `size` is past its limit, the problem that stands for all the rest.
    too_large: Option<Expr>,
    folding_meter: Meter<'static>,
}

/// The function being written.
struct Context {
    function: FunctionId,
    scope: Scope,
    /// Where its declaration is, for the problems that have no name to point at.
    offset: u32,
    has_self: bool,
    self_hint: Hint,
    /// How many variables it has so far.
    frame_size: u32,
    result: Declared,
}

impl Context {
    fn new(function: FunctionId, scope: Scope, offset: u32) -> Context {
        Context {
            function,
            scope,
            offset,
            has_self: false,
            self_hint: None,
            frame_size: 0,
            result: Declared::default(),
        }
    }
}

impl<'a> Lowerer<'a> {
    /// All ids come before any body, since a function may call one that is declared after it.
    fn reserve_globals(&mut self) {
        for (index, declaration) in self.syntax.others() {
            if is_callable(declaration) {
                let id = self.reserve();
                self.globals.insert(index, id);
            }
        }
    }

    /// The id for a function that is still to be defined.
    fn reserve(&mut self) -> FunctionId {
        Function::default().add_to(&mut self.out.functions)
    }

    fn function_mut(&mut self, id: FunctionId) -> &mut Function {
        &mut self.out.functions[id.index()]
    }

    /// Writes the function `id`, whose body is what `write_body` returns.
    fn define(
        &mut self,
        id: FunctionId,
        within: &Declaration,
        write_body: impl FnOnce(&mut Self) -> Vec<Statement>,
    ) {
        let context = Context::new(id, within.scope, within.name.span.start);
        let outer = std::mem::replace(&mut self.context, context);
        let body = self.scoped(write_body);
        let context = std::mem::replace(&mut self.context, outer);

        let function = self.function_mut(id);
        function.body = body;
        function.frame_size = context.frame_size;
    }

    /// Forgets afterwards the names that `inner` binds.
    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.bindings.mark();
        let result = inner(self);
        self.bindings.forget_since(mark);
        result
    }

    /// What is declared under a name, as the function being written sees it.
    fn resolve(&self, ident: Ident) -> Option<Item> {
        let local = self.bindings.item(ident).map(|(item, _)| item);
        local.or_else(|| self.syntax.resolve(self.context.scope, ident.name))
    }

    /// A name in upper case.
    fn text(&self, ident: Ident) -> &'a str {
        self.syntax.names().text(ident.name)
    }

    /// A new variable that has no name.
    fn temporary(&mut self) -> Variable {
        let variable = self.context.frame_size;
        self.context.frame_size += 1;
        variable
    }

    /// A new variable that has a name.
    fn declare(&mut self, name: Ident, declared: Declared) -> Variable {
        let variable = self.temporary();
        let binding = Binding::Variable {
            owner: self.context.function,
            variable,
            declared,
        };
        self.bindings.bind(name, binding);

        let function = self.function_mut(self.context.function);
        function.variable_names.push((variable, name.span));
        variable
    }

    /// Makes the next of the function's variables a parameter.
    fn add_parameter(&mut self, coercion: Option<Arc<Coercion>>) {
        let function = self.function_mut(self.context.function);
        function.parameters.push(coercion);
    }

    /// Counts `size` as written. Past the limit, it gives the problem to write in place of that.
    fn grow(&mut self, size: usize) -> Result<(), Expr> {
        self.size += size;
        if self.size > MAX_SIZE && self.too_large.is_none() {
            let message = format!("the rules exceed {MAX_SIZE} operations");
            self.too_large = Some(self.problem_at(self.context.offset, message));
        }

        match &self.too_large {
            Some(problem) => Err(problem.clone()),
            None => Ok(()),
        }
    }

    /// Records a problem, and returns the expression that fails with it.
    fn problem_at(&mut self, offset: u32, message: String) -> Expr {
        let index = self.out.problems.len() as u32;
        let line = self.syntax.line(offset);
        self.out.problems.push(Problem { line, message });
        Op::Invalid(index).of([])
    }

    /// A problem whose message starts with the name at fault.
    fn problem(&mut self, ident: Ident, complaint: &str) -> Expr {
        let name = ident.span.of(self.syntax.text());
        self.problem_at(ident.span.start, format!("`{name}` {complaint}"))
    }
}
