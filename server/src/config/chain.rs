//! A short form with all the modules that its `USE FROM` and `REFERENCE FROM` clauses lead to.

use std::collections::HashSet;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use part21_schema::{Import, Module, Outline, Schema};

use super::schema_file::{Content, SchemaFile, describe};

/// Each file that is passed over costs another walk along the chain.
const MAX_PASSED_OVER: usize = 64;

/// One schema of a file.
#[derive(Clone, Copy)]
pub(super) struct Found<'a> {
    pub file: &'a Arc<SchemaFile>,
    pub content: &'a Content,
    /// Its place among the file's schemas.
    pub index: usize,
}

impl<'a> Found<'a> {
    /// The first schema of this name in a file.
    pub fn in_file(file: &'a Arc<SchemaFile>, name: &str) -> Option<Found<'a>> {
        let content = file.content().ok()?;
        let index = *content.indices.get(name)?;
        Some(Found {
            file,
            content,
            index,
        })
    }

    pub fn path(self) -> &'a Path {
        &self.file.path
    }

    pub fn outline(self) -> &'a Outline {
        &self.content.outlines[self.index]
    }
}

/// A [`Found`] that keeps its file.
struct Member {
    file: Arc<SchemaFile>,
    index: usize,
}

impl Member {
    fn of(found: Found<'_>) -> Member {
        Member {
            file: Arc::clone(found.file),
            index: found.index,
        }
    }

    fn module(&self) -> Result<Module<'_>, String> {
        let content = self.file.content()?;
        let outline = &content.outlines[self.index];
        Ok(Module {
            path: &self.file.path,
            line: outline.line,
            text: &content.text[outline.range.clone()],
        })
    }
}

impl PartialEq for Member {
    fn eq(&self, other: &Member) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && self.index == other.index
    }
}

/// A schema and its modules, which are compiled at most once.
pub(super) struct Chain {
    main: Member,
    /// Each after those that it needs, but for circles.
    needed: Vec<Member>,
    /// The error for the first module that is nowhere.
    gap: Option<String>,
    linked: OnceLock<Result<Arc<Schema>, String>>,
}

impl Chain {
    /// Follows the clauses of `main`. `editions` gives the modules of a name in upper case that
    /// will do, the one to prefer first.
    ///
    /// An edition that leads to a module which is nowhere gives way to the next.
    pub fn new<'a>(main: Found<'a>, editions: impl Fn(&str) -> Vec<Found<'a>>) -> Chain {
        let mut passed_over: Vec<&Path> = Vec::new();
        let mut first_gap = None;

        let (needed, gap) = loop {
            let usable = |name: &str| {
                let mut usable = editions(name);
                usable.retain(|found| !passed_over.contains(&found.path()));
                usable
            };
            let gap = match follow(main, |name| usable(name).first().copied()) {
                Ok(needed) => break (needed, None),
                Err(gap) => gap,
            };

            let message = first_gap.get_or_insert_with(|| gap.message());
            let replaceable = gap.trail.iter().rev().find(|found| {
                found.path() != main.path()
                    && !passed_over.contains(&found.path())
                    && usable(&found.outline().name).len() > 1
            });
            match replaceable {
                Some(found) if passed_over.len() < MAX_PASSED_OVER => {
                    passed_over.push(found.path())
                }
                _ => break (Vec::new(), Some(message.clone())),
            }
        };

        Chain {
            main: Member::of(main),
            needed,
            gap,
            linked: OnceLock::new(),
        }
    }

    /// Whether every module was found.
    pub fn is_complete(&self) -> bool {
        self.gap.is_none()
    }

    pub fn has_same_modules(&self, other: &Chain) -> bool {
        self.main == other.main && self.needed == other.needed && self.gap == other.gap
    }

    /// The schema. The error names the file and the line.
    pub fn link(&self) -> Result<Arc<Schema>, String> {
        self.linked.get_or_init(|| self.link_now()).clone()
    }

    fn link_now(&self) -> Result<Arc<Schema>, String> {
        if let Some(gap) = &self.gap {
            return Err(gap.clone());
        }

        let needed = self.needed.iter().map(Member::module);
        let needed = needed.collect::<Result<Vec<_>, _>>()?;
        match part21_schema::link(self.main.module()?, &needed) {
            Ok(schema) => Ok(Arc::new(schema)),
            Err(failure) => Err(describe(&failure.path, &failure.error)),
        }
    }

    /// Its error, if it has been linked and has one.
    pub fn failure(&self) -> Option<&String> {
        self.linked.get()?.as_ref().err()
    }
}

/// A clause that names a module which is nowhere.
struct Gap<'a> {
    user: Found<'a>,
    import: &'a Import,
    /// The schemas from the main one to `user`.
    trail: Vec<Found<'a>>,
}

impl Gap<'_> {
    fn message(&self) -> String {
        format!(
            "{}:{}: {} needs the schema {}, which no .exp file at hand declares; supply its file \
             with `schema-paths` or `part21 schema add`, or use a long form",
            self.user.path().display(),
            self.import.line,
            self.user.outline().name,
            self.import.schema
        )
    }
}

/// The modules that `main` needs, each after those that it needs itself.
fn follow<'a>(
    main: Found<'a>,
    find: impl Fn(&str) -> Option<Found<'a>>,
) -> Result<Vec<Member>, Gap<'a>> {
    let mut needed = Vec::new();
    let mut seen = HashSet::from([&main.outline().name]);

    // A stack of our own, since a chain may be of any length.
    let mut open = vec![(main, main.outline().imports.iter())];
    while let Some((user, imports)) = open.last_mut() {
        let user = *user;
        let Some(import) = imports.next() else {
            open.pop();
            if !open.is_empty() {
                needed.push(Member::of(user));
            }
            continue;
        };
        if !seen.insert(&import.schema) {
            continue;
        }

        // The schemas of one file belong together, whatever other editions there are.
        let neighbour = Found::in_file(user.file, &import.schema);
        let Some(module) = neighbour.or_else(|| find(&import.schema)) else {
            let trail = open.into_iter().map(|(found, _)| found).collect();
            return Err(Gap {
                user,
                import,
                trail,
            });
        };
        open.push((module, module.outline().imports.iter()));
    }
    Ok(needed)
}
