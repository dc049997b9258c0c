//! New instances go beside their kind.

use part21_analysis::Code;

use crate::fixture::*;
use crate::session::Session;

const PUMP: &str = "#1=PRODUCT('1','pump','',(#9));
#2=PRODUCT_DEFINITION_FORMATION('','',#1);
#3=PRODUCT_DEFINITION('','',#2,#7);
";

const PISTON: &str = "#4=PRODUCT('2','piston','',(#9));
#5=PRODUCT_DEFINITION_FORMATION('','',#4);
#6=PRODUCT_DEFINITION('','',#5,#7);
";

const VIEW: &str = "#7=PRODUCT_DEFINITION_CONTEXT('part definition',#8,'design');\n";

const PART: &str = "#10=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#1,#4));\n";

fn session(data: &[&str]) -> Session {
    Session::new(&fragment("pdm", &data.concat()), plain())
}

/// The ids in file order, without those of the fragment's contexts.
fn order(session: &Session) -> String {
    let ids = session.snapshot.instances().skip(2);
    let ids: Vec<String> = ids.map(|it| it.instance.id.0.to_string()).collect();
    ids.join(" ")
}

fn after_action(data: &[&str], title: &str) -> String {
    let mut session = session(data);
    session.act("#1=", title);
    order(&session)
}

fn after_fix(data: &[&str], code: Code) -> String {
    let mut session = session(data);
    let finding = first_finding(&session.snapshot, code);
    let action = &repairs(&session.snapshot, &finding)[0];
    session.snapshot = apply(&session.snapshot, &action.edits);
    order(&session)
}

#[test]
fn a_category_goes_after_the_last_category() {
    let order = after_action(&[PUMP, PISTON, PART, VIEW], "Classify as 'detail'");
    assert_eq!(order, "1 2 3 4 5 6 10 11 12 7");
}

#[test]
fn the_first_category_goes_after_its_product_version_and_definition() {
    let data = [PUMP, PISTON, VIEW];
    assert_eq!(
        after_action(&data, "Classify as 'part'"),
        "1 2 3 10 4 5 6 7"
    );
    assert_eq!(after_fix(&data, Code::CategoryMissing), "1 2 3 10 4 5 6 7");
}

#[test]
fn a_category_between_a_product_and_its_version_gets_no_neighbour_there() {
    let (product, rest) = PUMP.split_at(PUMP.find("#2=").unwrap());
    let order = after_action(&[product, PART, rest, PISTON, VIEW], "Classify as 'detail'");
    assert_eq!(order, "1 10 2 3 11 12 4 5 6 7");
}

#[test]
fn a_part_goes_after_the_parts_and_a_usage_after_the_usages() {
    let usage = "#11=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',#3,#6,$);\n";
    let order = after_action(&[usage, VIEW, PART, PUMP, PISTON], "Add a new part");
    assert_eq!(order, "11 15 7 10 1 2 3 4 5 6 12 13 14");
}

#[test]
fn a_created_instance_goes_after_the_nearest_of_its_entity_or_after_the_cluster() {
    let point = "#20=CARTESIAN_POINT('',(0.,0.,0.));\n";
    let axes = "#21=AXIS2_PLACEMENT_3D('',#22,$,$);\n";
    let order = after_fix(&[point, VIEW, axes], Code::UndefinedReference);
    assert_eq!(order, "20 22 7 21");

    let lacking_context = PUMP.replace("#9", "#30");
    let text = fragment("pdm", &[&lacking_context, VIEW].concat());
    let text = text.replace("#9=PRODUCT_CONTEXT('',#8,'mechanical')", "#9=DATE_ROLE('')");
    let snapshot = open(&text);
    let action = &repairs(
        &snapshot,
        &first_finding(&snapshot, Code::UndefinedReference),
    )[0];
    let text = apply(&snapshot, &action.edits).buffer().text().into_owned();
    assert!(text.contains("#2,#7);\n#30=PRODUCT_CONTEXT("), "{text}");
}

#[test]
fn nothing_goes_into_another_section_or_after_an_unfinished_statement() {
    let data = [
        "DATA;\n",
        PUMP,
        PISTON,
        VIEW,
        "ENDSEC;\nDATA;\n",
        PART,
        "ENDSEC;",
    ];
    assert_eq!(
        after_action(&data, "Classify as 'detail'"),
        "1 2 3 11 12 4 5 6 7 10"
    );

    let unfinished = "#11=PRODUCT_CATEGORY('other',$)\n";
    let order = after_action(
        &[PUMP, PISTON, PART, VIEW, unfinished],
        "Classify as 'detail'",
    );
    assert_eq!(order, "1 2 3 4 5 6 10 12 13 7 11");
}
