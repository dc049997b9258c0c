//! Which rules apply, and whom a failure is blamed on.

use part21_rules::Checker;

use crate::fixture::{findings, insert, program, run};

#[test]
fn entity_rules_are_inherited_and_named_by_their_declarer() {
    let schema = "ENTITY a; x : OPTIONAL INTEGER; WHERE Positive : x > 0; x < 10; END_ENTITY;
        ENTITY b SUBTYPE OF (a); END_ENTITY;";
    assert_eq!(
        findings(schema, "#1=A(0); #2=B(10); #3=B($); #4=A(5);"),
        ["a.positive#1", "a.wr2#2"]
    );
}

#[test]
fn type_rules_reach_into_aggregates_selects_and_aliases() {
    let schema = "
        TYPE whole = INTEGER; WHERE wr1 : SELF >= 0; END_TYPE;
        TYPE digit = whole; WHERE wr1 : SELF < 10; END_TYPE;
        TYPE pair = LIST OF digit; WHERE wr1 : SIZEOF(SELF) = 2; END_TYPE;
        TYPE free = INTEGER; END_TYPE;
        TYPE some = SELECT (pair, free, e); END_TYPE;
        TYPE no_e = some; WHERE wr1 : NOT ('S.E' IN TYPEOF(SELF)); END_TYPE;
        TYPE strict = SELECT (no_e); END_TYPE; TYPE loose = SELECT (no_e, e); END_TYPE;
        ENTITY e; grid : LIST OF LIST OF digit; s : OPTIONAL strict; l : OPTIONAL loose;
        END_ENTITY;";
    let data = "#1=E(((1),(2,-1,-2)),FREE(-1),#1); #2=E((),PAIR((1,11)),PAIR((1))); #3=E((),#1,$);";
    assert_eq!(
        findings(schema, data),
        [
            "whole.wr1#1.grid",
            "digit.wr1#2.s",
            "pair.wr1#2.l",
            "no_e.wr1#3.s"
        ]
    );
}

#[test]
fn global_rules_blame_instances_where_their_form_allows() {
    let schema = "ENTITY a; x : INTEGER; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;
        RULE r FOR (a, b); WHERE
          plain : SIZEOF(QUERY(i <* a | i.x < 0)) = 0;
          nested : NOT (0 < SIZEOF(QUERY(i <* QUERY(j <* a | j.x > 1) | ODD(i.x))));
          either : (SIZEOF(b) = 5) OR (SIZEOF(QUERY(i <* a | i.x = 2)) < 1);
          count : SIZEOF(a) <= 1; holds : SIZEOF(b) = 1;
        END_RULE;
        RULE l FOR (a); LOCAL big : SET OF a; END_LOCAL; big := QUERY(i <* a | i.x > 2);
          WHERE SIZEOF(big) = 0; END_RULE;";
    assert_eq!(
        findings(schema, "#1=A(-1); #2=A(2); #3=B(3);"),
        [
            "r.count",
            "r.plain#1",
            "r.either#2",
            "r.nested#3",
            "l.wr1#3"
        ]
    );
}

#[test]
fn unique_rules_on_derived_attributes_blame_the_later_instance() {
    let schema = "ENTITY a; x : OPTIONAL INTEGER; y : STRING; DERIVE half : INTEGER := x DIV 2;
          UNIQUE ur1 : half, y; ur2 : y; END_ENTITY;";
    assert_eq!(
        findings(
            schema,
            "#5=A(2,'k'); #1=A(3,'k'); #2=A(3,'m'); #3=A($,'k'); #4=A($,'k');"
        ),
        ["a.ur1#5"]
    );
}

const HOLDERS: &str = "
    ENTITY item; size : INTEGER; WHERE used : SIZEOF(USEDIN(SELF, 'S.HOLDER.HELD')) > 0; END_ENTITY;
    ENTITY holder; held : item; n : INTEGER;
      WHERE kind : 'S.ITEM' IN TYPEOF(held); big : NVL(held.size, 0) > 1; END_ENTITY;
    ENTITY other; held : item; n : INTEGER; END_ENTITY;
    RULE some FOR (holder); WHERE wr1 : SIZEOF(holder) > 0; END_RULE;";

#[test]
fn a_fault_with_a_finding_of_its_own_breaks_no_rule() {
    assert_eq!(
        findings(HOLDERS, "#1=ITEM(2);"),
        ["some.wr1", "item.used#1"]
    );
    for data in [
        "#1=ITEM('two'); #2=HOLDER(#1,0);",
        "#1=ITEM($); #2=HOLDER(#1,0);",
        "#2=HOLDER(#1,0);",
        "#2=HOLDER($,0);",
        "#1=ITEM(2); #2=HOLDER(#1);",
        "#1=ITEM(2); #2=HODLER(#1,0);",
    ] {
        assert_eq!(findings(HOLDERS, data), [""; 0], "{data}");
    }
    // A broken instance of a known entity cannot be a user in another entity's role.
    assert_eq!(
        findings(HOLDERS, "#1=ITEM(2); #2=OTHER(#1,'x');"),
        ["some.wr1", "item.used#1"]
    );
}

#[test]
fn a_rule_that_is_off_does_not_run() {
    let mut checker = Checker::new(program(HOLDERS), |rule| rule.owner() == "some");
    insert(checker.population(), "#1=ITEM(2);");
    assert_eq!(run(&mut checker), ["some.wr1"]);
    assert_eq!(checker.evaluations(), 1);
}

#[test]
fn a_fault_in_the_schema_skips_only_the_evaluations_that_reach_it() {
    let schema =
        "ENTITY a; x : INTEGER;\nWHERE wr1 : (x = 1) OR missing(x); wr2 : x > 2; END_ENTITY;";
    let skipped = "a.wr1#2: it does not compile: \
        `missing` is not a function or an entity on line 3 of the schema";
    assert_eq!(
        findings(schema, "#1=A(1); #2=A(3); #3=A(4);"),
        ["a.wr2#1", skipped]
    );
}

#[test]
fn rules_of_another_schema_in_the_file_know_their_own_names() {
    let text = "SCHEMA top; USE FROM base (item AS piece); END_SCHEMA;
        SCHEMA base; ENTITY item; x : INTEGER;
          WHERE wr1 : ('BASE.ITEM' IN TYPEOF(SELF)) AND ('TOP.PIECE' IN TYPEOF(SELF)) AND fits(x);
        END_ENTITY;
        FUNCTION fits(x : INTEGER) : BOOLEAN; RETURN (x > 0); END_FUNCTION; END_SCHEMA;";
    let program =
        part21_rules::Program::new(part21_schema::compile(text).unwrap().remove(0).into()).unwrap();
    assert_eq!(
        run(&mut crate::fixture::checker(
            &program.into(),
            "#1=PIECE(1); #2=PIECE(0);"
        )),
        ["item.wr1#2"]
    );
}
