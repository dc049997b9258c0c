//! `USE FROM` and `REFERENCE FROM`: which names each schema of a file can see.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use crate::ast::{Body, File, Ident, Interface};
use crate::error::{Fault, Result};
use crate::syntax::Visible;
use crate::{Name, Names};

/// An interface, with the indices in the file of the two schemas that it joins.
struct Import<'a> {
    interface: &'a Interface,
    from: usize,
    into: usize,
}

/// For each schema of the file, the names that it declares or takes from others.
pub(super) fn visible_names(
    file: &File,
    names: &Names,
    budget: &mut Budget,
) -> Result<Vec<Visible>> {
    let schemas = schema_indices(file, names)?;
    let mut scopes = declared_names(file, names)?;
    let imports = imports(file, &schemas, names)?;

    spread_names(file, &imports, &mut scopes, budget)?;

    for import in imports {
        for item in &import.interface.items {
            if !scopes[import.from].contains_key(&item.original.name) {
                let complaint = "is not declared in that schema";
                return Err(fault(names, item.original, complaint));
            }
        }
    }
    Ok(scopes)
}

fn schema_indices(file: &File, names: &Names) -> Result<FxHashMap<Name, usize>> {
    let mut indices = FxHashMap::default();
    for (index, head) in file.schemas.iter().enumerate() {
        let earlier = indices.insert(head.name.name, index);
        if earlier.is_some() {
            return Err(fault(names, head.name, "is declared twice"));
        }
    }
    Ok(indices)
}

fn declared_names(file: &File, names: &Names) -> Result<Vec<Visible>> {
    let mut scopes = vec![Visible::default(); file.schemas.len()];
    for (index, declaration) in file.declarations.iter().enumerate() {
        let earlier = scopes[declaration.scope.0].insert(declaration.name.name, index);
        if earlier.is_some() {
            return Err(fault(names, declaration.name, "is declared twice"));
        }
    }
    Ok(scopes)
}

fn imports<'a>(
    file: &'a File,
    schemas: &FxHashMap<Name, usize>,
    names: &Names,
) -> Result<Vec<Import<'a>>> {
    let mut imports = Vec::new();
    for (into, head) in file.schemas.iter().enumerate() {
        for interface in &head.interfaces {
            let Some(&from) = schemas.get(&interface.schema.name) else {
                let complaint = "is not a schema of this file; add it, or use a long form";
                return Err(fault(names, interface.schema, complaint));
            };

            imports.push(Import {
                interface,
                from,
                into,
            });
        }
    }
    Ok(imports)
}

/// Schemas may take from each other in a circle, so this goes on until nothing changes.
fn spread_names(
    file: &File,
    imports: &[Import<'_>],
    scopes: &mut [Visible],
    budget: &mut Budget,
) -> Result<()> {
    loop {
        let mut has_changed = false;

        for import in imports {
            let imported = imported_names(file, &scopes[import.from], import.interface);
            budget.spend(imported.len() + 1, import.interface.schema)?;

            for (name, index) in imported {
                if let Entry::Vacant(entry) = scopes[import.into].entry(name) {
                    entry.insert(index);
                    has_changed = true;
                }
            }
        }

        if !has_changed {
            return Ok(());
        }
    }
}

/// What `interface` takes of the names in `from`: each new name, and its declaration's index.
fn imported_names(file: &File, from: &Visible, interface: &Interface) -> Vec<(Name, usize)> {
    let mut imported = Vec::new();

    if interface.items.is_empty() {
        for (&name, &index) in from {
            if takes(interface, &file.declarations[index].body) {
                imported.push((name, index));
            }
        }
    }

    for item in &interface.items {
        if let Some(&index) = from.get(&item.original.name) {
            imported.push((item.local.name, index));
        }
    }
    imported
}

/// Whether an interface to a whole schema takes this kind of declaration.
fn takes(interface: &Interface, body: &Body) -> bool {
    match body {
        Body::Entity(_) | Body::Type(_) => true,
        Body::Constant(_) | Body::Function(_) | Body::Procedure(_) => !interface.is_use,
        Body::Constraint(_) | Body::Rule(_) => false,
    }
}

/// An error at `ident` that starts with its name.
fn fault(names: &Names, ident: Ident, complaint: &str) -> Fault {
    let name = names.text(ident.name).to_ascii_lowercase();
    Fault::new(ident.span.start, format!("`{name}` {complaint}"))
}
