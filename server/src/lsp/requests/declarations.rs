//! Where an entity or type is declared: in the user's `.exp`, or in a read-only rendering of a
//! built-in schema.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock, Mutex};

use part21_analysis::ide::Declaration;
use part21_schema::{Rendering, Schema};
use tower_lsp::lsp_types::Location;

use crate::lsp::threads::locked;
use crate::lsp::{cache, convert};

/// The renderings made so far, by the address of their schema.
static RENDERED: LazyLock<Mutex<HashMap<usize, Rendered>>> = LazyLock::new(Mutex::default);

struct Rendered {
    /// Held so that its address is not reused.
    _schema: Arc<Schema>,
    rendering: Rendering,
    path: Option<PathBuf>,
}

/// `path` is the user's file, if the schema came from one.
pub(super) fn locate(
    schema: &Arc<Schema>,
    path: Option<PathBuf>,
    declaration: Declaration,
) -> Option<Location> {
    let line = match declaration {
        Declaration::Entity(id) => schema.entity(id).line,
        Declaration::Type(id) => schema.type_decl(id).line,
    };

    // An entity that an erratum added has no line.
    let Some(path) = path.filter(|_| line > 0) else {
        return locate_in_rendering(schema, declaration);
    };

    let origin = schema.syntax().and_then(|syntax| syntax.origin(line));
    let (path, line) = origin.unwrap_or((&path, line));

    // A spare module is in the binary, and has no path that leads anywhere.
    convert::line_of_file(path, line).or_else(|| locate_in_rendering(schema, declaration))
}

fn locate_in_rendering(schema: &Arc<Schema>, declaration: Declaration) -> Option<Location> {
    let mut all = locked(&RENDERED);
    let rendered = all
        .entry(Arc::as_ptr(schema).addr())
        .or_insert_with(|| Rendered {
            _schema: Arc::clone(schema),
            rendering: schema.render(),
            path: None,
        });

    // The user may have emptied the cache since the last time.
    if !rendered.path.as_ref().is_some_and(|path| path.is_file()) {
        match cache::file(&format!("{}.exp", schema.name()), &rendered.rendering.text) {
            Ok(path) => rendered.path = Some(path),
            Err(error) => {
                tracing::warn!("cannot write the schema's rendering: {error}");
                return None;
            }
        }
    }

    let line = match declaration {
        Declaration::Entity(id) => rendered.rendering.entity_lines.get(usize::from(id.0)),
        Declaration::Type(id) => rendered.rendering.type_lines.get(usize::from(id.0)),
    };
    convert::line_of_file(rendered.path.as_ref()?, line.copied().unwrap_or(1))
}
