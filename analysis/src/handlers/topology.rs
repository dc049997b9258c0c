//! Loops that do not close, and shells that are not what they say.

use indoc::indoc;
use part21_syntax::Id;

use super::Handler;
use super::actions::{only_user, possible, replace_value};
use crate::authoring::action::{Action, Certainty};
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::db::Db;
use crate::db::node::Node;
use crate::facts::mark::Mark;
use crate::layout::shape::ShapeRole;
use crate::snapshot::Snapshot;

/// A disc with its one edge, for the examples.
macro_rules! disc {
    () => {
        indoc! {"
            /* part21: schema=ap214 */
            #1=VERTEX('');
            #2=EDGE('',#1,#1);
            #3=ORIENTED_EDGE('',*,*,#2,.T.);
            #4=EDGE_LOOP('',(#3));
            #5=FACE_BOUND('',#4,.T.);
            #6=FACE('',(#5));
        "}
    };
}

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::ShellOpen,
        explanation: indoc! {"
            In a CLOSED_SHELL every edge is between two faces, or is a seam that one face has twice.
            An edge with one face is the rim of a hole: a face is missing, or two neighbours each
            have an edge of their own. Readers then give surfaces with no volume, unless they can
            sew the gap up. Shells of polygons are not judged.
        "},
        example: concat!(disc!(), "#7=CLOSED_SHELL('',(#6));\n"),
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::ShellOrientation,
        explanation: indoc! {"
            Two faces of a closed shell run along their common edge in opposite directions, if both
            face outwards. Where they run the same way, one is inside out, and a reader may compute
            a wrong volume or refuse the solid. The finding is at the face that disagrees with most
            of its neighbours; look at the orientation of its bounds.
        "},
        example: concat!(
            disc!(),
            "#7=FACE_BOUND('',#4,.T.);\n#8=FACE('',(#7));\n#9=CLOSED_SHELL('',(#6,#8));\n"
        ),
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::LoopOpen,
        explanation: indoc! {"
            Each edge of a loop starts at the vertex where the one before it ends, and the first
            where the last ends. Otherwise the face has no outline, and readers guess one or drop
            the face. Often one ORIENTED_EDGE has `.T.` for `.F.`, and the quick fix flips it.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=VERTEX('a');
            #2=VERTEX('b');
            #3=EDGE('',#1,#2);
            #4=ORIENTED_EDGE('',*,*,#3,.T.);
            #5=EDGE_LOOP('',(#4));
        "},
        schema: None,
        fix: Some(flip_edge),
        table_row: None,
    },
];

/// The clues are the oriented edges of which each, flipped, closes the loop.
fn flip_edge(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let mut candidates = finding.clue_ids().to_vec();
    // Either flip closes a loop of two edges, but one of them turns the face over.
    if candidates.len() > 1 {
        candidates.retain(|&id| opposes_its_neighbour(snapshot, id) != Some(true));
    }

    let mut actions = Vec::new();
    for &id in &candidates {
        only_user(snapshot, id)?;
        let flipped = match snapshot.db.node(id)?.mark() {
            Mark::FORWARD => ".F.",
            _ => ".T.",
        };
        let edit = replace_value(&snapshot.db.parse(id)?, "orientation", flipped)?;
        actions.push(possible(format!("Flip {id} to {flipped}"), [edit]));
    }
    if let [only] = &mut actions[..] {
        only.certainty = Certainty::Likely;
    }
    Some(actions)
}

/// Whether the two faces at an oriented edge run along it in opposite ways, as they should.
fn opposes_its_neighbour(snapshot: &Snapshot, id: Id) -> Option<bool> {
    let db = &snapshot.db;
    let edge = db.node(id)?.target("edge_element")?;
    let is_oriented = |role| matches!(role, ShapeRole::OrientedEdge(_));

    let [first, second] = users(db, edge, is_oriented)[..] else {
        return None;
    };
    Some(runs_forward(db, first)? != runs_forward(db, second)?)
}

/// Whether the one face that has an oriented edge runs along the edge from its start.
fn runs_forward(db: &Db, oriented: Node<'_>) -> Option<bool> {
    let is_loop = |role| matches!(role, ShapeRole::EdgeLoop { .. });
    let [outline] = users(db, oriented.id(), is_loop)[..] else {
        return None;
    };
    let [bound] = users(db, outline.id(), |role| matches!(role, ShapeRole::Bound(_)))[..] else {
        return None;
    };
    Some(oriented.mark() == bound.mark())
}

fn users(db: &Db, id: Id, is_wanted: impl Fn(ShapeRole) -> bool) -> Vec<Node<'_>> {
    db.links_to(&[id])
        .filter_map(|link| db.node(link.user.id))
        .filter(|user| user.role().is_some_and(&is_wanted))
        .collect()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::handlers::testing::*;

    /// Two faces that share an outline of two edges.
    const LENS: &str = "\
#1=VERTEX('a');#2=VERTEX('b');#3=VERTEX('c');
#4=EDGE('',#1,#2);#5=EDGE('',#2,#1);
#10=ORIENTED_EDGE('',*,*,#4,.T.);
#11=ORIENTED_EDGE('',*,*,#5,.T.);
#12=EDGE_LOOP('',(#10,#11));#13=FACE_BOUND('',#12,.T.);#14=FACE('',(#13));
#20=ORIENTED_EDGE('',*,*,#4,.F.);
#21=ORIENTED_EDGE('',*,*,#5,.F.);
#22=EDGE_LOOP('',(#20,#21));#23=FACE_BOUND('',#22,.T.);#24=FACE('',(#23));
#30=CLOSED_SHELL('',(#14,#24));";

    fn lens(changes: &[(&str, &str)]) -> String {
        let mut data = LENS.to_owned();
        for (old, new) in changes {
            assert!(data.contains(old), "{old}");
            data = data.replacen(old, new, 1);
        }
        fragment("ap214", &data)
    }

    #[test]
    fn a_flipped_edge_is_named_and_flipped_back() {
        check_meaning(
            &meaning_case("edge-flipped", &[]),
            expect![[r#"
            loop-open#44 `#43`: in 'plate', this loop is open: the edge #43 starts at the vertex #32 [at (0, 0, 0)], but the edge #42 before it ends at #34 [at (0, 3, 0)]; readers patch the outline of the face as they see fit, or drop the face
            Likely: Flip #43 to .F.
              - #43=ORIENTED_EDGE('',*,*,#40,.T.);
              + #43=ORIENTED_EDGE('',*,*,#40,.F.);
        "#]],
        );
    }

    #[test]
    fn of_two_edges_the_one_that_clashes_with_its_neighbour_is_flipped() {
        check_meaning(
            &lens(&[("#5,.T.", "#5,.F.")]),
            expect![[r#"
            loop-open#12 `#10`: this loop is open: the edge #10 starts at the vertex #1 ['a'], but the edge #11 before it ends at #2 ['b']; readers patch the outline of the face as they see fit, or drop the face
            Likely: Flip #11 to .T.
              - #11=ORIENTED_EDGE('',*,*,#5,.F.);
              + #11=ORIENTED_EDGE('',*,*,#5,.T.);
        "#]],
        );
    }

    #[test]
    fn a_wrong_vertex_opens_two_loops_and_is_one_finding() {
        check_meaning(
            &lens(&[("#2,#1)", "#3,#1)")]),
            expect![[r#"
            loop-open#12 `#11`: this loop is open: the edge #11 starts at the vertex #3 ['c'], but the edge #10 before it ends at #2 ['b']; readers patch the outline of the face as they see fit, or drop the face (and 1 more like it)
        "#]],
        );
    }

    #[test]
    fn an_open_shell_counts_its_edges() {
        check_meaning(
            &meaning_case("closed-shell-not-closed", &[]),
            expect![[r#"
            shell-open#48 `#48`: in 'plate', this closed shell has a gap: 3 edges (#38, #39 and #40) bound only one face; readers sew it up if they can, or give loose surfaces in place of a solid
        "#]],
        );
    }

    #[test]
    fn a_face_that_is_inside_out_is_named_with_its_neighbours() {
        check_meaning(
            &lens(&[("#22,.T.", "#22,.F.")]),
            expect![[r#"
            shell-orientation#30 `#14`: the face #14 of this closed shell runs along 2 edges the same way as its neighbour #24; readers take a face for inside out, and may give a wrong volume or no solid
        "#]],
        );
    }

    #[test]
    fn an_oriented_face_turns_its_element_over() {
        let turned = ("#24));", "#25));#25=ORIENTED_FACE('',*,#24,.F.);");
        check_labels(&lens(&[turned]), "shell-orientation#30");
        check_labels(&lens(&[turned, ("#22,.T.", "#22,.F.")]), "");
    }

    #[test]
    fn a_seam_is_no_gap() {
        let seam = [("#5,.T.", "#4,.F."), ("(#14,#24)", "(#14)")];
        check_labels(&lens(&seam), "");
    }

    #[test]
    fn one_cause_gives_one_finding() {
        for (old, new, expected) in [
            ("", "", ""),
            ("(#10,#11)", "(#10)", "loop-open#12"),
            ("(#10,#11)", "(#10,#10)", "duplicate-member#12"),
            ("(#10,#11)", "(#10,#99)", "undefined-reference#12"),
            ("#2,#1)", "#99,#1)", "undefined-reference#5"),
            ("#2,#1)", "#4,#1)", "reference-type#5"),
            ("#5,.T.", "#5,$", "missing-value#11"),
            ("#5,.T.", "#5,.X.", "enum-value#11"),
            ("#12,.T.", "#12", "attribute-count#13"),
            ("FACE('',(#13))", "FACE('',$)", "missing-value#14"),
            ("(#14,#24)", "(#14,#14)", "duplicate-member#30"),
            ("(#14,#24)", "(#14,#23)", "reference-type#30"),
        ] {
            check_labels(&lens(&[(old, new)]), expected);
        }
    }
}
