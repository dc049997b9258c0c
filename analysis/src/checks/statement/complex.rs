//! Whether an instance's entities can make one instance, and are written in order.

use part21_schema::{CombinationError, EntityId};
use part21_syntax::Statement;

use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::{series, with_article};
use crate::layout::layouts::{Layout, Layouts};

pub(super) fn check(
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
) -> Option<Finding> {
    let Err(error) = &layout.combination else {
        return out_of_order(layouts, layout, statement);
    };
    let code = match error {
        CombinationError::Abstract(_) => Code::AbstractEntity,
        _ => Code::ComplexInstance,
    };
    let (culprit, message) = describe(layouts, error);

    let index = layout.parts.iter().rposition(|part| part.entity == culprit);
    let record = statement.records().nth(index.unwrap_or(0))?;
    Some(Finding::new(code, record.keyword().span(), &message).about(&message))
}

/// The entity whose name is to be marked, and what to say.
fn describe(layouts: &Layouts, error: &CombinationError) -> (EntityId, String) {
    let name = |entity: &EntityId| layouts.name(*entity);

    match error {
        CombinationError::Abstract(entity) => {
            let advice = concrete_subtypes(layouts, *entity);
            (*entity, format!("{} is abstract; {advice}", name(entity)))
        }
        CombinationError::Repeated(entity) => {
            let message = format!("{} is named twice in this instance", name(entity));
            (*entity, message)
        }
        CombinationError::MissingSupertype { entity, supertype } => {
            let message = format!(
                "a complex instance names every supertype too, \
                 but {}, a supertype of {}, is missing",
                name(supertype),
                name(entity)
            );
            (*entity, message)
        }
        CombinationError::Exclusive {
            supertype,
            first,
            second,
        } => {
            let message = format!(
                "{} cannot be both {} and {} (ONEOF)",
                with_article(name(supertype)),
                name(first),
                name(second)
            );
            (*second, message)
        }
        CombinationError::Incomplete {
            supertype,
            present,
            needs,
        } => {
            let needs = series(needs.iter().map(name), "or", 5);
            let message = format!(
                "{} that is {} must also be {}, in a complex instance",
                with_article(name(supertype)),
                with_article(name(present)),
                with_article(&needs)
            );
            (*present, message)
        }
        CombinationError::Unrelated(first, second) => {
            let message = format!(
                "{} and {} share no supertype, so one instance cannot be both",
                name(first),
                name(second)
            );
            (*second, message)
        }
    }
}

/// Advice on what to write in place of an abstract entity.
fn concrete_subtypes(layouts: &Layouts, entity: EntityId) -> String {
    let schema = &layouts.schema;
    let concrete = schema
        .entities()
        .filter(|(id, other)| !other.is_abstract && schema.is_a(*id, entity));

    let subtypes = series(concrete.map(|(_, other)| &other.name), "or", 3);
    if subtypes.is_empty() {
        return "the schema has no subtype of it".to_owned();
    }
    format!("use a subtype: {subtypes}")
}

fn out_of_order(layouts: &Layouts, layout: &Layout, statement: Statement<'_>) -> Option<Finding> {
    let index = first_misplaced(layouts, layout)?;
    let before = layouts.name(layout.parts[index].entity);
    let after = layouts.name(layout.parts[index + 1].entity);
    let message = format!(
        "the entities of a complex instance go in alphabetical order, \
         so {after} comes before {before}"
    );
    let span = statement.records().nth(index + 1)?.keyword().span();
    Some(Finding::new(Code::ComplexOrder, span, message).repaired_by(Repair::OrderComplex))
}

/// The index of the first record that belongs after the next one. Long names decide, even where
/// short ones are written.
pub(crate) fn first_misplaced(layouts: &Layouts, layout: &Layout) -> Option<usize> {
    // Writers disagree on whether `_` sorts after the letters, as in ASCII, or before them. An
    // order that is right by any of the three habits passes.
    let index = first_descent(layouts, layout, |byte| byte)?;
    first_descent(layouts, layout, |byte| byte.to_ascii_lowercase())?;
    first_descent(
        layouts,
        layout,
        |byte| if byte == b'_' { b' ' } else { byte },
    )?;
    Some(index)
}

/// The index of the first record that sorts after the next one, when bytes compare by `key`.
fn first_descent(layouts: &Layouts, layout: &Layout, key: fn(u8) -> u8) -> Option<usize> {
    layout.parts.windows(2).position(|pair| {
        let first = layouts.name(pair[0].entity).bytes().map(key);
        let second = layouts.name(pair[1].entity).bytes().map(key);
        first.gt(second)
    })
}
