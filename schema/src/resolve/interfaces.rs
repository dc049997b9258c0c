//! `USE FROM` and `REFERENCE FROM`: what each schema of a file sees, and what it holds.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Body, File, Ident, Interface, Scope};
use crate::error::{Fault, Result};
use crate::lexer::{Kind, Token};
use crate::syntax::Source;
use crate::{Name, Names};

type Visible = FxHashMap<Name, usize>;

/// Bounds the work on a file of many schemas, each of which may take in all the others.
#[derive(Default)]
pub(super) struct Work(usize);

impl Work {
    fn spend(&mut self, amount: usize, at: Ident) -> Result<()> {
        self.0 += amount;
        if self.0 > 20_000_000 {
            return Err(Fault::limit(
                at.span.start,
                "too many schemas share too many declarations; use a long form",
            ));
        }
        Ok(())
    }
}

pub(super) fn scopes(file: &File, names: &Names, work: &mut Work) -> Result<Vec<Visible>> {
    let fault = |ident: Ident, complaint: &str| {
        Fault::new(
            ident.span.start,
            format!(
                "`{}` {complaint}",
                names.text(ident.name).to_ascii_lowercase()
            ),
        )
    };
    let mut schemas = FxHashMap::default();
    for (index, head) in file.schemas.iter().enumerate() {
        if schemas.insert(head.name.name, index).is_some() {
            return Err(fault(head.name, "is declared twice"));
        }
    }
    let mut scopes = vec![Visible::default(); file.schemas.len()];
    for (index, declaration) in file.declarations.iter().enumerate() {
        if scopes[declaration.scope.0]
            .insert(declaration.name.name, index)
            .is_some()
        {
            return Err(fault(declaration.name, "is declared twice"));
        }
    }
    let mut edges = Vec::new();
    for (into, head) in file.schemas.iter().enumerate() {
        for interface in &head.interfaces {
            let from = schemas.get(&interface.schema.name).ok_or_else(|| {
                fault(
                    interface.schema,
                    "is not a schema of this file; add it, or use a long form",
                )
            })?;
            edges.push((into, *from, interface));
        }
    }
    // Schemas may take from each other, so names spread until nothing changes.
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &(into, from, interface) in &edges {
            let offered = offered(file, &scopes[from], interface);
            work.spend(offered.len() + 1, interface.schema)?;
            for (name, index) in offered {
                if let Entry::Vacant(entry) = scopes[into].entry(name) {
                    entry.insert(index);
                    changed = true;
                }
            }
        }
    }
    for (_, from, interface) in edges {
        if let Some((there, _)) = interface
            .items
            .iter()
            .find(|it| !scopes[from].contains_key(&it.0.name))
        {
            return Err(fault(*there, "is not declared in that schema"));
        }
    }
    Ok(scopes)
}

fn offered(file: &File, from: &Visible, interface: &Interface) -> Vec<(Name, usize)> {
    if !interface.items.is_empty() {
        let items = interface.items.iter();
        return items
            .filter_map(|(there, here)| Some((here.name, *from.get(&there.name)?)))
            .collect();
    }
    let all = from.iter().map(|(&name, &index)| (name, index));
    all.filter(|&(_, index)| match file.declarations[index].body {
        Body::Entity(_) | Body::Type(_) => true,
        Body::Constant(_) | Body::Function(_) | Body::Procedure(_) => !interface.is_use,
        Body::Constraint(_) | Body::Rule(_) => false,
    })
    .collect()
}

/// The declarations of a schema with their names there: those it sees, then those that they
/// mention, and the foreign rules and constraints on them.
pub(super) fn contents(
    source: &Source,
    tokens: &[Token],
    scope: Scope,
    work: &mut Work,
) -> Result<Vec<(usize, Name)>> {
    let declarations = &source.file.declarations;
    let mut contents: Vec<(usize, Name)> = source.scopes[scope.0]
        .iter()
        .map(|(&name, &index)| (index, name))
        .collect();
    contents.sort();
    contents.dedup_by_key(|(index, _)| *index);
    let mut held: FxHashSet<usize> = contents.iter().map(|(index, _)| *index).collect();
    let head = source.file.schemas[scope.0].name;
    let mut next = 0;
    while next < contents.len() {
        while let Some(&(index, _)) = contents.get(next) {
            next += 1;
            let declaration = &declarations[index];
            if declaration.scope == scope {
                continue;
            }
            work.spend(declaration.tokens.len(), head)?;
            for token in &tokens[declaration.tokens.clone()] {
                if let Kind::Word(name) = token.kind
                    && let Some(&mentioned) = source.scopes[declaration.scope.0].get(&name)
                    && held.insert(mentioned)
                {
                    contents.push((mentioned, declarations[mentioned].name.name));
                }
            }
        }
        work.spend(declarations.len(), head)?;
        for (index, declaration) in declarations.iter().enumerate() {
            let subjects = match &declaration.body {
                Body::Rule(rule) => &rule.entities[..],
                Body::Constraint(constraint) => std::slice::from_ref(&constraint.entity),
                _ => continue,
            };
            let visible = &source.scopes[declaration.scope.0];
            let is_held = |subject: &Ident| {
                visible
                    .get(&subject.name)
                    .is_some_and(|it| held.contains(it))
            };
            if subjects.iter().all(is_held) && held.insert(index) {
                contents.push((index, declaration.name.name));
            }
        }
    }
    Ok(contents)
}
