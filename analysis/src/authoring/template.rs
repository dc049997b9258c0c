//! Turns a template into instances for a file, using what the file already has.
//!
//! A template has one instance on each line. `#name` stands for an id, and `<text>` for what the
//! writer will want to change. Placeholders that read the same change together, unless each has a
//! key of its own, as in `<day:1>` and `<month:1>`. A shared line that starts with `+` goes with
//! the line before it, though nothing refers to it.

use part21_syntax::{Id, Value};
use rustc_hash::FxHashMap;

use crate::layout::layouts::Layout;
use crate::snapshot::Snapshot;

/// How many of the nearest instances of an entity are tried before a new one is written.
const MAX_CANDIDATES: usize = 100;

/// The id of each `#name`.
pub(super) type Ids<'a> = FxHashMap<&'a str, Id>;

/// Part 21 text with its ids filled in, and `<` and `>` around each placeholder.
pub(crate) struct Template(pub(super) String);

impl Template {
    /// The plain text.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for (index, piece) in self.0.split(['<', '>']).enumerate() {
            let is_placeholder = index % 2 == 1;
            text.push_str(if is_placeholder {
                without_key(piece)
            } else {
                piece
            });
        }
        text
    }

    /// The text as an editor's snippet.
    pub fn snippet(&self) -> String {
        let escaped = self.0.replace('$', "\\$");
        let mut stops: Vec<&str> = Vec::new();
        let mut snippet = String::new();
        for (index, piece) in escaped.split(['<', '>']).enumerate() {
            if index % 2 == 0 {
                snippet.push_str(piece);
                continue;
            }

            if !stops.contains(&piece) {
                stops.push(piece);
            }
            let number = 1 + stops.iter().take_while(|&&stop| stop != piece).count();
            snippet.push_str(&format!("${{{number}:{}}}", without_key(piece)));
        }
        snippet
    }

    /// Gives the placeholders that read `old` the text `new`.
    pub(super) fn suggest(&mut self, old: &str, new: &str) {
        self.0 = self.0.replace(&format!("<{old}>"), &format!("<{new}>"));
    }

    /// The same with `equals` after each id and `separator` between parameters.
    pub(super) fn spaced(&self, equals: &str, separator: &str) -> Template {
        let mut lines = Vec::new();
        for line in self.0.lines() {
            let (instance, comment) = line.split_once(';').unwrap_or((line, ""));
            let instance = instance.replacen('=', equals, 1).replace(',', separator);
            lines.push(format!("{instance};{comment}"));
        }
        Template(lines.join("\n"))
    }

    /// One after the other.
    pub(super) fn join(templates: impl Iterator<Item = Template>) -> Template {
        let texts: Vec<String> = templates.map(|template| template.0).collect();
        Template(texts.join("\n"))
    }
}

fn without_key(placeholder: &str) -> &str {
    placeholder
        .split_once(':')
        .map_or(placeholder, |(_, text)| text)
}

/// The `#name`s of a template line; the first is the one that it defines.
fn names(line: &str) -> impl Iterator<Item = &str> {
    line.split('#').skip(1).map(|rest| split_name(rest).0)
}

/// The name at the start of `text`, and what follows it.
fn split_name(text: &str) -> (&str, &str) {
    let end = text.find(|it: char| !it.is_ascii_lowercase() && it != '_');
    text.split_at(end.unwrap_or(text.len()))
}

/// The lines of `own`, after those of `shared` that they need and the file lacks. A line whose name
/// is in `ids` already is left out. Of the file's instances, those nearest to `offset` are used.
pub(super) fn fill<'a>(
    snapshot: &Snapshot,
    offset: u32,
    shared: &[&'a str],
    own: &'a str,
    ids: &mut Ids<'a>,
    free: impl Iterator<Item = Id>,
) -> Option<Template> {
    let own: Vec<&str> = own.lines().filter(|line| is_new(line, ids)).collect();
    let mut needed: Vec<&str> = own.iter().flat_map(|line| names(line)).collect();
    let mut lines = Vec::new();

    // Later lines refer to earlier ones, so one pass backwards finds all that is needed.
    let mut following = Vec::new();
    for &line in shared.iter().rev() {
        if let Some(companion) = line.strip_prefix('+') {
            following.push(companion);
            continue;
        }
        let companions = std::mem::take(&mut following);
        let Some(name) = names(line).next() else {
            continue;
        };
        let is_written = lines.iter().any(|&it| names(it).next() == Some(name));
        if !needed.contains(&name) || ids.contains_key(name) || is_written {
            continue;
        }

        if let Some(id) = stand_in(snapshot, offset, line) {
            ids.insert(name, id);
        } else {
            for line in companions.into_iter().chain([line]) {
                needed.extend(names(line));
                lines.push(line);
            }
        }
    }

    lines.reverse();
    lines.extend(own);
    Some(Template(numbered(&lines, ids, free)?))
}

fn is_new(line: &str, ids: &Ids<'_>) -> bool {
    names(line)
        .next()
        .is_none_or(|name| !ids.contains_key(name))
}

/// Gives each line's instance an id; `None` if a line refers to a name that has none.
pub(super) fn numbered<'a>(
    lines: &[&'a str],
    ids: &mut Ids<'a>,
    mut free: impl Iterator<Item = Id>,
) -> Option<String> {
    for name in lines.iter().filter_map(|line| names(line).next()) {
        ids.insert(name, free.next()?);
    }

    let template = lines.join("\n");
    let mut pieces = template.split('#');
    let mut text = pieces.next()?.to_owned();
    for piece in pieces {
        let (name, rest) = split_name(piece);
        text += &format!("{}{rest}", ids.get(name)?);
    }
    Some(text)
}

/// Which of the file's instances can take the place of a shared line.
enum Reuse {
    /// Any of its entity, such as a person or an organization.
    Any,
    /// One with the same name, or else any that is not a document's.
    PreferSameName,
    /// Only one with the same name, which is all that a role or a status says.
    SameName,
    /// None. Another event's date would pass for a true one.
    Never,
}

impl Reuse {
    fn of(entity: &str) -> Reuse {
        match entity {
            "CALENDAR_DATE" | "LOCAL_TIME" | "DATE_AND_TIME" => Reuse::Never,
            "PRODUCT_DEFINITION_CONTEXT" => Reuse::PreferSameName,
            "APPROVAL_STATUS" | "DOCUMENT_TYPE" | "PRODUCT_CATEGORY" => Reuse::SameName,
            "EXTERNAL_CLASS" | "EXTERNAL_CLASS_LIBRARY" => Reuse::SameName,
            _ if entity.ends_with("_ROLE") => Reuse::SameName,
            _ => Reuse::Any,
        }
    }
}

/// The instance nearest to `offset` that can take the place of a shared line.
fn stand_in(snapshot: &Snapshot, offset: u32, line: &str) -> Option<Id> {
    let entity_name = line.split(['=', '(']).nth(1)?;
    let entity = snapshot.layouts()?.schema.entity_id(entity_name)?;
    let fits = |layout: &Layout| layout.is_a(entity);
    let nearest = || {
        let all = snapshot
            .db
            .nearest(offset, Some(&fits))
            .take(MAX_CANDIDATES);
        all.map(|it| it.instance.id)
            .filter(|&id| snapshot.definitions(id).count() == 1)
    };

    let mut strings = line.split('\'').skip(1).step_by(2);
    let name = strings.find(|it| !it.starts_with('/')).unwrap_or("");
    let name = name.trim_matches(['<', '>']);
    let is_namesake = |&id: &Id| has_string(snapshot, id, |text| text == name);

    match Reuse::of(entity_name) {
        Reuse::Any => nearest().next(),
        Reuse::PreferSameName => nearest().find(is_namesake).or_else(|| {
            nearest().find(|&id| !has_string(snapshot, id, |text| text.contains("document")))
        }),
        Reuse::SameName => nearest().find(is_namesake),
        Reuse::Never => None,
    }
}

fn has_string(snapshot: &Snapshot, id: Id, is_wanted: impl Fn(&str) -> bool) -> bool {
    let Some(parsed) = snapshot.db.parse(id) else {
        return false;
    };
    let mut strings = parsed.statement().descendants().filter_map(Value::string);
    strings.any(|text| is_wanted(&text))
}
