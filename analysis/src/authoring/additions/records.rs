//! What is on record about a product: its documents, its owner, its date and its approvals.

use super::draft::unused_number;
use super::recipes::Family;
use super::{Draft, Subject};
use crate::authoring::place::Place;

/// How many of the nearest documents a new one's number is compared with.
const MAX_DOCUMENTS: usize = 200;

const DOCUMENT_REFERENCES: &[&str] = &["DOCUMENT_REFERENCE", "DOCUMENT_ASSIGNMENT"];

const PARTY_ASSIGNMENTS: &[&str] = &[
    "ORGANIZATION_ASSIGNMENT",
    "PERSON_AND_ORGANIZATION_ASSIGNMENT",
    "ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT",
];

const DATE_ASSIGNMENTS: &[&str] = &[
    "DATE_ASSIGNMENT",
    "DATE_AND_TIME_ASSIGNMENT",
    "DATE_OR_DATE_TIME_ASSIGNMENT",
];

/// A new document about the subject's definition.
pub(super) fn document<'a>(subject: &Subject<'a>) -> Option<Draft<'a>> {
    let mut draft = Draft::new(subject, "a document")?;
    draft.write(Place::Last(DOCUMENT_REFERENCES), subject.recipes.document)?;

    let document = draft.id("document")?;
    if subject.recipes.family == Family::Applied {
        draft.plan.classify(document, "document")?;
    }

    let products = &subject.snapshot.category_graph().products;
    let others = subject.nearest("DOCUMENT", MAX_DOCUMENTS);
    let numbers: Vec<String> = others.iter().filter_map(|it| it.text("id")).collect();
    let number = unused_number("D-", document, |number| {
        numbers.iter().any(|it| it == number) || products.iter().any(|it| &*it.label == number)
    });
    draft.suggest("D-1", &number);
    Some(draft)
}

/// The owner of a product that has none.
pub(super) fn owner<'a>(subject: &Subject<'a>) -> Option<Draft<'a>> {
    let has_owner = match subject.recipes.family {
        // Its rules allow a product one assignment, whatever the role.
        Family::ConfigControl => !subject.users(subject.product, PARTY_ASSIGNMENTS).is_empty(),
        _ => subject.has_role(subject.product, PARTY_ASSIGNMENTS, "owner"),
    };
    if has_owner {
        return None;
    }

    let mut draft = Draft::new(subject, "an owner")?;
    draft.write(Place::Last(PARTY_ASSIGNMENTS), subject.recipes.owner)?;

    // Whoever is taken from the file is named, so that nobody is made an owner unseen.
    let party = draft.id("member").or(draft.id("company"))?;
    if let Some(label) = subject.snapshot.label(party)
        && let Some(name) = label.detail()
    {
        draft.what = format!("{name} as owner");
    }
    Some(draft)
}

/// The creation date of a definition that has none, or of a version without a definition.
pub(super) fn date<'a>(subject: &Subject<'a>) -> Option<Draft<'a>> {
    let item = match subject.recipes.family {
        Family::ConfigControl => subject.definition?,
        _ => subject.definition.or(subject.version)?,
    };
    let has_date = match subject.recipes.family {
        Family::ConfigControl => !subject.users(item, DATE_ASSIGNMENTS).is_empty(),
        _ => subject.has_role(item, DATE_ASSIGNMENTS, "creat"),
    };
    if has_date {
        return None;
    }

    let mut draft = Draft::new(subject, "a creation date to fill in")?;
    draft.ids.insert("item", item);
    draft.write(Place::Last(DATE_ASSIGNMENTS), subject.recipes.date)?;
    Some(draft)
}

/// An approval of the version. AP203 edition 1 wants just one for it, and one for the definition.
pub(super) fn approval<'a>(subject: &Subject<'a>) -> Option<Draft<'a>> {
    let item = match subject.recipes.family {
        Family::ConfigControl => [subject.version, subject.definition]
            .into_iter()
            .flatten()
            .find(|&id| subject.users(id, &["APPROVAL_ASSIGNMENT"]).is_empty())?,
        _ => subject.version?,
    };

    let mut draft = Draft::new(subject, "an approval")?;
    draft.ids.insert("item", item);
    draft.write(
        Place::Last(&["APPROVAL_ASSIGNMENT"]),
        subject.recipes.approval,
    )?;
    Some(draft)
}
