//! The conventions of PLCS.

use indoc::indoc;

use super::{Handler, TableRow};
use crate::base::code::Code;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::PlcsCategoryTooSpecific,
        explanation: indoc! {"
            In PLCS, categories only tell the kinds of Product apart. A finer type belongs in a
            Classification_assignment to an External_class of a shared library.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=PRODUCT_CATEGORY($,'oil filter',$);
        "},
        schema: None,
        fix: None,
        table_row: Some(TableRow {
            profiles: "ap239-arm",
            error_in: None,
            finds: "A name that is no kind of Product",
            quick_fix: "",
        }),
    },
    Handler {
        code: Code::PlcsRoleNotIgnored,
        explanation: indoc! {"
            In PLCS, the role of an assignment that can be classified is given by classifying it.
            Its `role` is then `'/IGNORE'` or empty.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=DOCUMENT('/IGNORE',$,$);
            #2=IDENTIFICATION_ASSIGNMENT('D-1','drawing number',$,(#1));
        "},
        schema: None,
        fix: None,
        table_row: Some(TableRow {
            profiles: "ap239-arm",
            error_in: None,
            finds: "An assignment's `role` that classification should give",
            quick_fix: "Set `'/IGNORE'`",
        }),
    },
    Handler {
        code: Code::PlcsExplicitId,
        explanation: indoc! {"
            PLCS prefers an Identification_assignment to an `id` attribute, since things have
            several identifiers, each with an owner, and these change over time.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=DOCUMENT('D-1',$,$);
        "},
        schema: None,
        fix: None,
        table_row: Some(TableRow {
            profiles: "ap239-arm",
            error_in: None,
            finds: "An `id` that an Identification_assignment should give",
            quick_fix: "",
        }),
    },
];

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn plcs_category_too_specific_is_found() {
        check_category_case(CategoryCase {
            code: Code::PlcsCategoryTooSpecific,
            profiles: "ap239-arm",
            faulty: "part: 1; oil filter: 1",
            instance: 11,
            sound: "part: 1; requirement",
        });
    }

    /// A code, an ARM instance #1 that gives it, and near ones that do not.
    const PLCS_CASES: &[(&str, &str, &[&str])] = &[
        (
            "plcs-role-not-ignored",
            "IDENTIFICATION_ASSIGNMENT('7','part number',$,(#2))",
            &[
                "IDENTIFICATION_ASSIGNMENT('7','/IGNORE',$,(#2))",
                "IDENTIFICATION_ASSIGNMENT('7','',$,(#2))",
            ],
        ),
        (
            "plcs-explicit-id",
            "DOCUMENT('D-1',$,$)",
            &["DOCUMENT('/IGNORE','manual',$)", "DOCUMENT('',$,$)"],
        ),
    ];

    fn labels_of(profile: &str, record: &str) -> String {
        let data = format!("#1={record};#2=DOCUMENT('',$,$);");
        labels(&open(&fragment(profile, &data)))
    }

    #[test]
    fn roles_and_ids_are_found_in_the_arm_only() {
        for (code, faulty, sound) in PLCS_CASES {
            assert_eq!(labels_of("ap239-arm", faulty), format!("{code}#1"));
            for record in *sound {
                assert_eq!(labels_of("ap239-arm", record), "", "{record}");
            }
            for profile in PROFILES.into_iter().filter(|&it| it != "ap239-arm") {
                assert!(!labels_of(profile, faulty).contains("plcs-"), "{profile}");
            }
        }
    }

    #[test]
    fn the_id_of_a_class_or_a_library_is_its_address() {
        let data = "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);\n\
                    #2=EXTERNAL_CLASS('urn:plcs:rdl:std:Name','Name',$,#1);";
        assert_eq!(labels(&open(&fragment("ap239-arm", data))), "");
    }

    #[test]
    fn plcs_role_not_ignored_is_mended() {
        let data = "#1=IDENTIFICATION_ASSIGNMENT('7','number',$,(#2));\n#2=DOCUMENT('',$,$);";
        check_category_fixes(
            Code::PlcsRoleNotIgnored,
            &fragment("ap239-arm", data),
            expect![[r#"
                Change to '/IGNORE'
                  - #1=IDENTIFICATION_ASSIGNMENT('7','number',$,(#2));
                  + #1=IDENTIFICATION_ASSIGNMENT('7','/IGNORE',$,(#2));
            "#]],
        );
    }
}
