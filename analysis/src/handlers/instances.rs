//! Fixes that add, fill, remove or reorder instances and parameters.

use part21_schema::Type;
use part21_syntax::ast::{Record, Statement};
use part21_syntax::{Edit, Id, Span};

use crate::authoring::action::{Action, Certainty};
use crate::authoring::plan::Plan;
use crate::authoring::text;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::{excerpt, series, with_article};
use crate::facts::Instance;
use crate::layout::role::Role;
use crate::snapshot::Snapshot;

pub(super) fn free_id(snapshot: &Snapshot, span: Span) -> Option<Vec<Action>> {
    let id = snapshot.free_ids().next()?;
    let has_id = snapshot.buffer().slice(span).starts_with('#');
    let edit = if has_id {
        Edit::replace(span, id.to_string())
    } else {
        Edit::insert(span.start, format!("{id}="))
    };
    Some(vec![Action::new(
        format!("Give this instance the free id {id}"),
        Certainty::Likely,
        vec![edit],
    )])
}

/// Gives the products that a fix creates the category that the profile requires, but for one that has it already.
fn finish(mut plan: Plan<'_>, classified: Option<Id>) -> Option<Vec<Edit>> {
    for product in plan
        .author
        .new_products()
        .into_iter()
        .filter(|&product| Some(product) != classified)
    {
        plan.meet_requirement(product)?;
    }
    plan.finish()
}

/// Whether the instance is, or assigns, a category that gives its products what the profile requires.
fn classifies(snapshot: &Snapshot, user: Id) -> bool {
    let graph = snapshot.category_graph();
    let assigned = || {
        graph.category(
            snapshot
                .read(user)?
                .get()
                .records()
                .next()?
                .parameters()
                .next()?
                .id()?,
        )
    };
    let category = if snapshot.vocabulary().is_arm() {
        assigned()
    } else {
        graph.category(user)
    };
    category.is_some_and(|category| snapshot.vocabulary().meets_requirement(category.name()))
}

/// The new instance suits every slot that refers to it.
pub(super) fn create(snapshot: &Snapshot, span: Span, id: Id) -> Option<Vec<Action>> {
    const OFFERED: usize = 3;
    let (layouts, statement) = (
        snapshot.layouts()?,
        snapshot.db.document.statement_at(span.start)?,
    );
    let (mut types, mut classified) = (Vec::new(), None);
    for (placed, reference) in snapshot.references_to(id) {
        let ty = layouts.expected_type(reference.expected);
        if ty != Type::Generic && !types.contains(&ty) {
            types.push(ty);
        }
        let user = placed.facts().owner(reference.span().start);
        let is_lister = |user: &&Instance| {
            snapshot
                .layout(user)
                .is_some_and(|it| matches!(it.role, Role::RelatedCategory | Role::Assignment))
        };
        classified =
            classified.or_else(|| classifies(snapshot, user.filter(is_lister)?.id).then_some(id));
    }
    if types.is_empty() {
        // A faulty statement gives its references no types, but the slot may still be plain to see.
        let site = snapshot.db.site(span.end).filter(|site| {
            site.declaration
                .is_some_and(|it| std::ptr::eq(it.layouts, layouts))
        })?;
        types.push(site.ty?);
    }
    let plan = || {
        statement
            .is_terminated()
            .then(|| Plan::new(snapshot, statement.clone()))
    };
    let action = |entity| {
        let mut plan = plan()?;
        plan.author.create(layouts, id, entity)?;
        let title = format!("Create {id} as {}", with_article(layouts.name(entity)));
        Some(Action::new(
            title,
            Certainty::Possible,
            finish(plan, classified)?,
        ))
    };
    let mut actions: Vec<Action> = plan()?
        .author
        .entities_for(layouts, &types)
        .into_iter()
        .filter_map(action)
        .take(OFFERED)
        .collect();
    actions.first_mut()?.certainty = Certainty::Likely;
    Some(actions)
}

fn record_at(snapshot: &Snapshot, keyword: Span) -> Option<(Statement, Record)> {
    let token = snapshot.db.document.token_at(keyword.start + 1)?;
    Some((token.statement()?, token.named_record()?))
}

pub(super) fn add_parameters(
    snapshot: &Snapshot,
    keyword: Span,
    index: usize,
) -> Option<Vec<Action>> {
    let (statement, record) = record_at(snapshot, keyword)?;
    let declared = snapshot.db.declaration_of(&statement, &record)?;
    let lacking = declared
        .part
        .fields
        .len()
        .checked_sub(record.parameters().count())?;
    let fields = declared.part.fields.get(index..index + lacking)?;
    let mut plan = Plan::new(snapshot, statement);
    let values = fields
        .iter()
        .map(|field| {
            plan.author
                .parameter(declared.layouts, &field.slot, &mut Vec::new())
        })
        .collect::<Option<Vec<_>>>()?;
    plan.edits.push(text::insert_members(
        &record.list()?,
        index,
        &values,
        plan.author.separator,
    ));
    let title = format!(
        "Add {}",
        series(fields.iter().map(|field| &field.slot.name), "and", 4)
    );
    Some(vec![Action::new(
        title,
        Certainty::Likely,
        finish(plan, None)?,
    )])
}

/// Writes a value for the slot at `offset` in place of `span`.
pub(super) fn fill(snapshot: &Snapshot, offset: u32, span: Span) -> Option<Action> {
    let site = snapshot.db.site(offset)?;
    let mut plan = Plan::new(snapshot, site.statement.clone());
    let count = site.list.items().count();
    let is_surplus = !site.is_top_level()
        || site
            .declaration
            .is_some_and(|declared| count > declared.part.fields.len());
    if span.is_empty() && is_surplus && count > 1 {
        let edits = text::delete_members(&site.list, |member| member.span() == Span::empty(offset));
        return Some(Action::new(
            "Remove the extra comma",
            Certainty::Likely,
            edits,
        ));
    }
    let mut taken: Vec<Id> = site
        .list
        .items()
        .filter(|_| !site.is_top_level())
        .filter_map(|item| item.token()?.id())
        .collect();
    let value = match (site.declaration, site.field(), &site.ty) {
        (Some(declared), Some(field), _) if site.is_top_level() => {
            plan.author
                .parameter(declared.layouts, &field.slot, &mut taken)?
        }
        (Some(declared), _, Some(ty)) => plan.author.value(declared.layouts, ty, &mut taken, 1)?,
        // With no schema to ask, any parameter may be unset.
        (None, ..) if site.is_top_level() => "$".to_owned(),
        _ => return None,
    };
    let title = format!("Fill in {}", excerpt(&value, 60));
    plan.edits.push(Edit::replace(span, value));
    Some(Action::new(title, Certainty::Likely, finish(plan, None)?))
}

pub(super) fn remove(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let span = finding.span;
    let site = snapshot.db.site(span.start)?;
    let edits = text::delete_members(&site.list, |member| span.cover(member.span()) == span);
    let title = if finding.code == Code::DuplicateMember {
        "Remove the repeated member"
    } else {
        "Remove what is extra"
    };
    Some(vec![Action::new(title, Certainty::Likely, edits)])
}

pub(super) fn order(snapshot: &Snapshot, keyword: Span) -> Option<Vec<Action>> {
    let (statement, _) = record_at(snapshot, keyword)?;
    let records: Vec<Record> = statement.records().collect();
    let mut sorted = records.clone();
    sorted.sort_by_cached_key(Record::name);
    let moved = records.iter().zip(&sorted).filter(|(old, new)| old != new);
    let edits =
        moved.map(|(old, new)| Edit::replace(old.span(), snapshot.buffer().slice(new.span())));
    Some(vec![Action::new(
        "Put the entities in alphabetical order",
        Certainty::Safe,
        edits.collect(),
    )])
}
