//! Conventional strings, and those that the file already uses.

use super::*;

#[test]
fn a_role_completes_with_its_meaning() {
    check(
        &pdm("#20=ORGANIZATION_ROLE('$0');"),
        expect![[r#"
        id owner, creator, custodian, customer, design supplier and 4 more
        #20=ORGANIZATION_ROLE('id owner');
        Gave out the item's number, which is unique only among theirs."#]],
    );
    check(
        &pdm("#20=PRODUCT_DEFINITION_CONTEXT('',#1,$0);"),
        expect![[r#"
            design, manufacturing and recycling
            #20=PRODUCT_DEFINITION_CONTEXT('',#1,'design');
            The product as its designers mean it."#]],
    );
    check(
        &fragment("ap203e1", "#1=APPROVAL_STATUS('not$0"),
        expect![[r#"
            approved, not_yet_approved, disapproved and withdrawn
            #1=APPROVAL_STATUS('approved'
            It has been accepted."#]],
    );
}

#[test]
fn the_closed_lists_of_ap203e1_are_those_of_its_rules() {
    let Some(shared) = part21_test_support::shared() else {
        return;
    };
    let express = shared.read("schemas/ap203e1.exp").to_ascii_lowercase();

    for (rule, entity) in [
        ("action_request_status", "ACTION_REQUEST_STATUS"),
        ("approval_status", "APPROVAL_STATUS"),
        ("certification_type", "CERTIFICATION_TYPE"),
        ("contract_type", "CONTRACT_TYPE"),
        ("date_time_role", "DATE_TIME_ROLE"),
        ("document_type", "DOCUMENT_TYPE"),
        ("person_organization_role", "PERSON_AND_ORGANIZATION_ROLE"),
        (
            "security_classification_level",
            "SECURITY_CLASSIFICATION_LEVEL",
        ),
    ] {
        let (_, body) = express
            .split_once(&format!("rule restrict_{rule}"))
            .unwrap();
        let list = body.split(['[', ']']).nth(1).unwrap();
        let mut allowed: Vec<&str> = list.split('\'').skip(1).step_by(2).collect();
        allowed.sort();

        let data = format!("#1={entity}('wrong');\n#2={entity}('$0');");
        let mut offered = labels(&fragment("ap203e1", &data));
        offered.sort();
        assert_eq!(offered, allowed);
    }
}

#[test]
fn the_strings_of_the_file_follow_the_conventional_ones_the_most_frequent_first() {
    let roles = "#20=APPROVAL_ROLE('auditor');#21=APPROVAL_ROLE('auditor');
        #22=APPROVAL_ROLE('approver');#23=APPROVAL_ROLE('chief''s aide');#24=DATE_ROLE('other');
        #25=APPROVAL_ROLE('own$0');";
    assert_eq!(labels(&pdm(roles)), ["approver", "auditor", "chief's aide"]);
}

#[test]
fn names_and_ids_that_tell_instances_apart_are_not_offered() {
    let twin = "#12=PRODUCT('P-2','piston','cast iron',(#2));";
    assert!(labels(&pdm(&format!("{twin}#13=PRODUCT('$0','',$,(#2));"))).is_empty());
    assert!(labels(&pdm(&format!("{twin}#13=PRODUCT('','$0',$,(#2));"))).is_empty());
    assert_eq!(
        labels(&pdm(&format!("{twin}#13=PRODUCT('','','$0',(#2));"))),
        ["cast iron"]
    );

    let properties = "#1=IFCPROPERTYSINGLEVALUE('Width',$,$,$);
        #2=IFCPROPERTYSINGLEVALUE('Width',$,$,$);#3=IFCPROPERTYSINGLEVALUE('Once',$,$,$);
        #4=IFCPROPERTYSINGLEVALUE('$0',$,$,$);";
    assert_eq!(labels(&fragment("ifc4", properties)), ["Width"]);
}

#[test]
fn a_conventional_string_has_its_meaning_in_a_hover() {
    let hover = |schema: &str, data: &str| {
        let opened = Opened::new(&fragment(schema, data));
        let hover = part21_analysis::ide::hover(&opened.snapshot, opened.offset);
        hover.unwrap().contents.plain
    };

    assert!(hover("ap214", "#1=ORGANIZATION_ROLE('id $0owner');").contains("the item's number"));
    assert!(hover("ap214", "#1=DATE_TIME_ROLE('CREATION_$0DATE');").contains("was made"));
    assert!(!hover("ap214", "#1=DATE_ROLE('id $0owner');").contains("the item's number"));
    assert!(hover("ap203e1", "#1=CONTRACT_TYPE('fr$0ee');").contains("only 'fixed_price' or"));
}
