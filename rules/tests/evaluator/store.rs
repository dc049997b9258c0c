//! A schema with the forms of rule that the optimizer rewrites, and random populations for it.

use std::collections::BTreeSet;
use std::ops::Range;

use proptest::collection::btree_set;
use proptest::prelude::{Strategy, any};

/// Boxes hold things, shelves hold things, and rooms have shelves.
pub const STORE: &str = "
    ENTITY thing; size : INTEGER;
    WHERE
      shelved : SIZEOF(shelves_under(SELF)) > 0;
      few : SIZEOF(shelves_under(SELF)) < 3;
    END_ENTITY;
    ENTITY box SUBTYPE OF (thing); contents : SET OF thing;
    DERIVE load : INTEGER := SIZEOF(contents);
    WHERE roomy : load <= size;
    END_ENTITY;
    ENTITY shelf; things : LIST OF thing; place : room;
    WHERE fits : SIZEOF(QUERY(t <* things | t.size > place.limit)) = 0;
    END_ENTITY;
    ENTITY room; limit : INTEGER;
    INVERSE shelves : SET OF shelf FOR place;
    END_ENTITY;

    FUNCTION boxes_around(t : thing; visited : SET OF thing) : SET OF thing;
      LOCAL
        direct : BAG OF thing := USEDIN(t, 'S.BOX.CONTENTS');
        found : SET OF thing := [];
      END_LOCAL;
      REPEAT n := 1 TO SIZEOF(direct);
        IF NOT (direct[n] IN visited + t) THEN
          found := found + direct[n] + boxes_around(direct[n], visited + t);
        END_IF;
      END_REPEAT;
      RETURN (found);
    END_FUNCTION;
    FUNCTION shelves_under(t : thing) : SET OF shelf;
      LOCAL found : SET OF shelf := []; around : SET OF thing := boxes_around(t, []); END_LOCAL;
      found := found + USEDIN(t, 'S.SHELF.THINGS');
      REPEAT n := 1 TO HIINDEX(around);
        found := found + USEDIN(around[n], 'S.SHELF.THINGS');
      END_REPEAT;
      RETURN (found);
    END_FUNCTION;
    FUNCTION stores(r : room; t : thing; reach : INTEGER) : BOOLEAN;
      LOCAL around : BAG OF thing := USEDIN(t, 'S.BOX.CONTENTS'); END_LOCAL;
      IF SIZEOF(r.shelves * USEDIN(t, 'S.SHELF.THINGS')) >= 1 THEN RETURN (TRUE); END_IF;
      IF reach = 0 THEN RETURN (FALSE); END_IF;
      REPEAT n := 1 TO SIZEOF(around);
        IF stores(r, around[n], reach - 1) THEN RETURN (TRUE); END_IF;
      END_REPEAT;
      RETURN (FALSE);
    END_FUNCTION;

    RULE store FOR (thing, shelf, room); WHERE
      called : SIZEOF(QUERY(t <* thing |
        SIZEOF(QUERY(r <* room | stores(r, t, 2) AND (t.size > r.limit))) > 0)) = 0;
      member : SIZEOF(QUERY(t <* thing |
        SIZEOF(QUERY(s <* shelf | (s.place.limit > 1) AND (t IN s.things))) > 1)) = 0;
      path : SIZEOF(QUERY(a <* shelf | SIZEOF(QUERY(b <* shelf |
        (a.place :=: b.place) OR (b.things[1] :=: a.things[1]))) > 2)) = 0;
      by_value : SIZEOF(QUERY(r <* room |
        SIZEOF(QUERY(s <* shelf | r.limit :=: s.place.limit)) = 1)) = 0;
      closed : SIZEOF(QUERY(r <* room | r.limit > SIZEOF(QUERY(t <* thing | t.size = 0)) + 2)) = 0;
      whole : SIZEOF(room) < 3;
    END_RULE;";

/// More for [`STORE`]: searches through users of any role, and rules that ask only for users.
pub const CLIMBS: &str = "
    FUNCTION as_set(given : BAG OF GENERIC : g) : SET OF GENERIC : g;
      LOCAL all : SET OF GENERIC : g := []; END_LOCAL;
      REPEAT n := 1 TO HIINDEX(given); all := all + given[n]; END_REPEAT;
      RETURN (all);
    END_FUNCTION;
    FUNCTION holders(t : GENERIC; visited : SET OF GENERIC) : SET OF GENERIC;
      LOCAL direct : SET OF GENERIC; found : SET OF GENERIC := []; END_LOCAL;
      direct := QUERY(u <* as_set(USEDIN(t, '')) | ('S.BOX' IN TYPEOF(u)) OR ('S.ROOM' IN TYPEOF(u)));
      REPEAT n := 1 TO SIZEOF(direct);
        IF NOT (direct[n] IN visited + t) THEN
          found := found + direct[n] + holders(direct[n], visited + t);
        END_IF;
      END_REPEAT;
      RETURN (found);
    END_FUNCTION;
    FUNCTION lies_on(t : thing; s : shelf) : BOOLEAN;
      LOCAL around : BAG OF thing; END_LOCAL;
      IF t IN s.things THEN RETURN (TRUE); END_IF;
      around := QUERY(u <* USEDIN(t, '') | 'S.BOX' IN TYPEOF(u));
      REPEAT n := 1 TO SIZEOF(around);
        IF lies_on(around[n], s) THEN RETURN (TRUE); END_IF;
      END_REPEAT;
      RETURN (FALSE);
    END_FUNCTION;

    RULE climbs FOR (thing, shelf); WHERE
      shallow : SIZEOF(QUERY(t <* thing | SIZEOF(holders(t, [])) > 1)) = 0;
      spread : SIZEOF(QUERY(t <* thing | SIZEOF(QUERY(s <* shelf | lies_on(t, s))) > 1)) = 0;
      loose : SIZEOF(QUERY(t <* thing |
        (t.size > 1) AND (SIZEOF(USEDIN(t, 'S.SHELF.THINGS')) > 0))) = 0;
    END_RULE;";

const THINGS: Range<u64> = 1..10;
const SHELVES: Range<u64> = 10..15;
const ROOMS: Range<u64> = 15..18;
pub const IDS: Range<u64> = THINGS.start..ROOMS.end;

/// Enough values to make an instance for any id.
#[derive(Clone, Debug)]
pub struct Values {
    is_box: bool,
    size: u8,
    things: BTreeSet<u64>,
    room: u64,
}

impl Values {
    /// A thing, a shelf or a room, as the id says.
    pub fn instance(&self, id: u64) -> String {
        let Values { size, room, .. } = self;
        let things: Vec<String> = self.things.iter().map(|id| format!("#{id}")).collect();
        let things = things.join(",");

        if ROOMS.contains(&id) {
            format!("#{id}=ROOM({size});")
        } else if SHELVES.contains(&id) {
            format!("#{id}=SHELF(({things}),#{room});")
        } else if self.is_box {
            format!("#{id}=BOX({size},({things}));")
        } else {
            format!("#{id}=THING({size});")
        }
    }
}

pub fn values() -> impl Strategy<Value = Values> {
    let parts = (any::<bool>(), 0..5u8, btree_set(THINGS, 0..4), ROOMS);
    parts.prop_map(|(is_box, size, things, room)| Values {
        is_box,
        size,
        things,
        room,
    })
}

/// An instance for each of the [`IDS`], in order.
pub fn instances() -> impl Strategy<Value = Vec<String>> {
    IDS.map(|id| values().prop_map(move |values| values.instance(id)))
        .collect::<Vec<_>>()
}
