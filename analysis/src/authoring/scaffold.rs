//! Ready-made text: a whole file for each schema, and a part to add to a STEP file.
//!
//! In the templates, `#name` stands for an id and `<text>` for what the writer will want to change.

mod templates;

use part21_schema::{Builtin, EntityId};
use part21_syntax::{Edit, Id, Span};
use rustc_hash::FxHashMap;

use super::action::{Action, Certainty};
use super::plan::Plan;
use crate::layout::layouts::Layout;
use crate::model::summary::summarize;
use crate::snapshot::Snapshot;

/// How many of the nearest instances of an entity are tried before a new one is written.
const MAX_CANDIDATES: usize = 100;

/// The id of each `#name`.
type Ids<'a> = FxHashMap<&'a str, Id>;

/// Part 21 text with its ids filled in, and `<` and `>` around each placeholder.
pub(crate) struct Template(String);

impl Template {
    /// The plain text.
    pub fn text(&self) -> String {
        self.0.replace(['<', '>'], "")
    }

    /// The text as an editor's snippet. Placeholders with the same text are one tab stop.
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
            snippet.push_str(&format!("${{{number}:{piece}}}"));
        }
        snippet
    }
}

/// What a file's name says that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileType {
    /// Product data, as in `.stp`.
    Step,
    /// A building model, as in `.ifc`.
    Ifc,
    /// The name does not tell.
    Any,
}

impl FileType {
    /// The type of a file with this extension, which is in lower case and without its point.
    pub fn of_extension(extension: &str) -> FileType {
        match extension {
            "ifc" => FileType::Ifc,
            "stp" | "step" => FileType::Step,
            _ => FileType::Any,
        }
    }

    /// The schemas that such a file may have, likeliest first.
    fn schemas(self) -> Vec<Builtin> {
        use Builtin::*;
        const STEP: &[Builtin] = &[
            Ap242e3,
            Ap214,
            Ap203e2,
            Ap203e1,
            Pdm,
            Ap209,
            Ap239Arm,
            Ap239Mim,
            Ap242e2,
            Ap242e1,
            ProductCategorizationArm,
        ];
        const IFC: &[Builtin] = &[Ifc4, Ifc4x3, Ifc2x3];
        match self {
            FileType::Step => STEP.to_vec(),
            FileType::Ifc => IFC.to_vec(),
            FileType::Any => [STEP, IFC].concat(),
        }
    }
}

/// Whether the document has nothing in it, or just the one word that is being typed.
pub(crate) fn is_blank(snapshot: &Snapshot) -> bool {
    const LONGEST_WORD: u32 = 100;
    if snapshot.is_part21() || snapshot.buffer().len() >= LONGEST_WORD {
        return false;
    }
    let text = snapshot.buffer().text();
    let word = text.trim_matches(|it: char| it <= ' ' || it == '\u{FEFF}');
    word.bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}

/// The skeletons that can fill an empty file; none for any other file.
pub fn skeleton_actions(snapshot: &Snapshot, file_type: FileType) -> Vec<Action> {
    if !is_blank(snapshot) {
        return Vec::new();
    }
    let buffer = snapshot.buffer();

    let mut actions = Vec::new();
    for (builtin, template) in skeletons(file_type) {
        let text = template.text().replace('\n', buffer.line_ending());
        actions.push(Action::new(
            format!("Insert a skeleton for {}", builtin.title()),
            Certainty::Possible,
            vec![Edit::replace(Span::new(0, buffer.len()), text)],
        ));
    }
    actions
}

/// FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA, with nothing filled in but the schema.
pub(crate) fn header_entities(schema: &str, allows_utf8: bool) -> [String; 3] {
    let level = if allows_utf8 { "4;1" } else { "2;1" };
    [
        format!("FILE_DESCRIPTION((''),'{level}');"),
        "FILE_NAME('','',(''),(''),'','','');".to_owned(),
        format!("FILE_SCHEMA(('{schema}'));"),
    ]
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

/// Gives each line's instance an id. A line whose name is in `ids` already is left out.
fn numbered<'a>(
    lines: &[&'a str],
    ids: &mut Ids<'a>,
    mut free: impl Iterator<Item = Id>,
) -> Option<String> {
    let mut lines = lines.to_vec();
    lines.retain(|line| {
        names(line)
            .next()
            .is_none_or(|name| !ids.contains_key(name))
    });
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

/// A whole file for each schema that a file of this type may have, likeliest first.
pub(crate) fn skeletons(file_type: FileType) -> impl Iterator<Item = (Builtin, Template)> {
    let schemas = file_type.schemas().into_iter();
    schemas.filter_map(|builtin| Some((builtin, skeleton(builtin)?)))
}

fn skeleton(builtin: Builtin) -> Option<Template> {
    let (shared, own) = templates::of(builtin);
    let lines: Vec<&str> = shared.lines().chain([""]).chain(own.lines()).collect();
    let data = numbered(&lines, &mut FxHashMap::default(), (1..).map(Id))?;

    let schema = format!(
        "{}{}",
        builtin.schema_name(),
        templates::identifier(builtin)
    );
    let header = header_entities(&schema, false).join("\n");
    Some(Template(format!(
        "ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{}\nENDSEC;\nEND-ISO-10303-21;\n",
        data.trim()
    )))
}

/// A part with its version, definition and category, which uses the contexts and people that the
/// file has. The edits are those that it needs elsewhere.
pub(crate) fn part(snapshot: &Snapshot, offset: u32) -> Option<(Template, Vec<Edit>)> {
    let (shared, part) = templates::of(snapshot.db.dialect.known_schema()?.builtin?);
    if !part.starts_with("#product=") {
        return None;
    }

    let mut ids = Ids::default();
    let mut lines = lacking_lines(snapshot, offset, shared, part, &mut ids)?;
    lines.extend(part.lines());

    let category = category_to_join(snapshot);
    if let Some(category) = category {
        ids.insert("category", category);
    }
    let text = numbered(&lines, &mut ids, snapshot.free_ids())?;
    let product = *ids.get("product")?;

    let template = Template(text.replace("<P-1>", &format!("<P-{}>", product.0)));
    let edits = category.and_then(|category| list_in(snapshot, category, product));
    Some((template, edits.unwrap_or_default()))
}

/// The lines of `shared` that `part` needs and the file lacks. Those that it has go into `ids`.
fn lacking_lines<'a>(
    snapshot: &Snapshot,
    offset: u32,
    shared: &'a str,
    part: &'a str,
    ids: &mut Ids<'a>,
) -> Option<Vec<&'a str>> {
    let schema = &snapshot.layouts()?.schema;
    let mut needed: Vec<&str> = part.lines().flat_map(names).collect();
    let mut lacking = Vec::new();

    // Later lines refer to earlier ones, so one pass backwards finds all that is needed.
    for line in shared.lines().rev() {
        let Some(name) = names(line).next().filter(|name| needed.contains(name)) else {
            continue;
        };
        let entity = schema.entity_id(line.split(['=', '(']).nth(1)?)?;
        if let Some(id) = stand_in(snapshot, offset, entity, line) {
            ids.insert(name, id);
        } else {
            needed.extend(names(line));
            lacking.push(line);
        }
    }
    lacking.reverse();
    Some(lacking)
}

/// The instance nearest to `offset` that can take the place of a template's line.
fn stand_in(snapshot: &Snapshot, offset: u32, entity: EntityId, line: &str) -> Option<Id> {
    let fits = |layout: &Layout| layout.is_a(entity);
    let nearest = snapshot.db.nearest(offset, Some(&fits));
    let mut candidates = nearest.take(MAX_CANDIDATES).map(|it| it.instance.id);

    // A role or a category is the same only if it has the same name.
    let goes_by_name = line.contains("_ROLE(") || line.contains("_CATEGORY(");
    match line.split('\'').nth(1) {
        Some(name) if goes_by_name => candidates.find(|&id| {
            summarize(&snapshot.db, id).is_some_and(|it| it.name.as_deref() == Some(name))
        }),
        _ => candidates.next(),
    }
}

/// The PDM recommendations want one instance of each category, so a part joins the file's own.
fn category_to_join(snapshot: &Snapshot) -> Option<Id> {
    let vocabulary = snapshot.vocabulary();
    if !vocabulary.follows_pdm {
        return None;
    }

    let name = if vocabulary.is_closed() {
        "detail"
    } else {
        "part"
    };
    let mut categories = snapshot.category_graph().categories.iter();
    Some(categories.find(|category| category.name() == name)?.id)
}

fn list_in(snapshot: &Snapshot, category: Id, product: Id) -> Option<Vec<Edit>> {
    let mut plan = Plan::after(snapshot, category)?;
    plan.add(category, product);
    plan.finish()
}
