//! Giving an instance a class or an identifier, as PLCS does: by assignments.

pub(crate) mod defaults;
pub(crate) mod writer;

use part21_syntax::{Edit, Id};

use self::defaults::{identifier_class, organizations};
use self::writer::{Assigner, Text};
use super::action::{Action, Certainty};
use super::refusal::Refusal;
use super::template::Template;
use crate::base::wording::{is_filler, quoted, with_article};
use crate::db::reference_data::Assigned;
use crate::dialect::classes::{Purpose, known_classes};
use crate::model::label::entity_name;
use crate::model::reference_data::external_classes;
use crate::snapshot::Snapshot;

/// How many classes a menu offers by name.
const MAX_CLASSES_IN_MENU: usize = 8;

/// How many of the file's products are looked at for the classes that it uses for them.
const MAX_PRODUCTS_READ: usize = 200;

/// Something to assign, in a file of AP239.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assignment {
    /// An external class.
    Class {
        /// What is classified.
        items: Vec<Id>,
        /// Its name.
        class: String,
        /// The address of its library, if that is not the one that the class is known from.
        library: Option<String>,
    },
    /// An identifier or a name.
    Identifier {
        /// What is identified.
        item: Id,
        /// The identifier itself.
        identifier: String,
        /// The name of its class, such as `Part_type_code`.
        class: String,
        /// The address of that class's library, as for a class.
        library: Option<String>,
        /// The name of the organization that gave it out, which is added if the file lacks it.
        owner: Option<String>,
    },
}

/// What can be assigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assignable {
    /// An external class.
    Class,
    /// An identifier or a name.
    Identifier,
}

impl Assignable {
    /// In the order of a menu.
    pub const ALL: [Assignable; 2] = [Assignable::Class, Assignable::Identifier];

    /// What a menu calls the action that assigns one.
    pub fn title(self) -> &'static str {
        match self {
            Assignable::Class => "Classify by external class…",
            Assignable::Identifier => "Add identifier…",
        }
    }

    /// What is typed to get its snippet.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Assignable::Class => "class",
            Assignable::Identifier => "identifier",
        }
    }

    /// Whether the file is one of AP239, and its schema lets the instance have one.
    pub fn suits(self, snapshot: &Snapshot, item: Id) -> bool {
        let select = match self {
            Assignable::Class => "CLASSIFICATION_ITEM",
            Assignable::Identifier => "IDENTIFICATION_ITEM",
        };
        let trusted = snapshot
            .instance(item)
            .filter(|it| it.instance.is_trusted());
        let layout = trusted.and_then(|it| snapshot.layout(it.instance));

        match snapshot.layouts().zip(layout) {
            Some((layouts, layout)) if snapshot.vocabulary().takes_reference_data() => {
                layouts.is_in_select(layout, select)
            }
            _ => false,
        }
    }

    /// One for these items, with words for the user to replace.
    fn with_blanks<'a>(
        self,
        snapshot: &'a Snapshot,
        items: &[Id],
        blank: fn(&str) -> Text,
    ) -> Option<Assigner<'a>> {
        let &first = items.first()?;
        if !items.iter().all(|&item| self.suits(snapshot, item)) {
            return None;
        }

        let mut assigner = Assigner::after(snapshot, first)?;
        match self {
            Assignable::Class => assigner.classify(items, &blank("New_class"), None)?,
            Assignable::Identifier if items.len() > 1 => return None,
            Assignable::Identifier => assigner.identify_with_blanks(first, blank)?,
        }
        Some(assigner)
    }

    /// The same for one item, as text for the cursor.
    pub(crate) fn snippet(self, snapshot: &Snapshot, item: Id) -> Option<Template> {
        let assigner = self.with_blanks(snapshot, &[item], Text::placeholder)?;
        Some(Template(assigner.plan.author.into_text()))
    }
}

impl Assigner<'_> {
    /// An identifier of the usual class for the item, which the file's first organization owns.
    pub fn identify_with_blanks(&mut self, item: Id, blank: fn(&str) -> Text) -> Option<()> {
        let snapshot = self.plan.snapshot;
        let class = Text::new(identifier_class(snapshot, item, Assigned::Identifier));
        let identification = self.identify(item, &blank("ID-1"), &class, None)?;
        if snapshot.db.reference_data.is_organization(item) {
            return Some(());
        }

        let owner = match organizations(snapshot).next() {
            Some((id, _)) => id,
            None => self.new_organization(&blank("company"))?,
        };
        self.give_owner(identification, owner)
    }
}

/// The classes that products are known to have, by name; and a class and an identifier to fill in.
pub(crate) fn actions(snapshot: &Snapshot, items: &[Id]) -> Vec<Action> {
    if items.is_empty() || !snapshot.vocabulary().takes_reference_data() {
        return Vec::new();
    }
    let mut actions = Vec::new();

    let graph = snapshot.category_graph();
    if items.iter().all(|&item| graph.product(item).is_some()) {
        for (class, library) in product_classes(snapshot)
            .into_iter()
            .take(MAX_CLASSES_IN_MENU)
        {
            let assignment = Assignment::Class {
                items: items.to_vec(),
                class: class.to_owned(),
                library: library.map(str::to_owned),
            };
            if let Some(edits) = draft(snapshot, &assignment)
                .ok()
                .filter(|it| !it.is_empty())
            {
                let title = format!("Classify by external class {}", quoted(class));
                actions.push(Action::new(title, Certainty::Possible, edits));
            }
        }
    }

    for assignable in Assignable::ALL {
        let assigner = assignable.with_blanks(snapshot, items, Text::new);
        if let Some(edits) = assigner.and_then(|it| it.plan.finish()) {
            actions.push(Action::new(assignable.title(), Certainty::Possible, edits));
        }
    }
    actions
}

/// The classes of the file's first products and then the agreed ones, each with its library.
fn product_classes(snapshot: &Snapshot) -> Vec<(&str, Option<&str>)> {
    let products = snapshot
        .category_graph()
        .products
        .iter()
        .take(MAX_PRODUCTS_READ);
    let used = products.flat_map(|product| external_classes(&snapshot.db, product.id));
    let agreed = known_classes(snapshot.config()).filter(|it| it.purpose == Purpose::Any);

    let mut classes = Vec::new();
    let used = used.map(|it| (it.name, it.library));
    for class in used.chain(agreed.map(|it| (it.name, Some(it.library)))) {
        if !classes.contains(&class) {
            classes.push(class);
        }
    }
    classes
}

/// The edits of an assignment; none if the file has it already.
pub(crate) fn draft(snapshot: &Snapshot, assignment: &Assignment) -> Result<Vec<Edit>, Refusal> {
    let assigner = match assignment {
        Assignment::Class {
            items,
            class,
            library,
        } => {
            check(snapshot, Assignable::Class, items, &[class])?;
            write_class(snapshot, items, class, library.as_deref())
        }
        Assignment::Identifier {
            item,
            identifier,
            class,
            library,
            owner,
        } => {
            check(
                snapshot,
                Assignable::Identifier,
                &[*item],
                &[identifier, class],
            )?;
            let mut own = snapshot.identifiers(*item);
            if own.any(|it| {
                it.text == *identifier && it.class.as_ref() == Some(class) && it.owner == *owner
            }) {
                return Ok(Vec::new());
            }
            write_identifier(
                snapshot,
                *item,
                identifier,
                (class, library.as_deref()),
                owner.as_deref(),
            )
        }
    };
    assigner.ok_or_else(Refusal::unwritable)?.plan.write()
}

fn check(
    snapshot: &Snapshot,
    what: Assignable,
    items: &[Id],
    texts: &[&String],
) -> Result<(), Refusal> {
    if !snapshot.vocabulary().takes_reference_data() {
        return Err(Refusal::new(
            "only files of PLCS (AP239) are given classes and identifiers",
        ));
    }
    if texts.iter().any(|text| is_filler(text)) {
        return Err(Refusal::new(
            "neither an identifier nor the name of a class can be empty, or a marker",
        ));
    }

    let Some(&item) = items.iter().find(|&&item| !what.suits(snapshot, item)) else {
        return Ok(());
    };
    Err(Refusal::new(match entity_name(&snapshot.db, item) {
        Some(entity) => format!(
            "{item} is {}, which cannot have {}",
            with_article(&entity),
            with_article(what.word())
        ),
        None => format!("{item} is not defined"),
    }))
}

fn write_class<'a>(
    snapshot: &'a Snapshot,
    items: &[Id],
    class: &str,
    library: Option<&str>,
) -> Option<Assigner<'a>> {
    let mut assigner = Assigner::after(snapshot, *items.first()?)?;
    assigner.classify(items, &Text::new(class), library)?;
    Some(assigner)
}

fn write_identifier<'a>(
    snapshot: &'a Snapshot,
    item: Id,
    identifier: &str,
    (class, library): (&str, Option<&str>),
    owner: Option<&str>,
) -> Option<Assigner<'a>> {
    let mut assigner = Assigner::after(snapshot, item)?;
    let identification =
        assigner.identify(item, &Text::new(identifier), &Text::new(class), library)?;

    if let Some(name) = owner.filter(|name| !is_filler(name)) {
        let owner = match organizations(snapshot).find(|(_, known)| known == name) {
            Some((id, _)) => id,
            None => assigner.new_organization(&Text::new(name))?,
        };
        assigner.give_owner(identification, owner)?;
    }
    Some(assigner)
}
