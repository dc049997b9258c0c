//! Parameters that are missing, extra, or a `$` or `*` where a value belongs.

use indoc::indoc;
use part21_syntax::{Edit, ErrorKind, Id, Span};

use super::Handler;
use super::actions::{MAX_SHOWN, finish_with_categories, likely, remove_members};
use crate::authoring::action::Action;
use crate::authoring::plan::Plan;
use crate::authoring::text;
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::{excerpt, series};
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::MissingParameter,
        explanation: indoc! {"
            There is nothing between two delimiters. Every position needs a value. `''` is empty
            text, and `$` is no value, which only an optional attribute may have.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT(,(0.,0.,0.));
        "},
        schema: None,
        fix: Some(fill_gap),
        table_row: None,
    },
    Handler {
        code: Code::AttributeCount,
        explanation: indoc! {"
            An instance has one parameter for each attribute of its entity, inherited ones first. In
            a complex instance each record has only its entity's own.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT((0.,0.,0.));
        "},
        schema: None,
        fix: Some(mend_count),
        table_row: None,
    },
    Handler {
        code: Code::MissingValue,
        explanation: indoc! {"
            The attribute is not OPTIONAL, so it needs a value and not `$`. For text, `''` will do.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT($,(0.,0.,0.));
        "},
        schema: None,
        fix: Some(fill_in),
        table_row: None,
    },
    Handler {
        code: Code::DerivedValue,
        explanation: indoc! {"
            `*` holds the place of an attribute that a subtype of this instance derives. It is
            needed there, and wrong anywhere else. A conversion-based unit, such as an inch, may
            give its dimensions or `*` in every schema.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=(LENGTH_UNIT()NAMED_UNIT($)SI_UNIT(.MILLI.,.METRE.));
        "},
        schema: None,
        fix: Some(fill_in),
        table_row: None,
    },
];

const MAX_ATTRIBUTES_NAMED: usize = 4;

/// The finding covers the two delimiters around the gap.
fn fill_gap(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    if finding.syntax_error()? != ErrorKind::MissingParameter {
        return None;
    }
    let span = finding.span;
    fill(snapshot, span.start + 1, Span::empty(span.end - 1))
}

fn fill_in(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    if finding.repair != Repair::Fill {
        return None;
    }
    fill(snapshot, finding.span.start, finding.span)
}

/// Writes a value for the attribute or member at `offset` in place of `span`.
pub(super) fn fill(snapshot: &Snapshot, offset: u32, span: Span) -> Option<Vec<Action>> {
    let site = snapshot.db.site(offset)?;
    let count = site.list.items().count();
    let has_too_many = site
        .declaration
        .is_some_and(|it| count > it.part.fields.len());
    if span.is_empty() && count > 1 && (has_too_many || !site.is_top_level()) {
        let edits = text::delete_members(&site.list, |member| member.span() == Span::empty(offset));
        return Some(likely("Remove the extra comma", edits));
    }

    let mut plan = Plan::new(snapshot, site.statement.clone());
    let value = match (site.declaration, site.field(), &site.wanted) {
        (Some(declared), Some(field), Some(wanted)) if site.is_top_level() => plan
            .author
            .parameter(declared.layouts, &field.slot, wanted, &mut Vec::new())?,
        (Some(declared), _, Some(wanted)) => {
            let mut members: Vec<Id> = Vec::new();
            if !site.is_top_level() {
                members.extend(site.list.items().filter_map(|item| item.token()?.id()));
            }
            plan.author
                .value(declared.layouts, wanted, &mut members, 1)?
        }
        // With no schema to ask, any parameter may be unset.
        (None, ..) if site.is_top_level() => "$".to_owned(),
        _ => return None,
    };

    let title = format!("Fill in {}", excerpt(&value, MAX_SHOWN));
    plan.edits.push(Edit::replace(span, value));
    Some(likely(title, finish_with_categories(plan, None)?))
}

fn mend_count(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    match finding.repair {
        Repair::AddParameters(index) => add_parameters(snapshot, finding.span, index),
        Repair::RemoveMember => remove_members(snapshot, finding.span, "Remove what is extra"),
        _ => None,
    }
}

/// Inserts at `index` as many parameters as the record of `keyword` lacks.
fn add_parameters(snapshot: &Snapshot, keyword: Span, index: usize) -> Option<Vec<Action>> {
    let token = snapshot.db.document.token_at(keyword.start + 1)?;
    let (statement, record) = (token.statement()?, token.named_record()?);
    let declared = snapshot.db.declaration_of(&statement, &record)?;
    let lacking = declared
        .part
        .fields
        .len()
        .checked_sub(record.parameters().count())?;
    let fields = declared.part.fields.get(index..index + lacking)?;

    let mut plan = Plan::new(snapshot, statement.clone());
    let mut values = Vec::new();
    for field in fields {
        let wanted = declared
            .layout
            .wanted_in(&declared.layouts.schema, field, &statement);
        values.push(plan.author.parameter(
            declared.layouts,
            &field.slot,
            &wanted,
            &mut Vec::new(),
        )?);
    }
    let edit = text::insert_members(&record.list()?, index, &values, plan.author.separator);
    plan.edits.push(edit);

    let names = fields.iter().map(|field| &field.slot.name);
    let title = format!("Add {}", series(names, "and", MAX_ATTRIBUTES_NAMED));
    Some(likely(title, finish_with_categories(plan, None)?))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn missing_parameter_is_mended() {
        check_fix(
            Code::MissingParameter,
            &slip("'origin'", ""),
            expect![[r#"
                Fill in ''
                  + #6=CARTESIAN_POINT('',(0.,1.5,2.E-03));
            "#]],
        );
        check_fix(
            Code::MissingParameter,
            &slip("'part'", ""),
            expect![[r#"
                Fill in 'part'
                  + #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
            "#]],
        );
        check_fix(
            Code::MissingParameter,
            &slip("#7,$);", "#7,);"),
            expect![[r#"
                Fill in $
                  + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
            "#]],
        );
        check_fix(
            Code::MissingParameter,
            &slip("#7,$);", "#7,$,);"),
            expect![[r#"
                Remove the extra comma
                  + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
            "#]],
        );
        check_fix(
            Code::MissingParameter,
            &slip("'',#6,", "'',,"),
            expect![[r#"
                Fill in #6
                  + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
            "#]],
        );
    }

    #[test]
    fn attribute_count_is_mended() {
        check_fix(
            Code::AttributeCount,
            &slip("'origin',", ""),
            expect![[r#"
                Add name
                  + #6=CARTESIAN_POINT('',(0.,1.5,2.E-03));
            "#]],
        );
        check_fix(
            Code::AttributeCount,
            &slip("#7,$);", "#7);"),
            expect![[r#"
                Add ref_direction
                  + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
            "#]],
        );
        check_fix(
            Code::AttributeCount,
            &slip("#7,$);", "#7,$,$);"),
            expect![[r#"
                Remove what is extra
                  + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
            "#]],
        );
    }

    #[test]
    fn missing_value_is_mended() {
        check_fix(
            Code::MissingValue,
            &slip("'origin'", "$"),
            expect![[r#"
                Fill in ''
                  + #6=CARTESIAN_POINT('',(0.,1.5,2.E-03));
            "#]],
        );
    }

    #[test]
    fn derived_value_is_mended() {
        check_fix(
            Code::DerivedValue,
            &slip("NAMED_UNIT(*)", "NAMED_UNIT($)"),
            expect![[r#"
                Change to *
                  + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
            "#]],
        );
    }
}
