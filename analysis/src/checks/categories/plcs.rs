//! The PLCS conventions that take several instances to break.

use part21_syntax::{Id, Slot, Span};

use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::wording::{quoted, with_article};
use crate::db::Db;
use crate::facts::categories::Content;
use crate::facts::reference_data::{Ignored, ReferenceFact};
use crate::model::categories::{Graph, Product};
use crate::model::label::entity_name;

pub(super) fn check(db: &Db, graph: &Graph, findings: &mut Vec<(Slot, Finding)>) {
    for product in graph.products.iter().filter(|product| product.is_sure) {
        findings.extend(wrong_kind(db, graph, product).map(|it| (product.slot, it)));
    }

    for placed in db.document.blocks() {
        for fact in &placed.facts().categories {
            let (Some(id), Content::Reference(content)) = (fact.id, &fact.content) else {
                continue;
            };
            if !db.reference_data.is_doubted(id)
                && let Some(finding) = missing(db, id, fact.head, content)
            {
                findings.push((placed.slot, finding.inside(Some(id))));
            }
        }
    }
}

fn wrong_kind(db: &Db, graph: &Graph, product: &Product) -> Option<Finding> {
    let own = product.categories.iter().map(|&it| &graph.categories[it]);
    let wrong: Vec<_> = own
        .filter(|category| product.is_of_kind(db, category.name()) == Some(false))
        .collect();
    let first = wrong.first()?;

    let message = format!(
        "{} is {}, but is in {}, which in PLCS is for another kind of product",
        product.mention(),
        with_article(&entity_name(db, product.id)?),
        first.mention()
    );
    let note = format!("{} lists {}", quoted(first.name()), product.id);
    let finding = Finding::new(Code::PlcsCategoryKind, product.head, message)
        .inside(Some(product.id))
        .related_to(Target::Instance(first.id), note);
    Some(finding.with_clues(None, wrong.iter().map(|it| it.id)))
}

/// The assignment that an instance calls for and lacks.
fn missing(db: &Db, id: Id, head: Span, fact: &ReferenceFact) -> Option<Finding> {
    let data = &db.reference_data;
    match *fact {
        ReferenceFact::Ignored {
            attribute: Ignored::Id,
            span,
        } if data.identifications_of(id).next().is_none() => {
            let message = format!(
                "this {} has no id: '/IGNORE' says that an Identification_assignment gives it, \
                 but there is none",
                entity_name(db, id)?
            );
            Some(Finding::new(Code::PlcsIdMissing, span, message))
        }
        ReferenceFact::Ignored {
            attribute: Ignored::Role,
            span,
        } if !data.is_classified(id) => {
            let message = "this assignment has no role: '/IGNORE' says that a \
                Classification_assignment gives it, but there is none";
            Some(Finding::new(Code::PlcsRoleMissing, span, message))
        }
        ReferenceFact::Identification {
            ref identification,
            ref items,
        } if data.owner_of(id).is_none() && needs_owner(db, items) => {
            let message = format!(
                "nothing says which organization gave out {}; in PLCS an identifier means \
                 something only together with its owner",
                quoted(&identification.text)
            );
            Some(Finding::new(Code::PlcsIdOwnerMissing, head, message))
        }
        _ => None,
    }
}

/// An organization's own identifier needs none, or the chain of owners would have no end.
fn needs_owner(db: &Db, items: &[Id]) -> bool {
    items
        .iter()
        .any(|&item| !db.reference_data.is_organization(item))
}
