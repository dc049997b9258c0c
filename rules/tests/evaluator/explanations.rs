//! The reasons for which rules are FALSE.

use expect_test::{Expect, expect};
use part21_rules::{Budget, Checker};
use part21_test_support::check_property;

use crate::fixture::{checker, insert, literal_program, program, run};
use crate::store::{self, STORE};

/// For each violation, its rule and its reason.
fn reasons(checker: &mut Checker) -> Vec<(String, Option<String>)> {
    let violations = checker.run(&|| false).unwrap().violations;
    let explanations = checker.explain(&violations, &|| false);

    let mut reasons = Vec::new();
    for (violation, explanation) in violations.iter().zip(explanations) {
        let rule = checker.program().rule(violation.rule).name.to_string();
        reasons.push((rule, explanation.map(|it| it.reason)));
    }
    reasons
}

#[track_caller]
fn check(body: &str, data: &str, expected: Expect) {
    let mut lines = String::new();
    for (rule, reason) in reasons(&mut checker(&program(body), data)) {
        lines += &format!("{rule}: {}\n", reason.as_deref().unwrap_or("NONE"));
    }
    expected.assert_eq(&lines);
}

const PARTS: &str = "
    ENTITY part; name : STRING; mass : OPTIONAL REAL; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    ENTITY nut SUBTYPE OF (part); END_ENTITY;
    ENTITY note; text : STRING; about : SET OF kit; END_ENTITY;";

const KIT: &str = "#1=KIT('a',(0.,0.,0.),(#2,#3,#4),#2,$);
    #2=BOLT('m4',2.);#3=BOLT('m4',5.);#4=NUT('n',$);#5=NOTE('draft',(#1));";

/// Checks the reasons for these clauses of the instance #1 in [`KIT`].
#[track_caller]
fn check_kit(clauses: &str, functions: &str, expected: Expect) {
    let body = format!(
        "{PARTS} ENTITY kit; name : STRING; sizes : LIST OF REAL; parts : LIST OF part;
           main : part; spare : OPTIONAL part;
         INVERSE notes : SET OF note FOR about;
         WHERE {clauses} END_ENTITY; {functions}"
    );
    check(&body, KIT, expected);
}

#[test]
fn comparisons_give_both_sides() {
    check_kit(
        "equal : name = 'b'; unequal : 'a' <> name; less : 1 > main.mass;
         both : parts[1].mass >= parts[2].mass; sum : main.mass = 2 * (sizes[1] + 3);
         same : main :=: parts[2]; other : main :<>: parts[1]; itself : SELF :<>: notes[1].about[1];
         range : {0 <= main.mass < 1}; listed : name IN ['x', 'y']; barred : NOT (name IN ['a']);
         held : NOT (main IN parts); pattern : name LIKE '#'; subset : parts <= [main];
         set_ : EXISTS(spare); unset : NOT EXISTS(main.mass); theirs : EXISTS(parts[3].mass);
         distinct : VALUE_UNIQUE(sizes); built : main = bolt('m4', 3.0); never : FALSE;",
        "",
        expect![[r#"
            kit.equal: name = 'a', not 'b'
            kit.unequal: name = 'a', which is not allowed
            kit.less: #2 has mass = 2., needs less than 1
            kit.both: #2 has mass = 2., needs at least mass of #3 (5.)
            kit.sum: #2 has mass = 2., but 2 * (sizes[1] + 3) = 6.
            kit.same: main = #2, but parts[2] = #3
            kit.other: main = #2, the same as parts[1]
            kit.itself: #5 has about[1] = #1, which is not allowed
            kit.range: #2 has mass = 2., needs at least 0 and less than 1
            kit.listed: name = 'a', not 'x' or 'y'
            kit.barred: name = 'a', which is not allowed
            kit.held: main (#2) is in parts
            kit.pattern: name = 'a', which does not match the pattern '#'
            kit.subset: parts = (#2, #3, #4), which is not within (#2)
            kit.set_: spare has no value
            kit.unset: #2 has mass = 2., but must have no value
            kit.theirs: #4 has no mass
            kit.distinct: sizes = (0., 0., 0.), of which some are equal
            kit.built: main = #2 = BOLT('m4', 2.), not BOLT('m4', 3.)
            kit.never: the schema has a condition that is always false
        "#]],
    );
}

#[test]
fn logic_gives_the_operands_that_decide() {
    check_kit(
        "first_false : (name = 'a') AND (main.mass > 9) AND (name = 'z');
         all_false : (name = 'b') OR (name = 'c') OR (main.mass > 9);
         all_true : NOT ((name = 'a') AND (main.mass > 1));
         premise : NOT EXISTS(main) OR NOT ('S.BOLT' IN TYPEOF(main)) OR (main.mass > 9);
         two : (name = 'a') XOR EXISTS(spare) XOR EXISTS(main);
         none : (name = 'b') XOR EXISTS(spare);
         spelt_out : (name = 'b') = TRUE;
         excused : (1 / sizes[1] > 0) AND (name = 'b');",
        "",
        expect![[r#"
            kit.first_false: #2 has mass = 2., needs more than 9
            kit.all_false: name = 'a', not 'b' or 'c'; #2 has mass = 2., which is at most 9
            kit.all_true: name = 'a'; #2 has mass = 2., which is more than 1
            kit.premise: main = #2; #2 has mass = 2., needs more than 9
            kit.two: 2 alternatives hold, and only one may: name = 'a'; main = #2
            kit.none: no alternative holds, and one must: name = 'a', not 'b'; spare has no value
            kit.spelt_out: name = 'a', not 'b'
            kit.excused: name = 'a', not 'b'
        "#]],
    );
}

#[test]
fn type_tests_say_what_a_value_is() {
    check_kit(
        "one : 'S.NUT' IN TYPEOF(main); barred : NOT ('S.PART' IN TYPEOF(main));
         either : ('S.NUT' IN TYPEOF(main)) OR ('S.NOTE' IN TYPEOF(main));
         listed : SIZEOF(['S.NUT', 'S.NOTE'] * TYPEOF(SELF)) = 1;
         twice : SIZEOF(['S.BOLT', 'S.PART'] * TYPEOF(main)) = 1;
         alike : TYPEOF(main) = TYPEOF(parts[3]); unset : 'S.NUT' IN TYPEOF(spare);
         absent : 'S.GHOST' IN TYPEOF(main);",
        "",
        expect![[r#"
            kit.one: main = #2, a BOLT, not a NUT
            kit.barred: main = #2, a BOLT, and a PART is not allowed here
            kit.either: main = #2, a BOLT, not a NUT or NOTE
            kit.listed: it is a KIT, not a NUT or NOTE
            kit.twice: main = #2, a BOLT, so a PART and a BOLT at once
            kit.alike: main = #2, a BOLT, but parts[3] = #4, a NUT
            kit.unset: spare has no value, so is no NUT
            kit.absent: main = #2, a BOLT, and the rule asks for a type that the schema lacks
        "#]],
    );
}

#[test]
fn queries_name_the_members_that_offend_or_describe_those_that_lack() {
    check_kit(
        "size : SIZEOF(parts) < 3; sizes_ : SIZEOF(notes) = SIZEOF(parts);
         offenders : SIZEOF(QUERY(p <* parts | p.mass > 1)) = 0;
         plain : SIZEOF(QUERY(s <* sizes | s <= 0)) = 0;
         too_many : SIZEOF(QUERY(p <* parts | 'S.BOLT' IN TYPEOF(p))) <= 1;
         no_value : SIZEOF(QUERY(s <* sizes | s <> 0.0)) > 0;
         lacking : SIZEOF(QUERY(p <* parts | (p.name = 'x') AND (p.mass > 1))) >= 1;
         every : SIZEOF(parts) = SIZEOF(QUERY(p <* parts | 'S.BOLT' IN TYPEOF(p)));
         near_miss : SIZEOF(QUERY(n <* notes | n.text = 'final')) > 0;
         example : SIZEOF(QUERY(p <* parts | LENGTH(p.name) > 5)) > 0;
         unused : SIZEOF(USEDIN(SELF, '')) = 0;
         nested : SIZEOF(QUERY(n <* notes |
           SIZEOF(QUERY(p <* n.about[1].parts | p.mass > 3)) > 0)) = 0;",
        "",
        expect![[r#"
            kit.size: parts has 3 members (#2, #3 and #4), needs at most 2
            kit.sizes_: 1 NOTE refers to it in about (#5), but parts has 3 members (#2, #3 and #4)
            kit.offenders: in parts, #2 has mass = 2., needs at most 1 (likewise #3)
            kit.plain: in sizes, one is 0., needs more than 0 (likewise 2 more)
            kit.too_many: parts has 2 members of type BOLT (#2 and #3), needs at most 1
            kit.no_value: sizes = (0., 0., 0.), with no member other than 0.
            kit.lacking: parts has no member whose name is 'x' and whose mass is more than 1
            kit.every: in parts, #4 is a NUT, not a BOLT
            kit.near_miss: #5, which refers to it, has text = 'draft', not 'final'
            kit.example: parts has no member meeting the rule's condition; for example, the length of name of #2 = 2, which is at most 5
            kit.unused: 1 instance refers to it (#5), needs none
            kit.nested: through #5: in parts, #3 has mass = 5., needs at most 3
        "#]],
    );
}

#[test]
fn functions_say_what_made_them_return() {
    check_kit(
        "flag : rising(parts); early : light(parts, 4); total : weighs(parts, 9);
         cases : suits(name, main); search : has(parts, 'x'); names : all_differ(parts);
         twice : all_differ([main, main]); shared : outer(name);",
        "FUNCTION rising(l : LIST OF part) : LOGICAL; LOCAL ok : LOGICAL := TRUE; END_LOCAL;
           REPEAT i := 2 TO SIZEOF(l); ok := ok AND (l[i - 1].name <> l[i].name); END_REPEAT;
           RETURN (ok); END_FUNCTION;
         FUNCTION light(l : LIST OF part; limit : REAL) : BOOLEAN;
           LOCAL m : REAL; ok : BOOLEAN := TRUE; END_LOCAL;
           REPEAT i := 1 TO SIZEOF(l); m := l[i].mass;
             IF m > limit THEN ok := FALSE; END_IF; END_REPEAT;
           RETURN (ok); END_FUNCTION;
         FUNCTION weighs(l : LIST OF part; wanted : REAL) : BOOLEAN;
           LOCAL total : REAL := 0; END_LOCAL;
           REPEAT i := 1 TO 2; total := total + l[i].mass; END_REPEAT;
           IF total = wanted THEN RETURN (TRUE); ELSE RETURN (FALSE); END_IF; END_FUNCTION;
         FUNCTION suits(kind : STRING; p : part) : BOOLEAN;
           CASE kind OF 'a' : RETURN (p.mass > 9); OTHERWISE : RETURN (TRUE); END_CASE;
           END_FUNCTION;
         FUNCTION has(l : LIST OF part; wanted : STRING) : BOOLEAN;
           REPEAT i := 1 TO SIZEOF(l); IF l[i].name = wanted THEN RETURN (TRUE); END_IF; END_REPEAT;
           RETURN (FALSE); END_FUNCTION;
         FUNCTION all_differ(l : LIST OF part) : BOOLEAN;
           LOCAL names : SET OF STRING := []; END_LOCAL;
           REPEAT i := 1 TO SIZEOF(l); names := names + l[i].name; END_REPEAT;
           RETURN (SIZEOF(names) = SIZEOF(l)); END_FUNCTION;
         FUNCTION outer(text : STRING) : BOOLEAN;
           FUNCTION inner : BOOLEAN; RETURN (text = 'b'); END_FUNCTION;
           RETURN (inner); END_FUNCTION;",
        expect![[r#"
            kit.flag: #2 has name = 'm4', the same as name of #3
            kit.early: #3 has mass = 5., needs at most 4
            kit.total: total = 7., not 9
            kit.cases: name = 'a'; #2 has mass = 2., needs more than 9
            kit.search: has((#2, #3, #4), 'x') is false: #2 has name = 'm4', not 'x'
            kit.names: #2 and #3 both have name = 'm4'
            kit.twice: #2 is listed twice
            kit.shared: inner is false
        "#]],
    );
}

#[test]
fn rules_of_types_and_of_the_population() {
    check(
        "TYPE size = REAL; WHERE wr1 : SELF > 0; END_TYPE;
         ENTITY box; sizes : LIST OF size;
           DERIVE first : size := sizes[1]; UNIQUE ur1 : first; END_ENTITY;
         ENTITY tag; boxes : SET OF box; END_ENTITY;
         ENTITY relic; END_ENTITY;
         RULE whole FOR (box, tag, relic); WHERE
           few : SIZEOF(box) < 2; banned : SIZEOF(relic) = 0;
           tagged : SIZEOF(QUERY(b <* box | SIZEOF(QUERY(t <* tag | b IN t.boxes)) <> 1)) = 0;
         END_RULE;
         RULE stepwise FOR (box, tag); LOCAL long : SET OF box; END_LOCAL;
           long := QUERY(b <* box | SIZEOF(b.sizes) > 1);
         WHERE wr1 : (SIZEOF(long) = 0) AND (SIZEOF(tag) = 0); END_RULE;",
        "#1=BOX((1.,-2.));#2=BOX((1.));#3=TAG((#1));#4=RELIC();",
        expect![[r#"
            whole.few: the file has 2 BOX instances (#1 and #2), needs at most 1
            size.wr1: it is -2., needs more than 0
            stepwise.wr1: sizes has 2 members (1., -2.), needs at most 1
            box.ur1: #1 also has first = 1.
            whole.tagged: the file has no TAG with #2 in its boxes, needs exactly 1
            stepwise.wr1: it is a TAG, and the file may have none
            whole.banned: it is a RELIC, and the file may have none
        "#]],
    );
}

#[test]
fn an_explanation_points_at_the_other_instances_and_at_most_ten() {
    let body =
        "ENTITY a; END_ENTITY; ENTITY b; all : LIST OF a; WHERE wr1 : SIZEOF(all) < 2; END_ENTITY;";
    let ids: Vec<String> = (1..=30).map(|id| format!("#{id}")).collect();
    let data = format!("{}=A();#99=B(({}));", ids.join("=A();"), ids.join(","));

    let mut checker = checker(&program(body), &data);
    let violations = checker.run(&|| false).unwrap().violations;
    let explanation = checker.explain(&violations, &|| false).remove(0).unwrap();
    assert_eq!(explanation.instances, Vec::from_iter(1..=10));
}

#[test]
fn there_is_no_reason_once_it_is_cancelled_or_mended() {
    let body = "ENTITY a; n : INTEGER; WHERE wr1 : n > 0; END_ENTITY;";
    let mut checker = checker(&program(body), "#1=A(0);#2=A(0);");
    let violations = checker.run(&|| false).unwrap().violations;
    assert_eq!(checker.explain(&violations, &|| true), [None, None]);

    insert(checker.population(), "#1=A(1);");
    checker.population().remove(2);
    assert_eq!(checker.explain(&violations, &|| false), [None, None]);
}

#[test]
fn deep_wide_and_long_rules_are_explained_within_bounds() {
    let wide = vec!["(n = 1)"; 500].join(" OR ");
    let body = format!(
        "ENTITY a; n : INTEGER; WHERE deep : down(n, 1500); doubling : twice(SELF, 14);
           wide : {wide}; swapping : swap(n); END_ENTITY;
         FUNCTION down(n, left : INTEGER) : BOOLEAN;
           IF left = 0 THEN RETURN (n > 0); END_IF; RETURN (down(n, left - 1)); END_FUNCTION;
         FUNCTION twice(x : a; left : INTEGER) : BOOLEAN; IF left = 0 THEN RETURN (x.n > 0); END_IF;
           RETURN (twice(x, left - 1) OR twice(x, left - 1)); END_FUNCTION;
         FUNCTION swap(n : INTEGER) : BOOLEAN; LOCAL x, y : INTEGER := n; END_LOCAL;
           REPEAT i := 1 TO 100000; x := y + 1; y := x - 1; END_REPEAT;
           RETURN (y > 0); END_FUNCTION;"
    );

    let found = reasons(&mut checker(&program(&body), "#1=A(0);"));
    assert_eq!(found.len(), 4);
    for (rule, reason) in found {
        assert!(reason.is_some_and(|reason| reason.len() < 200), "{rule}");
    }
}

#[test]
fn explanations_share_one_budget() {
    let body = "ENTITY a; n : INTEGER; WHERE wr1 : slow(n); END_ENTITY;
        FUNCTION slow(n : INTEGER) : BOOLEAN; REPEAT i := 1 TO 300000; END_REPEAT;
          RETURN (n > 0); END_FUNCTION;";
    let data: String = (1..=12).map(|id| format!("#{id}=A(0);")).collect();
    let budget = Budget {
        steps: 500_000,
        ..Budget::for_instances(0)
    };

    let found = reasons(&mut checker(&program(body), &data).with_budget(budget));
    let explained = found.iter().filter(|(_, reason)| reason.is_some()).count();
    assert_eq!((explained, found.len()), (3, 12));
}

#[test]
fn every_violation_in_a_random_graph_has_a_reason_and_keeps_its_verdict() {
    let programs = [program(STORE), literal_program(STORE)];
    check_property(200, store::instances(), |instances| {
        for program in &programs {
            let mut checker = checker(program, &instances.concat());
            let before = (run(&mut checker), checker.evaluations());

            for (rule, reason) in reasons(&mut checker) {
                assert!(reason.is_some(), "{rule}");
            }
            assert_eq!((run(&mut checker), checker.evaluations()), before);
        }
    });
}
