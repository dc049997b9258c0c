//! Short forms: schemas that take declarations from schemas in other files.
//!
//! [`outlines`] tells cheaply what a file declares and needs. The caller finds the files, and
//! [`link`] compiles the schemas that it picked as if they were one text.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::Lines;
use crate::resolve::{Wanted, check_size, compile_text};
use crate::{Error, Names, Schema, lexer, parser};

/// The EXPRESS text, without rules, of modules that the published library needs but does not hold.
pub const SPARE_MODULES: &str = include_str!("../express/spare_modules.exp");

/// What can be seen of a schema without parsing it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outline {
    /// Its name, in upper case.
    pub name: String,
    /// Its part of the file's text, which lasts until the next schema.
    pub range: Range<usize>,
    /// The line on which that part starts.
    pub line: u32,
    /// Its `USE FROM` and `REFERENCE FROM` clauses.
    pub imports: Vec<Import>,
    /// How many entities it declares itself.
    pub entity_count: usize,
    /// How many entities, types, functions and rules it declares itself.
    pub declaration_count: usize,
}

/// A `USE FROM` or `REFERENCE FROM` clause.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Import {
    /// The schema that it names, in upper case.
    pub schema: String,
    /// Where that name is in the file.
    pub line: u32,
}

/// The schemas of a text, in the order written. It takes any text, however faulty.
pub fn outlines(text: &str) -> Vec<Outline> {
    let lines = Lines::new(text);
    let mut outlines: Vec<Outline> = Vec::new();
    let mut words = lexer::words(text);

    while let Some((offset, word)) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);

        if is("SCHEMA")
            && let Some((_, name)) = words.next()
        {
            if let Some(previous) = outlines.last_mut() {
                previous.range.end = offset as usize;
            }
            outlines.push(Outline {
                name: name.to_ascii_uppercase(),
                range: offset as usize..text.len(),
                line: lines.line(offset),
                ..Outline::default()
            });
        }

        let Some(outline) = outlines.last_mut() else {
            continue;
        };
        if is("FROM")
            && let Some((offset, name)) = words.next()
        {
            outline.imports.push(Import {
                schema: name.to_ascii_uppercase(),
                line: lines.line(offset),
            });
        }
        if is("ENTITY") {
            outline.entity_count += 1;
        }
        if ["ENTITY", "TYPE", "FUNCTION", "RULE"].into_iter().any(is) {
            outline.declaration_count += 1;
        }
    }
    outlines
}

/// Finds the errors of a text that show without the schemas that it names.
pub fn check_syntax(text: &str) -> Result<(), Error> {
    check_size(text)?;

    let mut names = Names::new();
    let parsed =
        lexer::tokenize(text, &mut names).and_then(|tokens| parser::parse(text, &tokens, &names));
    match parsed {
        Ok(_) => Ok(()),
        Err(fault) => Err(fault.locate(&Lines::new(text))),
    }
}

/// The text of one schema, and where it is from.
#[derive(Debug, Clone, Copy)]
pub struct Module<'a> {
    /// The file.
    pub path: &'a Path,
    /// The line of the file on which `text` starts.
    pub line: u32,
    /// From `SCHEMA` to `END_SCHEMA;`.
    pub text: &'a str,
}

/// Why modules could not be linked.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkError {
    /// The file at fault.
    pub path: PathBuf,
    /// The fault, with its line in that file.
    pub error: Error,
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.path.display(), self.error)
    }
}

impl std::error::Error for LinkError {}

/// Compiles the schema of `main`, which takes declarations from those of `needed`.
///
/// It is quickest if each comes after those that it needs. The lines in the result count through
/// all the modules; [`crate::Syntax::origin`] leads back to the files.
pub fn link(main: Module<'_>, needed: &[Module<'_>]) -> Result<Schema, LinkError> {
    let modules = [needed, &[main]].concat();
    let (text, origins) = join(&modules);

    let mut error = match compile_text(&text, origins.clone(), Wanted::Last) {
        Ok(mut schemas) => return Ok(schemas.remove(0)),
        Err(error) => error,
    };

    // An open string or a missing `END_SCHEMA` shows only in the text of the next module.
    for module in &modules {
        if let Err(mut error) = check_syntax(module.text) {
            error.line = error.line.saturating_add(module.line) - 1;
            let path = module.path.to_owned();
            return Err(LinkError { path, error });
        }
    }

    let (path, line) = origins.of(error.line).unwrap_or((main.path, main.line));
    error.line = line;
    let path = path.to_owned();
    Err(LinkError { path, error })
}

fn join(modules: &[Module<'_>]) -> (String, Origins) {
    let mut text = String::new();
    let mut origins = Vec::new();
    let mut joined_line: u32 = 1;

    for module in modules {
        origins.push(Origin {
            joined_line,
            path: module.path.to_owned(),
            line: module.line,
        });

        let start = text.len();
        text += module.text;
        text += "\n";

        let line_breaks = Lines::new(&text[start..]).line(u32::MAX) - 1;
        joined_line = joined_line.saturating_add(line_breaks);
    }
    (text, Origins(origins))
}

/// Where the parts of a joined text are from, in order.
#[derive(Debug, Clone, Default)]
pub(crate) struct Origins(Vec<Origin>);

#[derive(Debug, Clone)]
struct Origin {
    /// The line of the joined text on which the part starts.
    joined_line: u32,
    path: PathBuf,
    /// The same line in the file.
    line: u32,
}

impl Origins {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The file that a line of the joined text is from, and its number there.
    pub(crate) fn of(&self, joined_line: u32) -> Option<(&Path, u32)> {
        let started = self.0.partition_point(|it| it.joined_line <= joined_line);
        let origin = self.0[..started].last()?;

        let line = origin.line.saturating_add(joined_line - origin.joined_line);
        Some((&origin.path, line))
    }
}
