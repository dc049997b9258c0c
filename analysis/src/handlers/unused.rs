//! Instances that nothing uses.

use indoc::indoc;
use part21_syntax::{Id, SyntaxKind};
use rustc_hash::FxHashSet;

use super::Handler;
use super::actions::likely;
use super::shapes::whole_file;
use crate::authoring::action::Action;
use crate::authoring::text;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::count;
use crate::checks::meaning::Doubts;
use crate::db::Db;
use crate::db::node::Node;
use crate::layout::shape::ShapeRole;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[Handler {
    code: Code::UnusedInstance,
    explanation: indoc! {"
        Nothing refers to this piece of geometry or topology, or to this unit, so no reader looks at
        it. Only an editor shows this, by greying it out, and only in a whole file that has a shape.
        The quick fix removes it, with all that only it used.
    "},
    example: whole_file! {"
        #4=CARTESIAN_POINT('left over',(9.,0.,0.));
        #5=SHAPE_REPRESENTATION('',(#3),#2);
    "},
    schema: None,
    fix: Some(remove),
    table_row: None,
}];

/// Fixes are worked out at each move of the cursor. What lies beyond so many instances stays, and
/// is then unused in its turn.
const MAX_REMOVED: usize = 2000;

fn remove(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let db = &snapshot.db;
    let root = db.node(finding.instance?)?;
    let doubts = Doubts::of_statements(db);

    let mut doomed = below([root.id()], db, |node| {
        // A product's shape, or one that it may be given, is more than a piece of this geometry.
        let stands_alone = matches!(node.role(), Some(ShapeRole::Representation))
            || node.layout.is_some_and(|it| it.structure_role.is_some());
        !stands_alone && !doubts.touch(node)
    });
    let needed = below(used_elsewhere(db, &doomed), db, |it| {
        doomed.contains(&it.id())
    });
    doomed.retain(|id| !needed.contains(id));

    let mut edits = Vec::new();
    for &id in &doomed {
        let statement = db.statement_of(id)?;
        if statement.kind() != SyntaxKind::Instance || !statement.is_terminated() {
            return None;
        }
        edits.push(text::delete_statement(snapshot, &statement));
    }
    edits.sort_by_key(|edit| edit.span);

    let title = match doomed.len().checked_sub(1)? {
        0 => format!("Remove {}", root.id()),
        others => format!(
            "Remove {} and the {} that only it uses",
            root.id(),
            count(others, "instance")
        ),
    };
    Some(likely(title, edits))
}

/// The `starts` with all that they lead to, through the instances that `may_enter`.
fn below(
    starts: impl IntoIterator<Item = Id>,
    db: &Db,
    may_enter: impl Fn(Node<'_>) -> bool,
) -> FxHashSet<Id> {
    let mut found = FxHashSet::default();
    let mut pending: Vec<Id> = starts.into_iter().collect();
    while found.len() < MAX_REMOVED
        && let Some(id) = pending.pop()
    {
        if let Some(node) = db.node(id)
            && may_enter(node)
            && found.insert(id)
        {
            pending.extend(node.references().map(|reference| reference.target));
        }
    }
    found
}

/// Those of `ids` that anything else refers to, be it an instance or an anchor.
fn used_elsewhere(db: &Db, ids: &FxHashSet<Id>) -> FxHashSet<Id> {
    let mut sorted: Vec<Id> = ids.iter().copied().collect();
    sorted.sort_unstable();

    let mut used = FxHashSet::default();
    let blocks = db.document.blocks().iter().map(|placed| placed.facts());
    for facts in blocks.filter(|facts| facts.targets.may_hold_any(&sorted)) {
        for reference in &facts.references {
            if ids.contains(&reference.target) && !used.contains(&reference.target) {
                let user = facts.owner(reference.span().start);
                if user.is_none_or(|user| !ids.contains(&user.id)) {
                    used.insert(reference.target);
                }
            }
        }
    }
    used
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::handlers::testing::*;

    const LINE: &str = "\
#40=CARTESIAN_POINT('',(1.,2.,3.));
#41=VECTOR('',#7,1.);
#42=LINE('',#40,#41);
#37=";

    #[test]
    fn it_goes_with_what_only_it_used() {
        check_meaning(
            &meaning_case("sound-solid", &[("#37=", LINE)]),
            expect![[r#"
                unused-instance#42 `#42=LINE('',#40,#41);`: nothing uses this LINE, so readers pass over it
                Likely: Remove #42 and the 2 instances that only it uses
                  - #40=CARTESIAN_POINT('',(1.,2.,3.));
                  - #41=VECTOR('',#7,1.);
                  - #42=LINE('',#40,#41);
            "#]],
        );
    }

    #[test]
    fn only_an_editor_shows_it() {
        let snapshot = open(&meaning_case("sound-solid", &[("#37=", LINE)]));
        assert_eq!(labels(&snapshot), "");
        assert_eq!(labels(&snapshot.for_editor()), "unused-instance#42");
    }

    #[test]
    fn what_an_anchor_or_a_broken_statement_names_stays() {
        let changes = [
            ("#37=", LINE),
            ("2;1", "4;1"),
            ("DATA;", "ANCHOR;\n<origin>=#40;\nENDSEC;\nDATA;"),
            ("#37=", "#43=LINE('',#6,#41,$);\n#37="),
        ];
        check_meaning(
            &meaning_case("sound-solid", &changes),
            expect![[r#"
            unused-instance#42 `#42=LINE('',#40,#41);`: nothing uses this LINE, so readers pass over it
            Likely: Remove #42
              - #42=LINE('',#40,#41);
            attribute-count#43 `$`: LINE takes 3 parameters (name, pnt and dir), but has 4
        "#]],
        );
    }

    #[test]
    fn what_a_slip_leaves_unused_is_not_offered_for_removal() {
        for (old, new, expected) in [
            ("#32,.T.", "#99,.T.", "undefined-reference#33"),
            ("#32,.T.", "#9,.T.", "reference-type#33"),
            ("#33=FACE_BOUND", "#33=FACE_BOND", "unknown-entity#33"),
            (
                "#37=",
                "#40=DIRECTION('',(1,0.));#37=",
                "integer-for-real#40",
            ),
        ] {
            check_labels(&meaning_case("sound-solid", &[(old, new)]), expected);
        }
    }

    #[test]
    fn the_edge_that_an_open_loop_lacks_is_not_offered_for_removal() {
        let text = meaning_case("sound-sheet", &[("(#41,#42,#43)", "(#41,#42)")]);
        assert_eq!(labels(&open(&text).for_editor()), "loop-open#44");
    }
}
