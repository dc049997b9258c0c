//! From the syntax tree of a file to its [`Schema`]s.

mod attributes;
mod budget;
mod constants;
mod contents;
mod dependent;
mod extensions;
mod hierarchy;
mod interfaces;
mod locals;
mod types;
mod within;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ast::{Body, Declaration, Ident, Scope};
use crate::error::{Error, Fault, Lines, Result};
use crate::modules::Origins;
use crate::syntax::Source;
use crate::{
    EntityId, Item, MAX_DECLARATIONS, Name, Names, Schema, Syntax, TypeId, errata, lexer, parser,
};
use budget::Budget;
use contents::Included;

const MIB: usize = 1024 * 1024;

/// The size of the largest file.
const MAX_MIB: usize = 256;

/// Which schemas of a text to compile.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    All,
    /// The others only serve it.
    Last,
}

/// Compiles every schema in the text of an `.exp` file, in the order written.
///
/// The first error ends it. A schema may only use others that are in the same text; see
/// [`crate::link`] for those that are not.
pub fn compile(text: &str) -> std::result::Result<Vec<Schema>, Error> {
    compile_text(text, Origins::default(), Wanted::All)
}

pub(crate) fn compile_text(
    text: &str,
    origins: Origins,
    wanted: Wanted,
) -> std::result::Result<Vec<Schema>, Error> {
    check_size(text)?;
    compile_file(text, origins, wanted).map_err(|fault| fault.locate(&Lines::new(text)))
}

pub(crate) fn check_size(text: &str) -> std::result::Result<(), Error> {
    if text.len() > MAX_MIB * MIB {
        return Err(Error {
            line: 1,
            message: format!("the file is larger than {MAX_MIB} MiB"),
            is_limit: true,
        });
    }
    Ok(())
}

fn compile_file(text: &str, origins: Origins, wanted: Wanted) -> Result<Vec<Schema>> {
    let mut names = Names::new();
    let tokens = lexer::tokenize(text, &mut names)?;
    let file = parser::parse(text, &tokens, &names)?;

    let mut budget = Budget::default();
    let scopes = interfaces::visible_names(&file, &names, &mut budget)?;
    let source = Arc::new(Source {
        text: text.into(),
        lines: Lines::new(text),
        names,
        file,
        scopes,
        origins,
    });

    let count = source.file.schemas.len();
    let first = match wanted {
        Wanted::All => 0,
        Wanted::Last => count - 1,
    };

    let mut schemas = Vec::new();
    for scope in (first..count).map(Scope) {
        let contents = contents::contents(&source, &tokens, scope, &mut budget)?;
        schemas.push(compile_schema(&source, scope, &contents)?);
    }
    Ok(schemas)
}

fn compile_schema(source: &Arc<Source>, scope: Scope, contents: &[Included]) -> Result<Schema> {
    let syntax = assign_ids(source, contents)?;
    let name = syntax.scope_name(scope);
    let resolver = Resolver {
        syntax: &syntax,
        local_names: contents
            .iter()
            .map(|included| (included.index, included.name))
            .collect(),
    };

    let types = resolver.types()?;
    let mut entities = resolver.hierarchy()?;
    let order = resolver.supertypes_first(&entities)?;
    if let Some(missing) = errata::missing_entity(name, &entities, &types) {
        entities.push(missing);
    }

    let mut schema = Schema::new(name.into(), entities, types);
    resolver.attributes(&mut schema, &order)?;
    schema.constants = resolver.constants();
    schema.dependent_types = resolver.dependent_types(&schema);
    schema.syntax = Some(syntax);
    Ok(schema)
}

/// Numbers the entities of a schema, its types and its other declarations, each from 0.
fn assign_ids(source: &Arc<Source>, contents: &[Included]) -> Result<Syntax> {
    let mut entities = Vec::new();
    let mut types = Vec::new();
    let mut others = Vec::new();
    let mut items = FxHashMap::default();

    for &Included { index, .. } in contents {
        let declaration = &source.file.declarations[index];
        let (item, list) = match declaration.body {
            Body::Entity(_) => {
                let id = EntityId::from_index(entities.len());
                (Item::Entity(id), &mut entities)
            }
            Body::Type(_) => (Item::Type(TypeId::from_index(types.len())), &mut types),
            _ => (Item::Other(others.len()), &mut others),
        };

        if list.len() == MAX_DECLARATIONS {
            let message = format!("more than {MAX_DECLARATIONS} declarations of one kind");
            return Err(Fault::limit(declaration.name.span.start, message));
        }
        list.push(index);
        items.insert(index, item);
    }

    Ok(Syntax {
        source: Arc::clone(source),
        items,
        entities,
        types,
        others,
    })
}

/// Turns the names in the declarations of one schema into ids.
///
/// The files in `resolve/` add a method for each kind of declaration.
struct Resolver<'a> {
    syntax: &'a Syntax,
    /// By index in the file, the name of each declaration in this schema, which `AS` may change.
    local_names: FxHashMap<usize, Name>,
}

impl Resolver<'_> {
    /// A name in the case that it is written in.
    fn spelling(&self, ident: Ident) -> &str {
        ident.span.of(self.syntax.text())
    }

    fn local_name(&self, index: usize) -> Box<str> {
        self.syntax.names().text(self.local_names[&index]).into()
    }

    fn line(&self, declaration: &Declaration) -> u32 {
        self.syntax.line(declaration.name.span.start)
    }

    /// An error at `ident` that starts with its name.
    fn fault(&self, ident: Ident, complaint: &str) -> Fault {
        let name = self.spelling(ident);
        Fault::new(ident.span.start, format!("`{name}` {complaint}"))
    }

    fn entity_id(&self, scope: Scope, ident: Ident) -> Result<EntityId> {
        match self.syntax.resolve(scope, ident.name) {
            Some(Item::Entity(id)) => Ok(id),
            Some(_) => Err(self.fault(ident, "is not an entity")),
            None => Err(self.fault(ident, "is not declared")),
        }
    }

    fn entity_ids(&self, scope: Scope, idents: &[Ident]) -> Result<Vec<EntityId>> {
        idents
            .iter()
            .map(|&ident| self.entity_id(scope, ident))
            .collect()
    }
}
