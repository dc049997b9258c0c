//! Ready-made text: a whole file for each schema, and a part to add to a STEP file.
//!
//! In the templates, `#name` stands for an id and `<text>` for what the writer will want to change.

mod templates;

use part21_schema::Builtin;
use part21_syntax::{Edit, Id, Span};
use rustc_hash::FxHashMap;

use super::action::{Action, Certainty};
use super::plan::Plan;
use crate::model::summary::summarize;
use crate::snapshot::Snapshot;

pub(crate) struct Template(String);

impl Template {
    pub fn text(&self) -> String {
        self.0.replace(['<', '>'], "")
    }

    /// Placeholders with the same text are one tab stop.
    pub fn snippet(&self) -> String {
        let escaped = self.0.replace('$', "\\$");
        let mut stops: Vec<&str> = Vec::new();
        let mut snippet = String::new();
        for (index, piece) in escaped.split(['<', '>']).enumerate() {
            if index % 2 == 0 {
                snippet.push_str(piece);
                continue;
            }
            stops.extend(Some(piece).filter(|piece| !stops.contains(piece)));
            let stop = stops.iter().position(|known| *known == piece).unwrap_or(0) + 1;
            snippet.push_str(&format!("${{{stop}:{piece}}}"));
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
    /// `extension` is in lower case, without its point.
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
    line.split('#').skip(1).map(|rest| {
        &rest[..rest
            .bytes()
            .take_while(|byte| byte.is_ascii_lowercase() || *byte == b'_')
            .count()]
    })
}

/// Gives each line's instance an id, unless `ids` has one for it already: then the line is left out.
fn numbered<'a>(
    lines: &[&'a str],
    ids: &mut FxHashMap<&'a str, Id>,
    mut free: impl Iterator<Item = Id>,
) -> Option<String> {
    let lines: Vec<&str> = lines
        .iter()
        .copied()
        .filter(|line| {
            names(line)
                .next()
                .is_none_or(|name| !ids.contains_key(name))
        })
        .collect();
    for name in lines.iter().filter_map(|line| names(line).next()) {
        ids.insert(name, free.next()?);
    }
    let fill = |line: &&str| {
        let mut pieces = line.split('#');
        let start = pieces.next()?.to_owned();
        pieces
            .zip(names(line))
            .try_fold(start, |text, (piece, name)| {
                Some(format!("{text}{}{}", ids.get(name)?, &piece[name.len()..]))
            })
    };
    Some(
        lines
            .iter()
            .map(fill)
            .collect::<Option<Vec<_>>>()?
            .join("\n"),
    )
}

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

/// A part with its version, definition and category, which uses the contexts and people that the file has.
/// The edits are those that it needs elsewhere.
pub(crate) fn part(snapshot: &Snapshot, offset: u32) -> Option<(Template, Vec<Edit>)> {
    let (layouts, builtin) = (
        snapshot.layouts()?,
        snapshot.db.dialect.known_schema()?.builtin?,
    );
    let (shared, part) = templates::of(builtin);
    if !part.starts_with("#product=") {
        return None;
    }
    let mut ids = FxHashMap::default();
    let mut needed: Vec<&str> = part.lines().flat_map(names).collect();
    let mut lines: Vec<&str> = Vec::new();
    // Later lines refer to earlier ones, so one pass backwards finds all that is needed.
    for line in shared.lines().rev() {
        let Some(name) = names(line).next().filter(|name| needed.contains(name)) else {
            continue;
        };
        let entity = line
            .split(['=', '('])
            .nth(1)
            .and_then(|entity| layouts.schema.entity_id(entity))?;
        // A role or category is the same only if it reads the same.
        let is_reusable = |id: Id| {
            let wanted = line
                .split('\'')
                .nth(1)
                .filter(|_| line.contains("_ROLE(") || line.contains("_CATEGORY("));
            wanted.is_none_or(|wanted| {
                summarize(&snapshot.db, id)
                    .is_some_and(|summary| summary.name.as_deref() == Some(wanted))
            })
        };
        let mut existing = snapshot
            .db
            .nearest(offset, Some(&|layout| layout.is_a(entity)))
            .take(100)
            .map(|located| located.instance.id);
        match existing.find(|&id| is_reusable(id)) {
            Some(id) => ids.extend([(name, id)]),
            None => {
                needed.extend(names(line));
                lines.insert(0, line);
            }
        }
    }
    lines.extend(part.lines());
    // The PDM recommendations want one instance of each category, so the part joins the one that the file has.
    let name = if snapshot.vocabulary().is_closed() {
        "detail"
    } else {
        "part"
    };
    let mut named = snapshot
        .category_graph()
        .categories
        .iter()
        .filter(|category| category.name() == name);
    let joined = named
        .next()
        .map(|category| category.id)
        .filter(|_| snapshot.vocabulary().follows_pdm);
    ids.extend(joined.map(|id| ("category", id)));
    let text = numbered(&lines, &mut ids, snapshot.free_ids())?;
    let product = *ids.get("product")?;
    let edits = joined.and_then(|category| {
        let mut plan = Plan::after(snapshot, category)?;
        plan.add(category, product);
        plan.finish()
    });
    Some((
        Template(text.replace("<P-1>", &format!("<P-{}>", product.0))),
        edits.unwrap_or_default(),
    ))
}
