//! Puts a new part, or one of the file's products, into an assembly.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use super::draft::unused_number;
use super::placement::{self, Shape};
use super::recipes::{self, Family};
use super::{Draft, Subject};
use crate::authoring::place::Place;
use crate::authoring::scaffold;
use crate::layout::layouts::Layout;
use crate::layout::structure::StructureRole;
use crate::model::structure::Structure;

/// How many of the nearest definitions are considered as components.
const MAX_CANDIDATES: usize = 60;

/// How many components the search for cycles visits in all. What is left unproven is not offered.
const MAX_VISITS: usize = 50_000;

/// How many usages, the nearest and those of the assembly itself, a new one's id is compared with.
const MAX_USAGES: usize = 200;

const USAGES: Place = Place::Last(&[
    "ASSEMBLY_COMPONENT_USAGE",
    "ASSEMBLY_COMPONENT_RELATIONSHIP",
    "PRODUCT",
]);

/// The product that gets a component, with what all the choices need to know of it.
struct Assembly<'a, 'b> {
    subject: &'b Subject<'a>,
    structure: &'a Structure,
    item: usize,
    shape: Option<Shape>,
    usage_ids: FxHashSet<String>,
}

/// A new part first, and then up to `max` of the nearest products.
pub(super) fn drafts<'a>(subject: &Subject<'a>, max: usize) -> Vec<Draft<'a>> {
    let Some(assembly) = Assembly::new(subject) else {
        return Vec::new();
    };

    let mut drafts = Vec::from_iter(assembly.with_new_part());
    let mut labels = Vec::new();
    for child in assembly.candidates(max) {
        let mut label = child.label();
        if labels.contains(&label) {
            label = format!("{label} at {}", child.definition.unwrap_or(child.product));
        }
        drafts.extend(assembly.with(&child, &label));
        labels.push(label);
    }
    drafts
}

/// Whether a product can be in an assembly, or be one.
fn is_physical(subject: &Subject<'_>) -> bool {
    if subject.recipes.family != Family::Plcs {
        return !subject.is_in("document");
    }
    let product = subject.snapshot.category_graph().product(subject.product);
    product.is_some_and(|product| product.is_part)
}

impl<'a, 'b> Assembly<'a, 'b> {
    fn new(subject: &'b Subject<'a>) -> Option<Self> {
        if !is_physical(subject) {
            return None;
        }
        let structure = subject.snapshot.product_tree().structure;
        let item = structure.item(subject.definition?)?;

        let components = structure.items[item].components.iter();
        let own = components.flat_map(|it| &it.usages).rev().take(MAX_USAGES);
        let mut usages = subject.nearest("ASSEMBLY_COMPONENT_USAGE", MAX_USAGES);
        usages.extend(own.filter_map(|usage| subject.snapshot.db.parse(usage.id)));

        Some(Assembly {
            subject,
            structure,
            item,
            shape: Shape::of(subject),
            usage_ids: usages.iter().filter_map(|it| it.text("id")).collect(),
        })
    }

    /// The nearest products that do not hold the assembly, in any of its versions.
    fn candidates(&self, max: usize) -> Vec<Subject<'a>> {
        let snapshot = self.subject.snapshot;
        let is_definition = |layout: &Layout| {
            matches!(
                layout.structure_role,
                Some(StructureRole::Definition { .. })
            )
        };
        let nearest = snapshot
            .db
            .nearest(self.subject.offset, Some(&is_definition));

        let mut visits_left = MAX_VISITS;
        let mut candidates = Vec::new();
        for located in nearest.take(MAX_CANDIDATES) {
            if candidates.len() == max {
                break;
            }
            let id = located.instance.id;
            if let Some(child) = Subject::of(snapshot, id)
                && child.definition == Some(id)
                && is_physical(&child)
                && self.is_held_by(id, &mut visits_left) == Some(false)
            {
                candidates.push(child);
            }
        }
        candidates
    }

    /// Whether the assembly's product is that of `definition`, or in it at any depth.
    fn is_held_by(&self, definition: Id, visits_left: &mut usize) -> Option<bool> {
        let mut pending = vec![self.structure.item(definition)?];
        let mut seen = FxHashSet::default();

        while let Some(index) = pending.pop() {
            let item = &self.structure.items[index];
            if item.product == self.subject.product {
                return Some(true);
            }
            for component in &item.components {
                *visits_left = visits_left.checked_sub(1)?;
                if seen.insert(component.item) {
                    pending.push(component.item);
                }
            }
        }
        Some(false)
    }

    fn with_new_part(&self) -> Option<Draft<'a>> {
        let subject = self.subject;
        let mut draft = Draft::new(subject, "a new part as a component")?;
        draft.component = Some("a new part".to_owned());

        // The plan writes the category, so that the part joins the file's own.
        draft.ids.insert("category", subject.product);
        let (_, part) = scaffold::templates::of(subject.builtin);
        draft.write(Place::Last(&["PRODUCT"]), part)?;

        let product = draft.id("product")?;
        draft
            .plan
            .classify(product, draft.plan.default_name(product))?;

        let products = &subject.snapshot.category_graph().products;
        let number = unused_number("P-", product, |number| {
            products.iter().any(|it| &*it.label == number)
        });
        draft.suggest("P-1", &number);

        self.write_usage(&mut draft)?;
        Some(draft)
    }

    fn with(&self, child: &Subject<'a>, label: &str) -> Option<Draft<'a>> {
        let definition = child.definition?;
        let child_item = self.structure.item(definition)?;
        let mut components = self.structure.items[self.item].components.iter();
        let what = if components.any(|it| it.item == child_item) {
            format!("another {label} as a component")
        } else {
            format!("{label} as a component")
        };

        let mut draft = Draft::new(self.subject, what)?;
        draft.component = Some(label.to_owned());
        draft.ids.insert("definition", definition);
        self.write_usage(&mut draft)?;

        if let (Some(parent), Some(child)) = (&self.shape, Shape::of(child)) {
            placement::write(&mut draft, USAGES, parent, &child)?;
        }
        Some(draft)
    }

    /// Puts the draft's `#definition` into the assembly.
    fn write_usage(&self, draft: &mut Draft<'a>) -> Option<()> {
        let subject = self.subject;
        draft.write(USAGES, subject.recipes.usage)?;
        let id = unused_number("U-", draft.id("usage")?, |id| self.usage_ids.contains(id));
        draft.suggest("U-1", &id);

        if subject.recipes.family == Family::ConfigControl {
            self.write_security(draft)?;
        }
        if subject.is_in("detail") && draft.plan.vocabulary.advises_on_structure() {
            draft.plan.classify(subject.product, "assembly")?;
        }
        Some(())
    }

    /// A usage is as secret as its assembly. If that has no classification, it gets its own.
    fn write_security(&self, draft: &mut Draft<'a>) -> Option<()> {
        match self.security().or(draft.id("security")) {
            Some(security) => {
                draft.ids.insert("usage_security", security);
            }
            None => draft.write(USAGES, recipes::USAGE_SECURITY)?,
        }
        draft.write(USAGES, recipes::USAGE_CLASSIFIED)
    }

    fn security(&self) -> Option<Id> {
        let db = &self.subject.snapshot.db;
        let entities = ["SECURITY_CLASSIFICATION_ASSIGNMENT"];
        let assignment = *self
            .subject
            .users(self.subject.version?, &entities)
            .first()?;

        let mut assigned = db.targets(assignment, "assigned_security_classification");
        assigned.find(|&id| {
            db.instance(id)
                .is_some_and(|it| db.is_a(it.instance, "SECURITY_CLASSIFICATION"))
        })
    }
}
