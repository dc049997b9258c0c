//! A file that is cut off, has a merge conflict, or has a second one after it.

use indoc::indoc;
use part21_syntax::{Edit, Span};

use super::Handler;
use super::actions::{likely, possible};
use crate::authoring::action::Action;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::Truncated,
        explanation: indoc! {"
            The file ends inside a statement, or lacks its closing lines and refers to instances
            that it never defines. Most likely a download, a copy or an export did not finish. What
            the lost text would explain is not reported. There is no quick fix, since closing the
            file would only hide the loss: get it again from where it came.
        "},
        example: indoc! {"
            ISO-10303-21;
            HEADER;
            FILE_DESCRIPTION((''),'2;1');
            FILE_NAME('','',(''),(''),'','','');
            FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
            ENDSEC;
            DATA;
            #1=VERTEX_POINT('',#3);
            #2=CARTESIAN_POINT('',(0.,
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::MergeConflict,
        explanation: indoc! {"
            Two branches changed the same lines, and Git left both versions between its markers.
            The quick fixes keep one or the other. A CAD system numbers its instances anew in each
            export, so if the conflicts are many, take the whole file from one branch with
            `git checkout --ours FILE` or `--theirs`.
        "},
        // Spelt so that no tool takes this source file to have a conflict.
        example: concat!(
            "/* part21: schema=ap214 */\n",
            "<<<<<<< HEAD\n",
            "#1=CARTESIAN_POINT('',(0.,0.,5.));\n",
            "=======\n",
            "#1=CARTESIAN_POINT('',(0.,0.,6.));\n",
            ">>>>>>> taller\n",
        ),
        schema: None,
        fix: Some(keep_one_side),
        table_row: None,
    },
    Handler {
        code: Code::Concatenated,
        explanation: indoc! {"
            Another file follows the end of the first, as when two are joined with `cat` or an
            export is appended to an old one. That makes no assembly: both use the same ids, and
            readers load only the first or refuse both. Only the first is checked. If the second is
            an exact copy, a quick fix removes it.
        "},
        example: indoc! {"
            ISO-10303-21;
            HEADER;
            FILE_DESCRIPTION((''),'2;1');
            FILE_NAME('','',(''),(''),'','','');
            FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
            ENDSEC;
            DATA;
            ENDSEC;
            END-ISO-10303-21;
            ISO-10303-21;
            HEADER;
        "},
        schema: None,
        fix: Some(remove_copy),
        table_row: None,
    },
];

/// Neither fix is preferred, since only the user knows which side is right.
fn keep_one_side(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let conflicts = snapshot.conflicts();
    let index = conflicts.binary_search_by_key(&finding.span, |it| it.marker);
    let sides = conflicts[index.ok()?].sides(&snapshot.db)?;

    let mut actions = Vec::new();
    for (side, which) in sides.into_iter().zip(["upper", "lower"]) {
        let mut title = format!("Keep the {which} version");
        if !side.label.is_empty() {
            title += &format!(" ({})", side.label);
        }
        actions.push(possible(title, side.rest.map(Edit::delete)));
    }
    Some(actions)
}

fn remove_copy(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let buffer = snapshot.buffer();
    let rest = Span::new(finding.span.start, buffer.len());
    let first = buffer.slice(Span::new(0, rest.start));
    if first.trim() != buffer.slice(rest).trim() {
        return None;
    }
    Some(likely("Remove the second copy", [Edit::delete(rest)]))
}
