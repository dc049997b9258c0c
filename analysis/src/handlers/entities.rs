//! The entities that an instance names.

use indoc::indoc;
use part21_syntax::Edit;
use part21_syntax::ast::Record;

use super::Handler;
use super::actions::safe;
use crate::authoring::action::Action;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::UnknownEntity,
        explanation: indoc! {"
            The file's schema has no entity of this name. It may be misspelt, or belong to another
            schema or edition. Names that start with `!` are user-defined and are not checked.

            If a sibling schema has the entity, the message names that schema. In STEP this is only
            a warning: mainstream exporters write colours in AP203 edition 1, for one, and readers
            take them. In IFC it stays an error, since a reader loads only the edition named.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_PIONT('',(0.,0.,0.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::AbstractEntity,
        explanation: indoc! {"
            The entity is only a supertype: an instance must be of one of its subtypes.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=PRODUCT('/IGNORE',$,$);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::ComplexInstance,
        explanation: indoc! {"
            These entities cannot make one instance: a supertype is not named, one is named twice,
            they are unrelated, or the schema's ONEOF or AND forbids the combination.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=(LENGTH_UNIT()SI_UNIT(.MILLI.,.METRE.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::ComplexOrder,
        explanation: indoc! {"
            The records of a complex instance go in alphabetical order of entity name. `_` may sort
            before or after the letters. The long names decide, even where short ones are written.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=(NAMED_UNIT(*)LENGTH_UNIT()SI_UNIT(.MILLI.,.METRE.));
        "},
        schema: None,
        fix: Some(sort_records),
        table_row: None,
    },
];

fn sort_records(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let keyword = snapshot.db.document.token_at(finding.span.start + 1)?;
    keyword.named_record()?;
    let records: Vec<Record> = keyword.statement()?.records().collect();
    let mut sorted = records.clone();
    sorted.sort_by_cached_key(|record| snapshot.db.entity_name_of(record));

    let mut edits = Vec::new();
    for (old, new) in records.iter().zip(&sorted) {
        if old != new {
            edits.push(Edit::replace(
                old.span(),
                snapshot.buffer().slice(new.span()),
            ));
        }
    }
    Some(safe("Put the entities in alphabetical order", edits))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn unknown_entity_is_mended() {
        check_fix(
            Code::UnknownEntity,
            &slip("=DIRECTION", "=DIRECTON"),
            expect![[r#"
                Change to DIRECTION
                  + #7=DIRECTION('',(0.,0.,1.));
            "#]],
        );
    }

    #[test]
    fn complex_order_is_mended() {
        check_fix(
            Code::ComplexOrder,
            &slip("LENGTH_UNIT()NAMED_UNIT(*)", "NAMED_UNIT(*)LENGTH_UNIT()"),
            expect![[r#"
                Put the entities in alphabetical order
                  + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
            "#]],
        );
    }
}
