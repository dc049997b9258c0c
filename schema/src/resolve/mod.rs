//! From the syntax tree of a file to its [`Schema`]s.

mod attributes;
mod hierarchy;
mod interfaces;
mod types;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ast::{Body, Declaration, Ident, Scope};
use crate::error::{Error, Fault, Lines, Result};
use crate::syntax::Source;
use crate::{
    EntityId, Item, MAX_DECLARATIONS, Name, Names, Schema, Syntax, TypeId, errata, lexer, parser,
};

const MAX_BYTES: usize = 256 << 20;

/// Compiles every schema in the text of an `.exp` file, in the order written.
pub fn compile(text: &str) -> std::result::Result<Vec<Schema>, Error> {
    if text.len() > MAX_BYTES {
        let message = format!("the file is larger than {} MiB", MAX_BYTES >> 20);
        return Err(Error {
            line: 1,
            message,
            is_limit: true,
        });
    }
    schemas(text).map_err(|fault| fault.locate(&Lines::new(text)))
}

fn schemas(text: &str) -> Result<Vec<Schema>> {
    let mut names = Names::new();
    let tokens = lexer::tokenize(text, &mut names)?;
    let file = parser::parse(text, &tokens, &names)?;
    let mut work = interfaces::Work::default();
    let scopes = interfaces::scopes(&file, &names, &mut work)?;
    let source = Arc::new(Source {
        text: text.into(),
        lines: Lines::new(text),
        names,
        file,
        scopes,
    });
    (0..source.file.schemas.len())
        .map(|index| {
            let contents = interfaces::contents(&source, &tokens, Scope(index), &mut work)?;
            schema(&source, Scope(index), contents)
        })
        .collect()
}

fn schema(source: &Arc<Source>, scope: Scope, contents: Vec<(usize, Name)>) -> Result<Schema> {
    let syntax = number(source, &contents)?;
    let resolver = Resolver {
        syntax: &syntax,
        local_names: contents.into_iter().collect(),
    };
    let name = syntax.scope_name(scope);
    let types = resolver.types()?;
    let mut entities = resolver.hierarchy()?;
    let order = resolver.supertypes_first(&entities)?;
    entities.extend(errata::missing_entity(name, &entities, &types));
    let mut schema = Schema::new(name.into(), entities, types);
    resolver.attributes(&mut schema, &order)?;
    schema.syntax = Some(syntax);
    Ok(schema)
}

/// Gives each declaration of a schema its id.
fn number(source: &Arc<Source>, contents: &[(usize, Name)]) -> Result<Syntax> {
    let (mut entities, mut types, mut others) = (Vec::new(), Vec::new(), Vec::new());
    let mut items = FxHashMap::default();
    for &(index, _) in contents {
        let declaration = &source.file.declarations[index];
        let (item, list) = match declaration.body {
            Body::Entity(_) => (Item::Entity(EntityId(entities.len() as u16)), &mut entities),
            Body::Type(_) => (Item::Type(TypeId(types.len() as u16)), &mut types),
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
        source: source.clone(),
        items,
        entities,
        types,
        others,
    })
}

struct Resolver<'a> {
    syntax: &'a Syntax,
    /// By index in the file, the name of each declaration in this schema, which `AS` may change.
    local_names: FxHashMap<usize, Name>,
}

impl Resolver<'_> {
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
        Fault::new(
            ident.span.start,
            format!("`{}` {complaint}", self.spelling(ident)),
        )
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
