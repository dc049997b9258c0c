//! The PLCS conventions on ids, names and roles, which are assigned and not written in attributes.

use indoc::indoc;
use part21_syntax::{Edit, Id};

use super::actions::{likely, ranked};
use super::{Handler, TableRow};
use crate::authoring::action::{Action, Certainty};
use crate::authoring::assign::Assignable;
use crate::authoring::assign::defaults::{identifier_class, organizations};
use crate::authoring::assign::writer::{Assigner, Text};
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::quoted;
use crate::db::reference_data::Assigned;
use crate::dialect::classes::ID_OWNER;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::PlcsRoleNotIgnored,
        explanation: indoc! {"
            In PLCS, the role of an assignment that can be classified is given by classifying it.
            Its `role` is then `'/IGNORE'` or empty.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=DOCUMENT('',$,$);
            #2=IDENTIFICATION_ASSIGNMENT('D-1','drawing number',$,(#1));
        "},
        schema: None,
        fix: Some(move_role),
        table_row: Some(TableRow {
            profiles: "ap239-arm",
            error_in: None,
            finds: "An assignment's `role` that classification should give",
            quick_fix: "Move it into a class",
        }),
    },
    Handler {
        code: Code::PlcsExplicitId,
        explanation: indoc! {"
            PLCS prefers an Identification_assignment to an `id` or `name` attribute, since things
            have several identifiers, each with an owner, and these change over time.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=DOCUMENT('D-1',$,$);
        "},
        schema: None,
        fix: Some(move_identifier),
        table_row: Some(TableRow {
            profiles: "ap239-arm",
            error_in: None,
            finds: "An `id` or `name` that an Identification_assignment should give",
            quick_fix: "Move it into one",
        }),
    },
    Handler {
        code: Code::PlcsIdMissing,
        explanation: indoc! {"
            `'/IGNORE'` as the `id` of a product or a version says that an Identification_assignment
            gives it. There is none, so a reader has nothing to call it by.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=DOCUMENT('/IGNORE',$,$);
        "},
        schema: None,
        fix: Some(add_identifier),
        table_row: Some(TableRow {
            profiles: "ap239-arm",
            error_in: None,
            finds: "A product or version whose `id` is `'/IGNORE'`, and that has no identifier",
            quick_fix: "Add one",
        }),
    },
    Handler {
        code: Code::PlcsRoleMissing,
        explanation: indoc! {"
            `'/IGNORE'` as the `role` of an assignment says that a Classification_assignment gives
            it. There is none, so a reader cannot tell a part number from a name, or an owner from
            a supplier.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=ORGANIZATION($,'/IGNORE');
            #2=IDENTIFICATION_ASSIGNMENT('Example','/IGNORE',$,(#1));
        "},
        schema: None,
        fix: Some(add_role),
        table_row: Some(TableRow {
            profiles: "ap239-arm",
            error_in: None,
            finds: "An assignment whose `role` is `'/IGNORE'`, and that has no class",
            quick_fix: "Add one",
        }),
    },
    Handler {
        code: Code::PlcsIdOwnerMissing,
        explanation: indoc! {"
            Two organizations may give the same number to different things, so PLCS assigns each
            identifier to the one that gave it out, in the role `Id_owner`. The identifiers of an
            organization itself need no owner.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=DOCUMENT('/IGNORE',$,$);
            #2=IDENTIFICATION_ASSIGNMENT('D-1','',$,(#1));
        "},
        schema: None,
        fix: Some(add_owner),
        table_row: Some(TableRow {
            profiles: "ap239-arm",
            error_in: None,
            finds: "An identifier without an organization that owns it",
            quick_fix: "Add one",
        }),
    },
];

/// How many of the file's organizations are offered as an owner.
const MAX_OWNERS: usize = 3;

/// The attribute's text, and an assigner that has put `'/IGNORE'` in its place.
fn take_text<'a>(
    snapshot: &'a Snapshot,
    finding: &Finding,
    attribute: &str,
) -> Option<(Text, Assigner<'a>)> {
    let item = finding.instance?;
    let text = Text::as_written(snapshot.db.parse(item)?.value(attribute)?)?;

    // Of two definitions of an id, only the first can be assigned to.
    if snapshot.definitions(item).count() > 1 {
        return None;
    }
    let mut assigner = Assigner::after(snapshot, item)?;
    assigner
        .plan
        .edits
        .push(Edit::replace(finding.span, "'/IGNORE'"));
    Some((text, assigner))
}

fn move_role(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let (role, mut assigner) = take_text(snapshot, finding, "role")?;
    assigner.classify(&[finding.instance?], &role, None)?;
    Some(likely(
        "Move the role into a class",
        assigner.plan.finish()?,
    ))
}

/// Clue: the attribute, `id` or `name`.
fn move_identifier(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let (item, attribute) = (finding.instance?, finding.clue_name()?);
    let (text, mut assigner) = take_text(snapshot, finding, attribute)?;

    let what = if attribute == "name" {
        Assigned::Name
    } else {
        Assigned::Identifier
    };
    assigner.identify(
        item,
        &text,
        &Text::new(identifier_class(snapshot, item, what)),
        None,
    )?;

    let title = format!("Move the {attribute} into an Identification_assignment");
    Some(likely(title, assigner.plan.finish()?))
}

fn add_identifier(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let item = finding
        .instance
        .filter(|&it| Assignable::Identifier.suits(snapshot, it))?;
    let mut assigner = Assigner::after(snapshot, item)?;
    assigner.identify_with_blanks(item, Text::new)?;

    // It must not be made unseen, or everything would get the same identifier.
    let edits = assigner.plan.finish()?;
    Some(vec![Action::new(
        "Add an identifier to fill in",
        Certainty::Possible,
        edits,
    )])
}

fn add_role(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let assignment = finding.instance?;
    let classify_as = |class: &str| {
        let mut assigner = Assigner::after(snapshot, assignment)?;
        assigner.classify(&[assignment], &Text::new(class), None)?;
        assigner.plan.finish()
    };

    let classes = usual_roles(snapshot, assignment);
    if classes.is_empty() {
        let edits = classify_as("New_class")?;
        return Some(vec![Action::new(
            "Add a class to fill in",
            Certainty::Possible,
            edits,
        )]);
    }
    Some(ranked(classes.into_iter().map(|class| {
        Some(likely(
            format!("Classify it as {}", quoted(class)),
            classify_as(class)?,
        ))
    })))
}

/// The classes that such an assignment usually has, likeliest first.
fn usual_roles(snapshot: &Snapshot, assignment: Id) -> Vec<&'static str> {
    let db = &snapshot.db;
    let is_a = |id: Id, entity| {
        db.instance(id)
            .is_some_and(|it| db.is_a(it.instance, entity))
    };
    let Some(item) = db.targets(assignment, "items").next() else {
        return Vec::new();
    };

    if is_a(assignment, "IDENTIFICATION_ASSIGNMENT") {
        let mut kinds = [Assigned::Identifier, Assigned::Name];
        if is_a(item, "ORGANIZATION") {
            kinds.reverse();
        }
        kinds
            .map(|it| identifier_class(snapshot, item, it))
            .to_vec()
    } else if is_a(assignment, "DATE_OR_DATE_TIME_ASSIGNMENT") {
        vec!["Date_actual_creation"]
    } else if !is_a(
        assignment,
        "ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT",
    ) {
        Vec::new()
    } else if is_a(item, "IDENTIFICATION_ASSIGNMENT") {
        vec![ID_OWNER]
    } else {
        vec!["Owner_of"]
    }
}

/// The file's organizations, and then a new one.
fn add_owner(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let identification = finding.instance?;
    let mut fixes = Vec::new();

    for (owner, name) in organizations(snapshot).take(MAX_OWNERS) {
        let mut assigner = Assigner::after(snapshot, identification)?;
        assigner.give_owner(identification, owner)?;
        let name = if name == owner.to_string() {
            name
        } else {
            quoted(&name)
        };
        let title = format!("Make {name} its owner");
        fixes.push(Some(likely(title, assigner.plan.finish()?)));
    }

    let mut assigner = Assigner::after(snapshot, identification)?;
    let owner = assigner.new_organization(&Text::new("company"))?;
    assigner.give_owner(identification, owner)?;
    fixes.push(Some(likely(
        "Add an owner to fill in",
        assigner.plan.finish()?,
    )));
    Some(ranked(fixes))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    /// An ARM instance #1, beside the organization #2 and the document #3, with what it draws.
    const CASES: &[(&str, &str)] = &[
        (
            "IDENTIFICATION_ASSIGNMENT('7','number',$,(#2))",
            "plcs-role-not-ignored#1",
        ),
        (
            "IDENTIFICATION_ASSIGNMENT('7','/IGNORE',$,(#2))",
            "plcs-role-missing#1",
        ),
        ("IDENTIFICATION_ASSIGNMENT('7','',$,(#2))", ""),
        (
            "IDENTIFICATION_ASSIGNMENT('7','',$,(#3))",
            "plcs-id-owner-missing#1",
        ),
        ("DOCUMENT('D-1',$,$)", "plcs-explicit-id#1"),
        ("DOCUMENT('','manual',$)", "plcs-explicit-id#1"),
        ("DOCUMENT('/NULL','/IGNORE','a manual')", ""),
        ("DOCUMENT('/IGNORE',$,$)", "plcs-id-missing#1"),
        ("DOCUMENT_VERSION('/IGNORE',$,#3)", "plcs-id-missing#1"),
        ("EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$)", ""),
        ("CLASS('C','a class',$)", ""),
        ("PRODUCT_CATEGORY('C','part',$)", ""),
        ("PRODUCT_CONCEPT('must differ','/IGNORE',$,$)", ""),
    ];

    fn with_others(profile: &str, record: &str) -> String {
        let data = format!("#1={record};\n#2=ORGANIZATION($,'');\n#3=DOCUMENT('',$,$);");
        fragment(profile, &data)
    }

    #[test]
    fn the_conventions_are_checked_in_the_arm_only() {
        for (record, expected) in CASES {
            assert_eq!(
                labels(&open(&with_others("ap239-arm", record))),
                *expected,
                "{record}"
            );
            for profile in PROFILES.into_iter().filter(|&it| it != "ap239-arm") {
                let found = labels(&open(&with_others(profile, record)));
                assert!(!found.contains("plcs-"), "{profile}");
            }
        }
    }

    #[test]
    fn a_faulty_assignment_is_not_also_missing() {
        for record in [
            "IDENTIFICATION_ASSIGNMENT('7',(#1));",
            "IDENTIFICATION_ASIGNMENT('7','',$,(#1));",
            "IDENTIFICATION_ASSIGNMENT('7','',$,(#1",
        ] {
            let data = format!("#1=DOCUMENT('/IGNORE',$,$);\n#2={record}");
            let found = labels(&open(&fragment("ap239-arm", &data)));
            assert!(!found.is_empty() && !found.contains("plcs-"), "{found}");
        }
    }

    #[test]
    fn each_fix_keeps_the_text_as_it_is_spelt() {
        let text = with_others(
            "ap239-arm",
            r"IDENTIFICATION_ASSIGNMENT('7','it''s \S\x',$,(#2))",
        );
        check_category_fixes(
            Code::PlcsRoleNotIgnored,
            &text,
            expect![[r#"
            Move the role into a class
              - #1=IDENTIFICATION_ASSIGNMENT('7','it''s \S\x',$,(#2));
              + #1=IDENTIFICATION_ASSIGNMENT('7','/IGNORE',$,(#2));
              + #4=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
              + #5=EXTERNAL_CLASS('/NULL','it''s \S\x','/IGNORE',#4);
              + #6=CLASSIFICATION_ASSIGNMENT(#5,(#1),'/IGNORE');
        "#]],
        );

        let text = with_others("ap239-arm", "DOCUMENT('','a <b>, #c',$)");
        check_category_fixes(
            Code::PlcsExplicitId,
            &text,
            expect![[r#"
            Move the name into an Identification_assignment
              - #1=DOCUMENT('','a <b>, #c',$);
              + #1=DOCUMENT('','/IGNORE',$);
              + #4=IDENTIFICATION_ASSIGNMENT('a <b>, #c','/IGNORE',$,(#1));
              + #5=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
              + #6=EXTERNAL_CLASS('/NULL','Name','/IGNORE',#5);
              + #7=CLASSIFICATION_ASSIGNMENT(#6,(#4),'/IGNORE');
        "#]],
        );
    }

    #[test]
    fn what_is_missing_is_added() {
        let text = with_others("ap239-arm", "DOCUMENT('/IGNORE',$,$)");
        check_category_fixes(
            Code::PlcsIdMissing,
            &text,
            expect![[r#"
            Add an identifier to fill in
              + #4=IDENTIFICATION_ASSIGNMENT('ID-1','/IGNORE',$,(#1));
              + #5=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
              + #6=EXTERNAL_CLASS('/NULL','Document_identification_code','/IGNORE',#5);
              + #7=CLASSIFICATION_ASSIGNMENT(#6,(#4),'/IGNORE');
              + #8=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#2,'/IGNORE',(#4));
              + #9=EXTERNAL_CLASS('/NULL','Id_owner','/IGNORE',#5);
              + #10=CLASSIFICATION_ASSIGNMENT(#9,(#8),'/IGNORE');
        "#]],
        );

        let text = with_others(
            "ap239-arm",
            "IDENTIFICATION_ASSIGNMENT('7','/IGNORE',$,(#3))",
        );
        check_category_fixes(
            Code::PlcsRoleMissing,
            &text,
            expect![[r#"
            Classify it as 'Document_identification_code'
              + #4=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
              + #5=EXTERNAL_CLASS('/NULL','Document_identification_code','/IGNORE',#4);
              + #6=CLASSIFICATION_ASSIGNMENT(#5,(#1),'/IGNORE');
            Classify it as 'Name'
              + #4=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
              + #5=EXTERNAL_CLASS('/NULL','Name','/IGNORE',#4);
              + #6=CLASSIFICATION_ASSIGNMENT(#5,(#1),'/IGNORE');
        "#]],
        );
        check_category_fixes(
            Code::PlcsIdOwnerMissing,
            &text,
            expect![[r#"
                Make #2 its owner
                  + #4=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#2,'/IGNORE',(#1));
                  + #5=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
                  + #6=EXTERNAL_CLASS('/NULL','Id_owner','/IGNORE',#5);
                  + #7=CLASSIFICATION_ASSIGNMENT(#6,(#4),'/IGNORE');
                Add an owner to fill in
                  + #4=ORGANIZATION('/IGNORE','/IGNORE');
                  + #5=IDENTIFICATION_ASSIGNMENT('company','/IGNORE',$,(#4));
                  + #6=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
                  + #7=EXTERNAL_CLASS('/NULL','Organization_name','/IGNORE',#6);
                  + #8=CLASSIFICATION_ASSIGNMENT(#7,(#5),'/IGNORE');
                  + #9=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#4,'/IGNORE',(#1));
                  + #10=EXTERNAL_CLASS('/NULL','Id_owner','/IGNORE',#6);
                  + #11=CLASSIFICATION_ASSIGNMENT(#10,(#9),'/IGNORE');
            "#]],
        );
    }
}
