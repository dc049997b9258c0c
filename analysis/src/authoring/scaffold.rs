//! Ready-made text: a whole file for each schema, and a part to add to a STEP file.

pub(super) mod templates;

use part21_schema::{Builtin, Published};
use part21_syntax::{Edit, Id, Span};

use super::action::{Action, Certainty};
use super::additions::shape::{ATTACHMENT, PROPERTY};
use super::plan::Plan;
use super::template::{Ids, Template, fill, numbered};
use crate::snapshot::Snapshot;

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
    fn schemas(self) -> Vec<Published> {
        use Builtin::*;
        const STEP: &[Published] = &[
            Published::Builtin(Ap242e3),
            Published::Builtin(Ap214),
            Published::Builtin(Ap203e2),
            Published::Builtin(Ap203e1),
            Published::Builtin(Pdm),
            Published::Builtin(Ap209),
            Published::Builtin(Ap239Arm),
            Published::Builtin(Ap239Mim),
            Published::Ap242e4,
            Published::Builtin(Ap242e2),
            Published::Builtin(Ap242e1),
            Published::Builtin(ProductCategorizationArm),
        ];
        let ifc = [Ifc4, Ifc4x3, Ifc2x3].map(Published::from);
        match self {
            FileType::Step => STEP.to_vec(),
            FileType::Ifc => ifc.to_vec(),
            FileType::Any => [STEP, &ifc].concat(),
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
    for (schema, template) in skeletons(file_type) {
        let text = template.text().replace('\n', buffer.line_ending());
        actions.push(Action::new(
            format!("Insert a skeleton for {}", schema.title()),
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

/// A whole file for each schema that a file of this type may have, likeliest first.
pub(crate) fn skeletons(file_type: FileType) -> impl Iterator<Item = (Published, Template)> {
    let schemas = file_type.schemas().into_iter();
    schemas.filter_map(|schema| Some((schema, skeleton(schema)?)))
}

/// What FILE_SCHEMA says of a file in this edition.
pub(crate) fn name_with_edition(schema: Published) -> String {
    format!("{}{}", schema.schema_name(), templates::identifier(schema))
}

fn skeleton(schema: Published) -> Option<Template> {
    let (shared, own) = templates::of_edition(schema)?;
    let shared = shared.lines().map(|line| line.trim_start_matches('+'));
    let lines: Vec<&str> = shared.chain([""]).chain(own.lines()).collect();
    let data = numbered(&lines, &mut Ids::default(), (1..).map(Id))?;

    let header = header_entities(&name_with_edition(schema), false).join("\n");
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
    let category = category_to_join(snapshot);
    if let Some(category) = category {
        ids.insert("category", category);
    }
    let shared: Vec<&str> = shared.lines().collect();
    let mut template = fill(
        snapshot,
        offset,
        &shared,
        part,
        &mut ids,
        snapshot.free_ids(),
    )?;
    let product = *ids.get("product")?;

    template.suggest("P-1", &format!("P-{}", product.0));
    let edits = category.and_then(|category| list_in(snapshot, category, product));
    Some((template, edits.unwrap_or_default()))
}

/// A part that has this shape, with contexts and people of its own. Its ids are the `free` ones.
pub(crate) fn part_with_shape(
    schema: Published,
    shape: Id,
    free: impl Iterator<Item = Id>,
) -> Option<String> {
    let (shared, part) = templates::of_edition(schema)?;
    let lines = shared.lines().chain(part.lines());
    let lines: Vec<&str> = lines.chain([PROPERTY, ATTACHMENT]).collect();

    let mut ids = Ids::from_iter([("shape", shape)]);
    let mut template = Template(numbered(&lines, &mut ids, free)?);

    // The file may have an earlier such part, and these two must be unique.
    let product = ids.get("product")?.0;
    template.suggest("P-1", &format!("P-{product}"));
    template.suggest("user", &format!("user-{product}"));
    Some(template.text())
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
