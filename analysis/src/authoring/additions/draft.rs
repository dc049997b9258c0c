//! The instances of one addition, and the changes that they bring to the rest of the file.

use part21_syntax::{Edit, Id};

use super::Subject;
use crate::authoring::action::{Action, Certainty};
use crate::authoring::place::Place;
use crate::authoring::plan::Plan;
use crate::authoring::scaffold;
use crate::authoring::template::{Ids, Template, fill};

/// One addition to one product. Where a step returns `None`, the draft must be dropped.
pub(crate) struct Draft<'a> {
    /// What is added, as in `a document`.
    pub(super) what: String,
    /// Which product it is, if it is a component.
    pub component: Option<String>,
    /// Holds the changes to categories and to existing instances.
    pub(super) plan: Plan<'a>,
    /// The instance that each name in the recipes stands for.
    pub(super) ids: Ids<'static>,
    /// The lines that recipes share, which are written only if the file lacks their like.
    shared: Vec<&'static str>,
    offset: u32,
    paragraphs: Vec<(Place, Template)>,
}

impl<'a> Draft<'a> {
    /// Recipes know the subject as `#subject`, `#subject_version` and `#subject_definition`.
    pub(super) fn new(subject: &Subject<'a>, what: impl Into<String>) -> Option<Draft<'a>> {
        let mut ids = Ids::default();
        ids.insert("subject", subject.product);
        if let Some(version) = subject.version {
            ids.insert("subject_version", version);
        }
        if let Some(definition) = subject.definition {
            ids.insert("subject_definition", definition);
        }

        let of_schema = scaffold::templates::of(subject.builtin).0.lines();
        Some(Draft {
            what: what.into(),
            component: None,
            plan: Plan::after(subject.snapshot, subject.product)?,
            ids,
            shared: of_schema.chain(subject.recipes.shared.lines()).collect(),
            offset: subject.offset,
            paragraphs: Vec::new(),
        })
    }

    /// The instance that a recipe has written or used under this name.
    pub(super) fn id(&self, name: &str) -> Option<Id> {
        self.ids.get(name).copied()
    }

    /// Writes the lines of a recipe, after those that they need and the file lacks.
    pub(super) fn write(&mut self, place: Place, recipe: &'static str) -> Option<()> {
        let (snapshot, author) = (self.plan.snapshot, &mut self.plan.author);
        let free = std::iter::from_fn(|| author.free_id());
        let template = fill(
            snapshot,
            self.offset,
            &self.shared,
            recipe,
            &mut self.ids,
            free,
        )?;

        let template = template.spaced(author.equals, author.separator);
        self.paragraphs.push((place, template));
        Some(())
    }

    /// Gives the placeholders that read `old` the text `new`.
    pub(super) fn suggest(&mut self, old: &str, new: &str) {
        for (_, template) in &mut self.paragraphs {
            template.suggest(old, new);
        }
    }

    /// `Add a document`
    pub fn title(&self) -> String {
        format!("Add {}", self.what)
    }

    /// An action that writes each instance beside its kind.
    pub fn into_action(mut self) -> Option<Action> {
        for (place, template) in &self.paragraphs {
            self.plan.author.write_lines(*place, template.text());
        }
        let title = self.title();
        Some(Action::new(title, Certainty::Possible, self.plan.finish()?))
    }

    /// The instances as one text for the cursor, and the edits that they need elsewhere.
    pub fn into_snippet(self) -> Option<(Template, Vec<Edit>)> {
        let templates = self.paragraphs.into_iter().map(|(_, template)| template);
        Some((Template::join(templates), self.plan.into_edits()?))
    }
}

/// `prefix` with the first number from that of `id` on that gives a text which is not taken.
pub(super) fn unused_number(prefix: &str, id: Id, is_taken: impl Fn(&str) -> bool) -> String {
    let mut number = u128::from(id.0);
    while is_taken(&format!("{prefix}{number}")) {
        number += 1;
    }
    format!("{prefix}{number}")
}
