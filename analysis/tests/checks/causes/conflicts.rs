//! `merge-conflict`.

use expect_test::expect;
use part21_analysis::edits::{format, rename, renumber, safe_edits};
use part21_syntax::{Edit, Span};

use super::{case, codes, fixes, open};
use crate::{check, meaning};

fn conflict(ours: &str, base: Option<&str>, theirs: &str) -> String {
    let base = base.map_or(String::new(), |base| format!("||||||| 1a2b3c\n{base}"));
    format!("<<<<<<< HEAD\n{ours}{base}=======\n{theirs}>>>>>>> 4d5e6f (Don't move #9; again)\n")
}

#[test]
fn a_conflict_in_any_lines_is_one_error_and_each_fix_keeps_a_side() {
    check(
        &case("merge-conflict"),
        expect![[r#"
        32 `<<<<<<<` error merge-conflict: Git could not merge two versions of these lines (`HEAD` and `topic`) and left both in the file, which readers refuse; keep one, and delete the other with the markers
    "#]],
    );

    // Some statements run over several lines.
    let sound = meaning::case("sound-solid")
        .replace("),(", "),\n(")
        .replace(",#3", ",\n#3");
    let lines: Vec<&str> = sound.split_inclusive('\n').collect();
    let short = (0..lines.len()).flat_map(|start| [start..start + 1, start..start + 3]);

    for (index, range) in short.chain(std::iter::once(0..lines.len())).enumerate() {
        let Some(ours) = lines.get(range.clone()).map(<[_]>::concat) else {
            continue;
        };
        let theirs = ours.replace("5.", "6.").replace("sample", "other");
        let base = Some(&*ours).filter(|_| index % 3 == 0);
        let ending = if index % 5 < 2 { "\r\n" } else { "\n" };
        let with = |middle: &str| {
            let (before, after) = (lines[..range.start].concat(), lines[range.end..].concat());
            format!("{before}{middle}{after}").replace('\n', ending)
        };

        let text = with(&conflict(&ours, base, &theirs));
        assert_eq!(codes(&text), "merge-conflict", "{text}");
        assert!(open(&text).layouts().is_some(), "{text}");
        let kept: Vec<String> = fixes(&text).into_iter().map(|(_, text)| text).collect();
        assert_eq!(kept, [with(&ours), with(&theirs)]);
    }
}

#[test]
fn other_faults_and_leftover_markers_show() {
    let text = case("merge-conflict");
    let second = conflict("#50=DIRECTION('',(1.,0.));\n", None, "");
    let twice = text.replace("#36=", &format!("{second}#36="));
    assert_eq!(codes(&twice), "merge-conflict merge-conflict");

    let faulty = text.replace("#36=CLOSED_SHELL(''", "#36=CLOSED_SHELL(1");
    assert_eq!(codes(&faulty), "merge-conflict attribute-type");

    let half = text.replace("<<<<<<< HEAD\n", "");
    assert_eq!(codes(&half), "merge-conflict");
    assert_eq!(fixes(&half), []);

    let ruled = text.replace("#36=", "/* Shells\n=======\n*/\n#36=");
    assert_eq!(codes(&ruled), "merge-conflict");
}

#[test]
fn no_rewrite_touches_a_marker() {
    let sides = conflict("#50 = DIRECTION('',(1.,0.))\n", None, "");
    let text = meaning::case("sound-solid").replace("#36=", &format!("{sides}#36 ="));
    let snapshot = open(&text);

    assert_eq!(format(&snapshot, Span::of(0, text.len())), []);
    assert_eq!(renumber(&snapshot), []);
    assert_eq!(safe_edits(&snapshot, true), []);

    let edits = rename(&snapshot, text.find("#9=").unwrap() as u32 + 1, "#90").unwrap();
    assert!(Edit::apply_all(&text, &edits).contains(&sides));
}
