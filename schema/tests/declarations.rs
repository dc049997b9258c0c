//! What the compiler makes of small schemas.

use expect_test::expect;
use part21_schema::{CombinationError::*, EntityId, Schema, Slot, TypeBody, compile};

fn schema(body: &str) -> Schema {
    compile(&format!("SCHEMA s; {body} END_SCHEMA;"))
        .unwrap()
        .remove(0)
}

fn ids(schema: &Schema, names: &str) -> Vec<EntityId> {
    names
        .split(' ')
        .map(|name| schema.entity_id(name).unwrap())
        .collect()
}

fn show(schema: &Schema, slots: &[Slot]) -> String {
    let show = |slot: &Slot| {
        let mark = if slot.derived {
            "*"
        } else if slot.optional {
            "?"
        } else {
            ""
        };
        format!("{}{mark}: {}", slot.name, schema.describe(&slot.ty))
    };
    slots.iter().map(show).collect::<Vec<_>>().join(", ")
}

const DIAMOND: &str = "
    ENTITY bottom SUBTYPE OF (right, left); own : BINARY(8) FIXED; END_ENTITY;
    ENTITY top; link : OPTIONAL top; size : NUMBER; END_ENTITY;
    ENTITY left SUBTYPE OF (top); l : REAL(6); SELF\\top.link RENAMED next : left; END_ENTITY;
    ENTITY right SUBTYPE OF (top); r : STRING; DERIVE SELF\\top.size : INTEGER := 1; END_ENTITY;";

#[test]
fn slots_follow_supertypes_in_declared_order_with_redeclarations() {
    let schema = schema(DIAMOND);
    let slots = schema.slots(ids(&schema, "Bottom")[0]);
    assert_eq!(
        show(&schema, slots),
        "next: LEFT, size*: INTEGER, r: STRING, l: REAL, own: BINARY(8) FIXED"
    );
    assert_eq!(
        show(&schema, schema.slots(ids(&schema, "top")[0])),
        "link?: TOP, size: NUMBER"
    );
}

#[test]
fn one_part_of_a_complex_instance_redeclares_for_another() {
    let schema = schema(DIAMOND);
    let parts = schema.complex_slots(&ids(&schema, "left right top"));
    let shown: Vec<String> = parts.iter().map(|slots| show(&schema, slots)).collect();
    assert_eq!(
        shown,
        ["l: REAL", "r: STRING", "next: LEFT, size*: INTEGER"]
    );
}

#[test]
fn bounds_inverses_and_unique_rules() {
    let schema = schema(
        "CONSTANT n : INTEGER := 2 * 2 - 1; loop : INTEGER := loop; END_CONSTANT;
         ENTITY a; k : INTEGER; v : ARRAY [-1:n] OF OPTIONAL UNIQUE a;
         w : LIST [k:loop] OF SET OF a;
         DERIVE d : INTEGER := k;
         INVERSE one : a FOR v; many : BAG [2:?] OF a FOR a.w;
         UNIQUE k, SELF\\a.v; Named : d;
         END_ENTITY;",
    );
    expect![[r#"
        (* Declarations only: rules, functions and derivations are left out. *)
        SCHEMA S;

        ENTITY A;
          k : INTEGER;
          v : ARRAY [-1:3] OF OPTIONAL UNIQUE A;
          w : LIST [?:?] OF SET [0:?] OF A;
        DERIVE
          d : INTEGER := ?;
        INVERSE
          one : A FOR v;
          many : BAG [2:?] OF A FOR w;
        UNIQUE
          ur1 : k, v;
          named : d;
        END_ENTITY;

        END_SCHEMA;
    "#]]
    .assert_eq(&schema.render().text);
    let uniques = &schema.entity(EntityId(0)).uniques;
    assert_eq!(uniques[0].attributes.as_ref().map(Vec::len), Some(2));
    assert_eq!(uniques[1].attributes, None);
}

#[test]
fn selects_flatten_through_aliases_cycles_and_extensions() {
    let schema = schema(
        "TYPE outer = SELECT (alias_of_inner, label); END_TYPE;
         TYPE alias_of_inner = inner; END_TYPE;
         TYPE inner = EXTENSIBLE GENERIC_ENTITY SELECT (a, outer); END_TYPE;
         TYPE more = SELECT BASED_ON inner WITH (c); END_TYPE;
         TYPE label = STRING; END_TYPE;
         TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
         TYPE warm = ENUMERATION BASED_ON colour WITH (amber); END_TYPE;
         TYPE cold = ENUMERATION BASED_ON colour WITH (blue); END_TYPE;
         ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;
         ENTITY c; END_ENTITY; ENTITY d; END_ENTITY;",
    );
    let id = |name| schema.type_id(name).unwrap();
    let members = schema.select(id("outer")).unwrap();
    assert_eq!(members.entities, ids(&schema, "a c"));
    assert_eq!(members.types, [id("label")]);
    let accepted: Vec<bool> = ids(&schema, "a b c d")
        .into_iter()
        .map(|it| members.accepts(it))
        .collect();
    assert_eq!(accepted, [true, true, true, false]);
    assert!(schema.select(id("label")).is_none());
    let items = |name| match &schema.type_decl(id(name)).body {
        TypeBody::Enumeration(items) => items.join(" "),
        other => panic!("{other:?}"),
    };
    assert_eq!(
        [items("colour"), items("warm")],
        ["RED AMBER BLUE", "AMBER RED"]
    );
}

/// The subsets of the subtypes `a` to `d` that may join their supertype.
fn allowed(heading: &str, extra: &str) -> String {
    let subtypes =
        ["a", "b", "c", "d"].map(|name| format!("ENTITY {name} SUBTYPE OF (p); END_ENTITY;"));
    let schema = schema(&format!(
        "ENTITY p {heading}; END_ENTITY; {} {extra}",
        subtypes.concat()
    ));
    let subsets = (0..16).map(|mask| {
        "pabcd"
            .chars()
            .enumerate()
            .filter(|(bit, _)| (mask << 1 | 1) >> bit & 1 == 1)
            .map(|it| it.1.to_string())
            .collect::<Vec<_>>()
    });
    let fits = |names: &Vec<String>| {
        schema
            .check_combination(&ids(&schema, &names.join(" ")))
            .is_ok()
    };
    subsets
        .filter(fits)
        .map(|names| names.concat())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn supertype_expressions() {
    assert_eq!(
        allowed("SUPERTYPE OF (ONEOF (a, b, c))", ""),
        "p pa pb pc pd pad pbd pcd"
    );
    assert_eq!(
        allowed("ABSTRACT SUPERTYPE OF (ONEOF (a, b) AND ONEOF (c, d))", ""),
        "pac pbc pad pbd"
    );
    assert_eq!(
        allowed("SUPERTYPE OF (ONEOF (a, b, d) ANDOR ONEOF (a, c, d))", ""),
        "p pa pb pc pbc pd"
    );
    assert_eq!(
        allowed("SUPERTYPE OF (ONEOF (a AND b, a AND c, d))", ""),
        "p pab pac pd"
    );
    assert_eq!(
        allowed("SUPERTYPE OF (ONEOF (a ANDOR b, c, d))", ""),
        "p pa pb pab pc pd"
    );
    let total =
        "SUBTYPE_CONSTRAINT t FOR p; TOTAL_OVER (a, b); ONEOF (a, b, c); END_SUBTYPE_CONSTRAINT;";
    assert_eq!(allowed("", total), "pa pb pad pbd");
}

#[test]
fn each_fault_of_a_combination_is_named() {
    let schema = schema(
        "ENTITY p ABSTRACT SUPERTYPE OF (ONEOF (a, b) ANDOR (c AND d)); END_ENTITY;
         ENTITY a SUBTYPE OF (p); END_ENTITY; ENTITY b SUBTYPE OF (p); END_ENTITY;
         ENTITY c SUBTYPE OF (p); END_ENTITY; ENTITY d SUBTYPE OF (p); END_ENTITY;
         ENTITY x; END_ENTITY;",
    );
    let [p, a, b, c, d, x] = ids(&schema, "p a b c d x")[..] else {
        unreachable!()
    };
    let check = |parts: &[EntityId]| schema.check_combination(parts).unwrap_err();
    assert_eq!(check(&[p, a, a]), Repeated(a));
    assert_eq!(
        check(&[a]),
        MissingSupertype {
            entity: a,
            supertype: p
        }
    );
    assert_eq!(check(&[p]), Abstract(p));
    assert_eq!(
        check(&[a, b, p]),
        Exclusive {
            supertype: p,
            first: a,
            second: b
        }
    );
    assert_eq!(
        check(&[c, p]),
        Incomplete {
            supertype: p,
            present: c,
            needs: vec![d]
        }
    );
    assert_eq!(check(&[a, p, x]), Unrelated(a, x));
}

#[test]
fn schemas_of_one_file_use_each_other() {
    let schemas = compile(
        "SCHEMA top 'version 1'; USE FROM middle (wheel AS tyre); REFERENCE FROM base;
           ENTITY car; wheels : SET [4:4] OF tyre; name : label; END_ENTITY;
         END_SCHEMA;
         SCHEMA middle; USE FROM base;
           ENTITY wheel SUBTYPE OF (round); name : label; END_ENTITY;
           ENTITY round; END_ENTITY; ENTITY unused; END_ENTITY;
         END_SCHEMA;
         SCHEMA base; TYPE label = STRING; END_TYPE; END_SCHEMA;",
    )
    .unwrap();
    let top = &schemas[0];
    let names: Vec<&str> = top.entities().map(|(_, entity)| &*entity.name).collect();
    assert_eq!(names, ["CAR", "TYRE", "ROUND"]);
    assert_eq!(
        show(top, top.slots(EntityId(0))),
        "wheels: SET [4:4] OF TYRE, name: LABEL"
    );
    assert_eq!(
        schemas.iter().map(Schema::name).collect::<Vec<_>>(),
        ["TOP", "MIDDLE", "BASE"]
    );
}

#[test]
fn a_constant_bound_may_call_a_function_but_an_attribute_hides_a_constant() {
    let schema = schema(
        "CONSTANT n : INTEGER := 7 MOD 4; END_CONSTANT;
         TYPE axis = ENUMERATION OF (x, y); END_TYPE;
         FUNCTION place(a : axis) : INTEGER; LOCAL i : INTEGER := 0; END_LOCAL;
           CASE a OF x : i := 1; OTHERWISE : i := n; END_CASE;
           IF i > 1 THEN RETURN (2 * i); END_IF; RETURN (i); END_FUNCTION;
         FUNCTION endless(i : INTEGER) : INTEGER; RETURN (endless(i)); END_FUNCTION;
         ENTITY e; a : ARRAY [place(x):place(axis.y)] OF REAL; b : LIST [n:endless(1)] OF REAL;
         END_ENTITY;
         ENTITY f; a : LIST [n:place(y)] OF REAL; n : INTEGER; y : axis; END_ENTITY;",
    );
    let shown = |name| show(&schema, schema.slots(ids(&schema, name)[0]));

    assert_eq!(shown("e"), "a: ARRAY [1:6] OF REAL, b: LIST [3:?] OF REAL");
    assert_eq!(shown("f"), "a: LIST [?:?] OF REAL, n: INTEGER, y: AXIS");
}

#[test]
fn constants_have_their_names_and_types() {
    let schema = schema(
        "CONSTANT zero : dot := dot(); Inch : REAL := 25.4; lost : gone := ?; END_CONSTANT;
         ENTITY dot; END_ENTITY;",
    );
    let type_of = |name| Some(schema.describe(&schema.constant(name)?.ty));

    assert_eq!(type_of("inch").unwrap(), "REAL");
    assert_eq!(type_of("ZERO").unwrap(), "DOT");
    assert_eq!(type_of("LOST").unwrap(), "GENERIC");
    assert_eq!(type_of("DOT"), None);
}
