//! Units that leave the size of a shape open, or get it wrong.

use indoc::indoc;
use part21_syntax::ast::{List, Statement};
use part21_syntax::{Edit, Id};

use super::Handler;
use super::actions::{likely, only_user, possible, replace_value};
use crate::authoring::action::{Action, Certainty};
use crate::authoring::author::Author;
use crate::authoring::text;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::db::Db;
use crate::db::parsed::Parsed;
use crate::model::units::symbol;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::UnitMissing,
        explanation: indoc! {"
            The numbers of a shape are in the length unit that its context lists. With none, or with
            two, each reader makes its own guess, and a part may come out 25.4 or 1000 times too
            large or too small. The quick fixes add a unit, or keep one of several.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=GEOMETRIC_REPRESENTATION_CONTEXT('','3D',3);
            #2=CARTESIAN_POINT('',(0.,0.,0.));
            #3=SHAPE_REPRESENTATION('',(#2),#1);
        "},
        schema: None,
        fix: Some(choose_length_unit),
        table_row: None,
    },
    Handler {
        code: Code::UnitFactor,
        explanation: indoc! {"
            A unit is named inch, foot or degree, but its factor is more than 0.1% off. Some readers
            go by the name and others by the factor, so they disagree on the size. The quick fix
            writes the factor that the name calls for; if it is the name that is wrong, change that.
        "},
        example: indoc! {"
            /* part21: schema=ap203e1 */
            #1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
            #2=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),#1);
            #3=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
            #4=(CONVERSION_BASED_UNIT('INCH',#2)LENGTH_UNIT()NAMED_UNIT(#3));
        "},
        schema: None,
        fix: Some(correct_factor),
        table_row: None,
    },
];

const UNIT_LIST: &str = "GLOBAL_UNIT_ASSIGNED_CONTEXT";

/// How many of the file's contexts are asked for their length units, and how many are offered.
const MAX_CONTEXTS: usize = 100;
const MAX_UNITS_OFFERED: usize = 3;

/// The units that are offered where the file has none, each with its symbol.
const NEW_LENGTHS: [(&str, &str); 2] = [
    ("mm", "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))"),
    ("m", "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.))"),
];

/// A new list of units has these as well: the file's own, or else what readers assume without any.
const ANGLES: [(&str, &str); 2] = [
    (
        PLANE_ANGLE,
        "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))",
    ),
    (
        "SOLID_ANGLE_UNIT",
        "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())",
    ),
];

const PLANE_ANGLE: &str = "PLANE_ANGLE_UNIT";

#[derive(Clone, Copy)]
enum Unit {
    Existing(Id),
    New(&'static str),
}

/// The clues are the right factor, and the measure that has the wrong one.
fn correct_factor(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let (factor, &measure) = (finding.clue_name()?, finding.clue_ids().first()?);
    only_user(snapshot, measure)?;

    let edit = replace_value(&snapshot.db.parse(measure)?, "value_component", factor)?;
    Some(likely(format!("Change the factor to {factor}"), [edit]))
}

/// The clues are the context's length units, if it has several.
fn choose_length_unit(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let context = snapshot.db.parse(finding.instance?)?;
    let statement = snapshot.db.statement_of(context.id)?;
    if !statement.is_terminated() {
        return None;
    }
    if !finding.clue_ids().is_empty() {
        return keep_one(&context, &statement, finding.clue_ids());
    }

    let mut choices = units_in_use(snapshot, "LENGTH_UNIT");
    let mut is_clear = choices.len() == 1;
    let mut remark = String::new();
    if unit_list(&snapshot.db, &statement).is_none() {
        let angles = units_in_use(snapshot, PLANE_ANGLE);
        is_clear &= angles.len() <= 1;
        let symbol = angles.first().map_or("rad", |(symbol, _)| symbol);
        remark = format!(", and the angles in {symbol}");
    }
    if choices.is_empty() {
        choices.extend(NEW_LENGTHS.map(|(symbol, body)| (symbol.to_owned(), Unit::New(body))));
    }

    let mut actions = Vec::new();
    for (symbol, length) in choices.into_iter().take(MAX_UNITS_OFFERED) {
        let edits = add_length(snapshot, &context, &statement, length)?;
        actions.push(possible(
            format!("Give the lengths in {symbol}{remark}"),
            edits,
        ));
    }
    if is_clear {
        actions[0].certainty = Certainty::Likely;
    }
    Some(actions)
}

fn keep_one(context: &Parsed<'_>, statement: &Statement, lengths: &[Id]) -> Option<Vec<Action>> {
    let list = unit_list(context.db, statement)?;
    let mut actions = Vec::new();
    for &kept in lengths.iter().take(MAX_UNITS_OFFERED) {
        let edits = text::delete_members(&list, |member| {
            let id = member.token().and_then(|token| token.id());
            id.is_some_and(|id| id != kept && lengths.binary_search(&id).is_ok())
        });
        let symbol = symbol(&context.db.parse(kept)?)?;
        actions.push(possible(format!("Keep only {symbol} ({kept})"), edits));
    }
    Some(actions)
}

fn unit_list(db: &Db, context: &Statement) -> Option<List> {
    let mut records = context.records();
    let record = records.find(|it| db.entity_name_of(it) == UNIT_LIST)?;
    record.parameters().last()?.list().cloned()
}

/// One unit of this entity for each symbol: first those that nothing uses, since a list may have
/// lost them, and then those of the file's contexts and uncertainties.
fn units_in_use(snapshot: &Snapshot, entity: &str) -> Vec<(String, Unit)> {
    let db = &snapshot.db;
    let all = db.instances_of(&[entity]).take(MAX_CONTEXTS);
    let unused = all
        .map(|it| it.instance.id)
        .filter(|&id| db.references_to(id).next().is_none());

    let users = db.instances_of(&[UNIT_LIST, "UNCERTAINTY_MEASURE_WITH_UNIT"]);
    let users = users
        .filter_map(|it| db.node(it.instance.id))
        .take(MAX_CONTEXTS);
    let used = users.flat_map(|user| user.references()).map(|it| it.target);

    let mut units: Vec<(String, Unit)> = Vec::new();
    for id in unused.chain(used) {
        if db
            .node(id)
            .is_some_and(|unit| db.is_a(unit.instance, entity))
            && let Some(symbol) = db.parse(id).and_then(|unit| symbol(&unit))
            && units.iter().all(|(known, _)| *known != symbol)
        {
            units.push((symbol, Unit::Existing(id)));
            if units.len() == MAX_UNITS_OFFERED {
                break;
            }
        }
    }
    units
}

fn add_length(
    snapshot: &Snapshot,
    context: &Parsed<'_>,
    statement: &Statement,
    length: Unit,
) -> Option<Vec<Edit>> {
    let mut author = Author::new(snapshot, statement.clone());
    let (equals, separator) = (author.equals, author.separator);
    let mut lines = Vec::new();
    let mut reference = |unit: Unit| match unit {
        Unit::Existing(id) => Some(id.to_string()),
        Unit::New(body) => {
            let id = author.free_id()?;
            lines.push(format!("{id}{equals}{};", body.replace(',', separator)));
            Some(id.to_string())
        }
    };

    let mut units = vec![reference(length)?];
    let mut edits = Vec::new();
    if let Some(list) = unit_list(context.db, statement) {
        edits.push(text::append_members(&list, &units, separator));
    } else {
        for (entity, body) in ANGLES {
            let own = units_in_use(snapshot, entity)
                .first()
                .map(|(_, unit)| *unit);
            units.push(reference(own.unwrap_or(Unit::New(body)))?);
        }
        let record = format!("{UNIT_LIST}(({}))", units.join(separator));
        edits.push(add_record(context, statement, &record, separator)?);
    }

    if !lines.is_empty() {
        let end = statement.span().end;
        edits.push(text::insert_after(snapshot, end, &lines.join("\n")));
    }
    Some(edits)
}

/// Adds the record with the units at its place in the alphabet. A simple instance becomes complex.
fn add_record(
    context: &Parsed<'_>,
    statement: &Statement,
    record: &str,
    separator: &str,
) -> Option<Edit> {
    if statement.complex().is_some() {
        let mut records = statement.records();
        let next = records.find(|it| context.db.entity_name_of(it).as_str() > UNIT_LIST)?;
        return Some(Edit::insert(next.span().start, record));
    }

    const GEOMETRIC: &str = "GEOMETRIC_REPRESENTATION_CONTEXT";
    let simple = statement.records().next()?;
    if context.db.entity_name_of(&simple) != GEOMETRIC {
        return None;
    }
    let [identifier, kind] = ["context_identifier", "context_type"].map(|it| context.value(it));
    let body = format!(
        "({GEOMETRIC}(3){record}REPRESENTATION_CONTEXT({}{separator}{}))",
        identifier?.raw(),
        kind?.raw()
    );
    Some(Edit::replace(simple.span(), body))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::handlers::testing::*;

    #[test]
    fn a_context_without_units_gets_a_list_of_them() {
        check_meaning(
            &meaning_case("no-length-unit", &[]),
            expect![[r#"
                unit-missing#5 `#5`: in 'plate', the context of the shape gives no length unit; readers guess one, mostly millimetres or metres, so the size may come out wrong
                Possible: Give the lengths in mm, and the angles in rad
                  - #5=GEOMETRIC_REPRESENTATION_CONTEXT('','3D',3);
                  + #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#38,#39,#40))REPRESENTATION_CONTEXT('','3D'));
                  + #38=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
                  + #39=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
                  + #40=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());
                Possible: Give the lengths in m, and the angles in rad
                  - #5=GEOMETRIC_REPRESENTATION_CONTEXT('','3D',3);
                  + #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#38,#39,#40))REPRESENTATION_CONTEXT('','3D'));
                  + #38=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));
                  + #39=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
                  + #40=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());
            "#]],
        );

        let changes = [("GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2,#3))", "")];
        check_meaning(
            &meaning_case("sound-solid", &changes),
            expect![[r#"
                unit-missing#5 `#5`: in 'plate', the context of the shape gives no length unit; readers guess one, mostly millimetres or metres, so the size may come out wrong
                Likely: Give the lengths in mm, and the angles in rad
                  - #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#4))REPRESENTATION_CONTEXT('','3D'));
                  + #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#4))GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2,#3))REPRESENTATION_CONTEXT('','3D'));
            "#]],
        );
    }

    #[test]
    fn the_unit_that_the_file_uses_is_the_likely_one() {
        let text = meaning_case("sound-assembly", &[("(#1,#2,#3)", "(#2,#3)")]);
        check_meaning(
            &text,
            expect![[r#"
            unit-missing#5 `#5`: in 'plate', the context of the shape gives no length unit; readers guess one, mostly millimetres or metres, so the size may come out wrong
            Likely: Give the lengths in mm
              - #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#4))GLOBAL_UNIT_ASSIGNED_CONTEXT((#2,#3))REPRESENTATION_CONTEXT('','3D'));
              + #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#4))GLOBAL_UNIT_ASSIGNED_CONTEXT((#2,#3,#1))REPRESENTATION_CONTEXT('','3D'));
        "#]],
        );
    }

    #[test]
    fn a_length_unit_that_nothing_uses_may_be_the_lost_one() {
        let metre = "#40=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));\n#6=";
        let snapshot = open(&meaning_case(
            "sound-solid",
            &[("(#1,#2,#3)", "(#2,#3)"), ("#6=", metre)],
        ))
        .for_editor();
        assert_eq!(labels(&snapshot), "unit-missing#5");

        let fixes = repairs(&snapshot, &findings(&snapshot)[0]);
        let titles: Vec<&str> = fixes.iter().map(|it| it.title.as_str()).collect();
        assert_eq!(titles, ["Give the lengths in m", "Give the lengths in mm"]);
        assert!(
            fixes
                .iter()
                .all(|it| it.certainty == super::Certainty::Possible)
        );
    }

    #[test]
    fn the_factor_of_a_unit_that_is_defined_by_itself_is_left_alone() {
        let snapshot = open(&converted(&[("INCH", "25.4", 10)]));
        assert_eq!(labels(&snapshot), "unit-factor#10");
        assert_eq!(repairs(&snapshot, &findings(&snapshot)[0]), []);
    }

    #[test]
    fn of_two_length_units_either_may_stay() {
        let metre = "#40=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));\n#6=";
        let changes = [("(#1,#2,#3)", "(#1,#2,#3,#40)"), ("#6=", metre)];
        check_meaning(
            &meaning_case("sound-solid", &changes),
            expect![[r#"
            unit-missing#5 `#5`: in 'plate', the context of the shape gives 2 length units, mm and m; readers pick one, so the size may come out wrong
            Possible: Keep only mm (#1)
              - #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#4))GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2,#3,#40))REPRESENTATION_CONTEXT('','3D'));
              + #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#4))GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2,#3))REPRESENTATION_CONTEXT('','3D'));
            Possible: Keep only m (#40)
              - #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#4))GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2,#3,#40))REPRESENTATION_CONTEXT('','3D'));
              + #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#4))GLOBAL_UNIT_ASSIGNED_CONTEXT((#2,#3,#40))REPRESENTATION_CONTEXT('','3D'));
        "#]],
        );
    }

    #[test]
    fn a_flat_or_broken_context_is_not_judged() {
        check_labels(&meaning_case("no-length-unit", &[("'3D',3", "'2D',2")]), "");
        let text = meaning_case("sound-solid", &[("(#1,#2,#3)", "(#99,#2,#3)")]);
        check_labels(&text, "undefined-reference#5");
    }

    #[test]
    fn a_stand_in_for_a_model_elsewhere_needs_no_unit() {
        let other = "#40=GEOMETRIC_REPRESENTATION_CONTEXT('','external',3);\
                     #41=SHAPE_REPRESENTATION('pin.model',(#9),#40);#37=";
        check_labels(&meaning_case("sound-solid", &[("#37=", other)]), "");
    }

    fn converted(units: &[(&str, &str, u8)]) -> String {
        let mut data = "\
            #1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\
            #2=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));\
            #3=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n"
            .to_owned();
        for ((name, factor, base), n) in units.iter().zip(1..) {
            data += &format!(
                "#{n}0=CONVERSION_BASED_UNIT(#3,'{name}',#{n}1);\n\
                 #{n}1=MEASURE_WITH_UNIT(LENGTH_MEASURE({factor}),#{base});\n"
            );
        }
        fragment("ap203e1", &data)
    }

    #[test]
    fn a_wrong_factor_is_given_with_the_right_one() {
        let units = [
            ("INCH", "2.54", 1),
            ("foot", "12.", 10),
            ("Degree", "1.", 2),
        ];
        check_meaning(
            &converted(&units),
            expect![[r#"
                unit-factor#10 `#11`: the unit 'INCH' is defined as 2.54 mm, but an inch is 25.4 mm; readers that go by the factor get every length wrong
                Likely: Change the factor to 25.4
                  - #11=MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),#1);
                  + #11=MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#1);
                unit-factor#30 `#31`: the unit 'Degree' is defined as 1 rad, but a degree is 0.0174533 rad; readers that go by the factor get every angle wrong
                Likely: Change the factor to 0.0174532925199433
                  - #31=MEASURE_WITH_UNIT(LENGTH_MEASURE(1.),#2);
                  + #31=MEASURE_WITH_UNIT(LENGTH_MEASURE(0.0174532925199433),#2);
            "#]],
        );
    }

    #[test]
    fn a_rounded_factor_or_another_unit_is_no_fault() {
        let units = [
            ("DEGREE", "0.01745", 2),
            ("FOOT", "304.8006", 1),
            ("cubit", "1.", 40),
            ("span", "1.", 30),
            ("INCH", "1.", 30),
        ];
        check_labels(&converted(&units), "");
    }
}
