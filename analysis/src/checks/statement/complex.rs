//! Whether an instance's entities can make one instance, and are written in order.

use part21_schema::{CombinationError, EntityId};
use part21_syntax::Statement;

use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::{series, with_article};
use crate::layout::layouts::{Layout, Layouts, Part};

pub(super) fn check(
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
) -> Option<Finding> {
    let name = |entity: &EntityId| layouts.name(*entity);
    let (code, culprit, message) = match &layout.combination {
        Ok(()) => return out_of_order(layouts, layout, statement),
        Err(CombinationError::Abstract(entity)) => {
            let concrete = layouts
                .schema
                .entities()
                .filter(|(id, other)| !other.is_abstract && layouts.schema.is_a(*id, *entity));
            let subtypes = series(concrete.map(|(_, other)| &other.name), "or", 3);
            let advice = if subtypes.is_empty() {
                "the schema has no subtype of it".to_owned()
            } else {
                format!("use a subtype: {subtypes}")
            };
            (
                Code::AbstractEntity,
                entity,
                format!("{} is abstract; {advice}", name(entity)),
            )
        }
        Err(CombinationError::Repeated(entity)) => (
            Code::ComplexInstance,
            entity,
            format!("{} is named twice in this instance", name(entity)),
        ),
        Err(CombinationError::MissingSupertype { entity, supertype }) => {
            let message = format!(
                "a complex instance names every supertype too, but {}, a supertype of {}, is missing",
                name(supertype),
                name(entity)
            );
            (Code::ComplexInstance, entity, message)
        }
        Err(CombinationError::Exclusive {
            supertype,
            first,
            second,
        }) => {
            let message = format!(
                "{} cannot be both {} and {} (ONEOF)",
                with_article(name(supertype)),
                name(first),
                name(second)
            );
            (Code::ComplexInstance, second, message)
        }
        Err(CombinationError::Incomplete {
            supertype,
            present,
            needs,
        }) => {
            let needs = series(needs.iter().map(name), "or", 5);
            let message = format!(
                "{} that is {} must also be {}, in a complex instance",
                with_article(name(supertype)),
                with_article(name(present)),
                with_article(&needs)
            );
            (Code::ComplexInstance, present, message)
        }
        Err(CombinationError::Unrelated(first, second)) => (
            Code::ComplexInstance,
            second,
            format!(
                "{} and {} share no supertype, so one instance cannot be both",
                name(first),
                name(second)
            ),
        ),
    };
    let index = layout
        .parts
        .iter()
        .rposition(|part| part.entity == *culprit)
        .unwrap_or(0);
    Some(Finding::new(
        code,
        statement.records().nth(index)?.keyword().span(),
        message,
    ))
}

/// Writers disagree on whether `_` sorts after the letters, as in ASCII, or before them.
fn out_of_order(layouts: &Layouts, layout: &Layout, statement: Statement<'_>) -> Option<Finding> {
    let first_descent = |key: fn(u8) -> u8| {
        let keyed = |part: &Part| layouts.name(part.entity).bytes().map(key);
        layout
            .parts
            .windows(2)
            .position(|pair| keyed(&pair[0]).gt(keyed(&pair[1])))
    };
    let index = first_descent(|byte| byte)?;
    first_descent(|byte| byte.to_ascii_lowercase())?;
    first_descent(|byte| if byte == b'_' { b' ' } else { byte })?;
    let (before, after) = (
        layouts.name(layout.parts[index].entity),
        layouts.name(layout.parts[index + 1].entity),
    );
    let message = format!(
        "the entities of a complex instance go in alphabetical order, so {after} comes before {before}"
    );
    let span = statement.records().nth(index + 1)?.keyword().span();
    Some(Finding::new(Code::ComplexOrder, span, message).repaired_by(Repair::OrderComplex))
}
