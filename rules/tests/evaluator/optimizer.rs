//! The rewrites give the verdicts of the literal rules, at linear cost.

use std::sync::Arc;

use part21_rules::{Budget, Program};

use crate::fixture::{checker, findings, program, run, schema};

/// Boxes hold things, shelves hold things, and rooms have shelves.
pub const STORE: &str = "
    ENTITY thing; size : INTEGER; WHERE shelved : SIZEOF(shelves_under(SELF)) > 0; few : SIZEOF(shelves_under(SELF)) < 3; END_ENTITY;
    ENTITY box SUBTYPE OF (thing); contents : SET OF thing; DERIVE load : INTEGER := SIZEOF(contents); WHERE roomy : load <= size; END_ENTITY;
    ENTITY shelf; things : LIST OF thing; place : room; WHERE fits : SIZEOF(QUERY(t <* things | t.size > place.limit)) = 0; END_ENTITY;
    ENTITY room; limit : INTEGER; INVERSE shelves : SET OF shelf FOR place; END_ENTITY;

    FUNCTION boxes_around(t : thing; visited : SET OF thing) : SET OF thing;
      LOCAL direct : BAG OF thing := USEDIN(t, 'S.BOX.CONTENTS'); found : SET OF thing := []; END_LOCAL;
      REPEAT n := 1 TO SIZEOF(direct);
        IF NOT (direct[n] IN visited + t) THEN found := found + direct[n] + boxes_around(direct[n], visited + t); END_IF;
      END_REPEAT;
      RETURN (found);
    END_FUNCTION;
    FUNCTION shelves_under(t : thing) : SET OF shelf;
      LOCAL found : SET OF shelf := []; around : SET OF thing := boxes_around(t, []); END_LOCAL;
      found := found + USEDIN(t, 'S.SHELF.THINGS');
      REPEAT n := 1 TO HIINDEX(around); found := found + USEDIN(around[n], 'S.SHELF.THINGS'); END_REPEAT;
      RETURN (found);
    END_FUNCTION;
    FUNCTION stores(r : room; t : thing; reach : INTEGER) : BOOLEAN;
      LOCAL around : BAG OF thing := USEDIN(t, 'S.BOX.CONTENTS'); END_LOCAL;
      IF SIZEOF(r.shelves * USEDIN(t, 'S.SHELF.THINGS')) >= 1 THEN RETURN (TRUE); END_IF;
      IF reach = 0 THEN RETURN (FALSE); END_IF;
      REPEAT n := 1 TO SIZEOF(around); IF stores(r, around[n], reach - 1) THEN RETURN (TRUE); END_IF; END_REPEAT;
      RETURN (FALSE);
    END_FUNCTION;

    RULE store FOR (thing, shelf, room); WHERE
      called : SIZEOF(QUERY(t <* thing | SIZEOF(QUERY(r <* room | stores(r, t, 2) AND (t.size > r.limit))) > 0)) = 0;
      member : SIZEOF(QUERY(t <* thing | SIZEOF(QUERY(s <* shelf | (s.place.limit > 1) AND (t IN s.things))) > 1)) = 0;
      path : SIZEOF(QUERY(a <* shelf | SIZEOF(QUERY(b <* shelf | (a.place :=: b.place) OR (b.things[1] :=: a.things[1]))) > 2)) = 0;
      by_value : SIZEOF(QUERY(r <* room | SIZEOF(QUERY(s <* shelf | r.limit :=: s.place.limit)) = 1)) = 0;
      closed : SIZEOF(QUERY(r <* room | r.limit > SIZEOF(QUERY(t <* thing | t.size = 0)) + 2)) = 0;
      whole : SIZEOF(room) < 3;
    END_RULE;";

/// Ids 1 to 9 are things, 10 to 14 shelves and 15 to 17 rooms.
pub fn random_instance(rng: &mut fastrand::Rng, id: u64) -> String {
    let mut things: Vec<String> = (0..rng.usize(..4))
        .map(|_| format!("#{}", rng.u64(1..10)))
        .collect();
    things.sort();
    things.dedup();
    let (things, size) = (things.join(","), rng.u8(..5));
    match id {
        ..10 if rng.bool() => format!("#{id}=THING({size});"),
        ..10 => format!("#{id}=BOX({size},({things}));"),
        10..15 => format!("#{id}=SHELF(({things}),#{});", rng.u64(15..18)),
        _ => format!("#{id}=ROOM({size});"),
    }
}

#[test]
fn optimized_and_literal_rules_agree_on_random_graphs() {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut broken = std::collections::BTreeSet::new();
    for _ in 0..300 {
        let data: String = (1..18).map(|id| random_instance(&mut rng, id)).collect();
        broken.extend(
            findings(STORE, &data)
                .iter()
                .map(|it| it.split('#').next().unwrap().to_owned()),
        );
    }
    assert_eq!(broken.len(), program(STORE).rules().len(), "{broken:?}");
}

#[test]
fn no_evaluation_grows_with_the_population() {
    // Each room has one shelf, with boxes nested so that 2^20 paths lead to the innermost.
    let room = |base: u64| {
        let level = |n: u64| {
            format!(
                "#{}=BOX(9,(#{1},#{2}));#{3}=BOX(9,(#{1},#{2}));",
                base + 2 * n,
                base + 2 * n + 2,
                base + 2 * n + 3,
                base + 2 * n + 1
            )
        };
        let inner = format!("#{}=THING(1);#{}=THING(1);", base + 42, base + 43);
        format!(
            "#{base}=ROOM(9);#{}=SHELF((#{},#{}),#{base});{}{inner}",
            base + 1,
            base + 2,
            base + 3,
            (1..21).map(level).collect::<String>()
        )
    };
    let data: String = (1..=1000).map(|n| room(100 * n)).collect();
    let linear = [
        "thing.shelved",
        "store.called",
        "store.member",
        "store.path",
    ];
    let skipped = |program: Program| {
        let found = run(&mut checker(&Arc::new(program), &data).with_budget(Budget {
            steps: 3_000,
            depth: 100,
            cells: 1_000_000,
        }));
        linear.map(|rule| found.iter().any(|it| it.starts_with(rule)))
    };
    assert_eq!(skipped(Program::new(schema(STORE)).unwrap()), [false; 4]);
    assert_eq!(skipped(Program::literal(schema(STORE)).unwrap()), [true; 4]);
}

#[test]
fn a_look_up_does_not_miss_an_attribute_that_a_subtype_derives() {
    let cart = "ENTITY cart SUBTYPE OF (shelf); beside : shelf; DERIVE SELF\\shelf.place : room := beside.place; END_ENTITY;";
    let data = "#1=ROOM(0);#2=SHELF((),#1);#3=CART((),*,#2);#4=CART((),*,#2);";
    assert_eq!(
        findings(&format!("{STORE}{cart}"), data),
        ["store.path#2", "store.path#3", "store.path#4"]
    );
}
