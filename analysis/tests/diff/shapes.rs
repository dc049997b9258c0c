//! Graphs of every shape: twins, copies, cycles, long chains and huge sets.

use fastrand::Rng;
use part21_analysis::diff::{self, ChangeKind};
use part21_test_support::{check_property, fragment};
use proptest::prelude::any;

use crate::report::{change_line, edited, step_lines};
use crate::samples::open;
use crate::scramble::scramble;

/// Enough to overflow the stack of a recursion, and for a quadratic step to be noticed.
const MANY: usize = 10_000;

/// The differences from a copy that is written anew.
fn scrambled_lines(old: &str, new: &str, seed: u64) -> Vec<String> {
    let [old, new] = [old, new].map(|data| open(&fragment("ap214", data)));
    let diff = diff::compare(&old, &open(&scramble(&new, seed).text));
    diff.instances.iter().map(change_line).collect()
}

/// Checks instances against themselves, and with the first `'x'` from their middle on changed.
#[track_caller]
fn check_one_change(data: &str) {
    assert_eq!(scrambled_lines(data, data, 1), [""; 0]);

    let (start, end) = data.split_at(data.len() / 2);
    let changed = format!("{start}{}", end.replacen("'x'", "'y'", 1));
    for (old, new) in [(data, &*changed), (&*changed, data)] {
        let lines = scrambled_lines(old, new, 2);
        assert!(lines.len() == 1 && lines[0].contains("'y'"), "{lines:?}");
    }
}

fn each(count: usize, instance: impl Fn(usize) -> String) -> String {
    (1..=count).map(instance).collect()
}

fn set_of(ids: impl IntoIterator<Item = usize>) -> String {
    let ids: Vec<String> = ids.into_iter().map(|id| format!("#{id}")).collect();
    format!("GEOMETRIC_SET('x',({}));\n", ids.join(","))
}

#[test]
fn a_long_chain() {
    let chain = each(MANY, |id| format!("#{id}=VECTOR('x',#{},1.);\n", id + 1));
    check_one_change(&format!("{chain}#{}=VERTEX('x');", MANY + 1));
}

#[test]
fn a_long_cycle() {
    check_one_change(&each(MANY, |id| {
        format!("#{id}=VECTOR('x',#{},1.);\n", id % MANY + 1)
    }));
}

#[test]
fn many_twins_in_one_set() {
    let twins = each(MANY, |id| format!("#{id}=CARTESIAN_POINT('x',(0.,0.));\n"));
    check_one_change(&twins);
    check_one_change(&format!("#{}={}{twins}", MANY + 1, set_of(1..=MANY)));
}

#[test]
fn twins_that_share_their_members_in_a_ring() {
    const SETS: usize = 2000;
    check_one_change(&each(SETS, |id| {
        let members = set_of([id, id % SETS + 1]);
        format!("#{id}=VERTEX('x');\n#{}={members}", id + SETS)
    }));
}

#[test]
fn twins_that_all_share_all_their_members() {
    const SETS: usize = 150;
    check_one_change(&each(SETS, |id| {
        format!("#{id}=VERTEX('x');\n#{}={}", id + SETS, set_of(1..=SETS))
    }));
}

#[test]
fn cycles_of_equal_instances_are_told_apart_by_their_length() {
    let cycles = |next: [usize; 12]| each(12, |id| format!("#{id}={}", set_of([next[id - 1]])));
    let mixed = cycles([2, 3, 4, 5, 6, 1, 8, 9, 7, 11, 12, 10]);
    let even = cycles([2, 3, 4, 5, 6, 1, 8, 9, 10, 11, 12, 7]);

    for seed in 0..5 {
        assert_eq!(scrambled_lines(&mixed, &mixed, seed), [""; 0]);
        assert_ne!(scrambled_lines(&mixed, &even, seed), [""; 0]);
    }
}

/// Random references among nearly equal instances, with cycles, in several copies.
#[test]
fn any_graph_equals_itself_and_shows_one_change() {
    check_property(
        100,
        (1..14usize, 1..4usize, any::<u64>()),
        |(size, copies, seed)| {
            let mut data = String::new();
            for first in (0..copies).map(|copy| copy * size + 1) {
                let mut rng = Rng::with_seed(seed);
                for id in first..first + size {
                    let [a, b] = [(); 2].map(|()| rng.usize(first..first + size));
                    data += &match rng.u8(..4) {
                        0 => format!("#{id}=VERTEX('x');\n"),
                        1 => format!("#{id}=EDGE('x',#{a},#{b});\n"),
                        2 => format!("#{id}={}", set_of([a, b])),
                        _ => format!("#{id}=VECTOR('x',#{a},1.);\n"),
                    };
                }
            }

            assert_eq!(scrambled_lines(&data, &data, seed), [""; 0], "{data}");
            let lines = scrambled_lines(&data, &data.replacen("'x'", "'y'", 1), seed);
            assert_eq!(lines.len(), 1, "{data}{lines:#?}");
        },
    );
}

const TWO_AXES: &str = "#1=CARTESIAN_POINT('',(0.,0.,0.)); #2=CARTESIAN_POINT('',(5.,0.,0.));
    #3=DIRECTION('',(0.,0.,1.)); #4=AXIS1_PLACEMENT('a',#1,#3); #5=AXIS1_PLACEMENT('b',#2,#3);";

#[test]
fn a_copy_in_place_of_a_shared_instance_is_one_change() {
    let copied = edited(
        TWO_AXES,
        &[("#2,#3);", "#2,#6); #6=DIRECTION('',(0.,0.,1.));")],
    );

    for (old, new) in [(TWO_AXES, &*copied), (&*copied, TWO_AXES)] {
        let diff = crate::report::compare(&fragment("ap214", old), &fragment("ap214", new));
        let kinds: Vec<ChangeKind> = diff.instances.iter().map(|change| change.kind).collect();
        assert_eq!(kinds, [ChangeKind::Relinked]);
        assert_eq!(diff.added_count + diff.removed_count, 1);
    }
}

#[test]
fn one_more_copy_is_called_so() {
    let more = format!("{TWO_AXES} #6=AXIS1_PLACEMENT('b',#2,#3);");
    assert_eq!(
        step_lines(TWO_AXES, &more),
        ["added AXIS1_PLACEMENT (copy)"]
    );
    assert_eq!(
        step_lines(&more, TWO_AXES),
        ["removed AXIS1_PLACEMENT (copy)"]
    );
}

#[test]
fn a_reference_that_leads_elsewhere_is_one_change() {
    let new = edited(TWO_AXES, &[("'b',#2", "'b',#1")]);
    assert_eq!(
        step_lines(TWO_AXES, &new),
        ["changed AXIS1_PLACEMENT; location: #2 → #1"]
    );
}

#[test]
fn a_reference_to_an_unused_or_new_instance_is_no_change_to_its_old_target() {
    let spare = "#6=CARTESIAN_POINT('',(7.,0.,0.));";
    let old = format!("{TWO_AXES} {spare}");
    let new = edited(&old, &[("'b',#2", "'b',#6")]);
    let change = "changed AXIS1_PLACEMENT; location: #2 → #6";

    assert_eq!(step_lines(&old, &new), [change]);
    assert_eq!(
        step_lines(TWO_AXES, &new),
        [change, "added CARTESIAN_POINT"]
    );
}

#[test]
fn a_value_that_another_has_just_given_up_misleads_nothing() {
    let new = edited(TWO_AXES, &[("(5.,", "(10.,"), ("(0.,0.,0.)", "(5.,0.,0.)")]);
    assert_eq!(
        step_lines(TWO_AXES, &new),
        [
            "changed CARTESIAN_POINT; coordinates: (0.,0.,0.) → (5.,0.,0.)",
            "changed CARTESIAN_POINT; coordinates: (5.,0.,0.) → (10.,0.,0.)"
        ]
    );
}

#[test]
fn noise_in_the_last_digits_misleads_nothing() {
    const POINTS: usize = 50;
    let points = |noise: &str| {
        let points = each(POINTS, |id| {
            format!("#{id}=CARTESIAN_POINT('',({id}.{noise},0.));\n")
        });
        format!("{points}#{}={}", POINTS + 1, set_of(1..=POINTS))
    };
    let new = edited(&points("000000001"), &[("(7.000000001", "(7.00001")]);
    let [old, new] = [points(""), new].map(|data| open(&fragment("ap214", &data)));
    let diff = diff::compare(&old, &open(&scramble(&new, 1).text));

    let mut changes = diff.instances;
    assert_eq!(changes.len(), POINTS);
    changes.retain(|change| !change.attributes[0].is_slight);
    let ids = changes.iter().map(|it| it.old.unwrap().id.unwrap().0);
    assert_eq!(ids.collect::<Vec<_>>(), [7]);
}

#[test]
fn an_added_piece_is_summed_up_under_its_top() {
    let old = format!("{TWO_AXES} #9={}", set_of([4]));
    let new = edited(
        &old,
        &[(
            "(#4));",
            "(#4,#10)); #10=LINE('',#11,#12); #11=CARTESIAN_POINT('',(0.,0.,0.));
             #12=VECTOR('',#3,1.);",
        )],
    );

    assert_eq!(
        step_lines(&old, &new),
        [
            "changed GEOMETRIC_SET; elements: none → #10",
            "added LINE +2"
        ]
    );
}
