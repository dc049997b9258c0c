//! Attributes, types, users and comparison of entity instances.

use std::collections::BTreeMap;

use part21_rules::{Computed, Population, Source, derive};

use crate::fixture::{assert_all, insert, program};

const PARTS: &str = "
    TYPE length = REAL; END_TYPE; TYPE positive = length; END_TYPE; TYPE label = STRING; END_TYPE;
    TYPE amount = SELECT (length, positive, label); END_TYPE; TYPE thing = SELECT (part); END_TYPE;
    ENTITY part; name : label; size : OPTIONAL amount; DERIVE twice : REAL := 2 * size;
      INVERSE kits : SET OF kit FOR parts; mentions : BAG OF kit FOR parts;
        gift : present FOR parts;
    END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); DERIVE SELF\\part.size : positive := 5.0; END_ENTITY;
    ENTITY tag; name : label; END_ENTITY;
    ENTITY tagged SUBTYPE OF (part, tag); END_ENTITY;
    ENTITY kit; parts : LIST OF part; next : OPTIONAL kit; END_ENTITY;
    ENTITY present SUBTYPE OF (kit); END_ENTITY;
    FUNCTION among(x : GENERIC; names : SET OF STRING) : INTEGER;
      RETURN (SIZEOF(TYPEOF(x) * names)); END_FUNCTION;";

const DATA: &str = "
    #1=PART('a',POSITIVE(2.)); #2=PART('a',POSITIVE(2.)); #3=BOLT('b',*);
      #4=(PART('p',$)TAG('t')TAGGED());
    #5=KIT((#1,#1,#3),#5); #6=PRESENT((#1),$); #7=KIT((#2,#2,#3),#7);
    #9=PROBE(#1,#2,#3,#4,#4,#5,#7);";

#[track_caller]
fn assert_value(expected: &str, conditions: &[&str]) {
    assert_all(
        expected,
        PARTS,
        "a, twin, b, p : part; t : tag; k, like_k : kit;",
        DATA,
        conditions,
    );
}

#[test]
fn attributes() {
    assert_value(
        "TRUE",
        &[
            "a.twice = 4",
            "b.size = 5",
            "b\\part.twice = 10",
            "[p.name, t.name, p\\tag.name] = ['p', 't', 't']",
            "NOT EXISTS(a\\bolt)",
            "NOT EXISTS(a\\bolt.name)",
            "NOT EXISTS(a.parts)",
        ],
    );
    assert_value(
        "UNKNOWN",
        &[
            "TYPEOF(p.size) <> TYPEOF(a.size)",
            "SIZEOF(a) > 1",
            "p.size > 0",
            "p.twice > 0",
            "k.parts[4].name = 'a'",
        ],
    );
}

#[test]
fn types() {
    assert_value(
        "TRUE",
        &[
            "TYPEOF(b) = ['S.BOLT', 'S.PART', 'S.THING']",
            "TYPEOF(a.size) = ['S.POSITIVE', 'S.LENGTH', 'S.AMOUNT', 'REAL', 'NUMBER']",
            "TYPEOF(p.size) = []",
            "[among(p, ['S.TAG', 'S.PART', 'S.TAG']), among(a, ['S.TAG']), among(b, TYPEOF(a))]
               = [2, 0, 2]",
            "'S.' + 'TAG' IN TYPEOF(p)",
            "NOT ('S.BOLT' IN TYPEOF(a))",
            "NOT ('PART' IN TYPEOF(a))",
            "'S.POSITIVE' IN TYPEOF(b.size)",
            "'S.LABEL' IN TYPEOF(a.name)",
            "'LIST' IN TYPEOF(k.parts)",
            "SIZEOF(['S.TAG', 'S.PART', 'S.PART', 'S.KIT', 'S.NONE'] * TYPEOF(p)) = 2",
            "SIZEOF(TYPEOF(1) * ['INTEGER', 'NUMBER', 'STRING']) = 2",
        ],
    );
}

#[test]
fn users() {
    assert_value(
        "TRUE",
        &[
            "SIZEOF(USEDIN(a, 'S.KIT.PARTS')) = 2",
            "SIZEOF(USEDIN(a, 'S.PRESENT.PARTS')) = 1",
            "SIZEOF(USEDIN(p, '')) = 2",
            "USEDIN(a, 'S.KIT.NEXT') = []",
            "USEDIN(a, 'S.NO.ROLE') = []",
            "ROLESOF(a) = ['S.KIT.PARTS', 'S.PROBE.A']",
            "[SIZEOF(a.kits), SIZEOF(a.mentions)] = [2, 3]",
            "'S.PRESENT' IN TYPEOF(a.gift)",
            "NOT EXISTS(b.gift)",
            "part('x', ?).kits = []",
        ],
    );
}

#[test]
fn value_and_instance_comparison() {
    assert_value(
        "TRUE",
        &[
            "a = twin",
            "a :<>: twin",
            "a :=: k.parts[1]",
            "a <> b",
            "k = like_k",
            "NOT (twin IN k.parts)",
            "VALUE_IN(k.parts, twin)",
            "NOT VALUE_UNIQUE([a, b, twin])",
            "a = part('a', 2.0)",
            "b\\part <> a\\part",
        ],
    );
}

#[test]
fn constructors() {
    assert_value(
        "TRUE",
        &[
            "TYPEOF(part('x', 1) || tag('y') || tagged()) = TYPEOF(p)",
            "(part('x', 1) || bolt()).twice = 10",
            "(tag('y') || part('x', 1))\\tag.name = 'y'",
            "tagged('x', 1, 'y')\\tag.name = 'y'",
            "TYPEOF(p\\tag || kit([], ?)) = ['S.TAG', 'S.KIT']",
            "NOT EXISTS(? || tag('y'))",
        ],
    );
}

struct Lines(BTreeMap<u64, &'static str>);

impl Source for Lines {
    fn load(&self, id: u64, population: &mut Population) {
        insert(population, &format!("#{id}={};", self.0[&id]));
    }

    fn users(&self, id: u64) -> Vec<u64> {
        self.0
            .iter()
            .filter(|(_, text)| text.contains(&format!("#{id}")))
            .map(|(id, _)| *id)
            .collect()
    }
}

#[test]
fn derived_values_load_only_what_they_read() {
    let program = program(
        "ENTITY node; next : OPTIONAL node;
         DERIVE length : INTEGER := 1 + NVL(next.length, 0);
           users : INTEGER := SIZEOF(USEDIN(SELF, ''));
           copy : LIST OF node := [node(next) : 2]; endless : INTEGER := endless;
         END_ENTITY;",
    );
    let lines = Lines(
        [
            (1, "NODE(#2)"),
            (2, "NODE(#3)"),
            (3, "NODE(#4)"),
            (4, "NODE($)"),
            (8, "NODE(NEVER_READ(1))"),
        ]
        .into(),
    );
    let copy = Computed::Entity(
        vec![part21_schema::EntityId(0)],
        vec![Computed::Reference(3)],
    );
    let expected = [
        ("length", Computed::Integer(3)),
        ("users", Computed::Integer(1)),
        ("copy", Computed::List(vec![copy; 2])),
    ];
    assert_eq!(
        derive(&program, 2, &lines),
        expected.map(|(name, value)| (name.to_owned(), value))
    );
}
