//! After any edits, the model equals that of a fresh open.

use std::sync::Arc;

use part21_analysis::{Config, Snapshot};
use part21_syntax::{Cancel, Changes};
use part21_test_support::{check_property, random};
use proptest::sample::select;

use crate::samples;
use crate::structure::outline;

/// All that the model says of a snapshot.
fn model(snapshot: &Snapshot) -> String {
    let mut text = format!("{}{:?}\n", outline(snapshot), snapshot.overview());
    let tree = snapshot.product_tree();
    for id in snapshot.instances().map(|located| located.instance.id) {
        let owners: Vec<_> = tree
            .owners(id)
            .nodes
            .iter()
            .map(|it| (it.span(), it.paths(2)))
            .collect();
        text += &format!("{id} {:?} {owners:?}\n", snapshot.label(id));
    }
    text
}

#[test]
fn after_any_edits_the_model_equals_a_fresh_opens() {
    let links = [
        "\n#90=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#22,#12,$);\n",
        "\n#22=PRODUCT_DEFINITION('',$,#11,#3);\n",
        "\n#91=IFCRELNESTS('',$,$,$,#20,(#10));\n",
        "2",
    ];
    let texts = select(vec![samples::step(), samples::arm(), samples::ifc()]);
    let edits = random::edits(&[random::PART21_PIECES, &links, &links].concat(), 1..12);
    let config = Arc::new(Config {
        block_size: 200,
        ..Config::default()
    });

    let mut changed_structures = 0;
    check_property(40, (texts, edits), |(mut text, edits)| {
        let mut snapshot = Snapshot::of(&text, config.clone());
        for edit in edits {
            // Asking for it first makes the next snapshot decide whether to keep it.
            let before = outline(&snapshot);
            let span = edit.apply(&mut text);
            let mut buffer = snapshot.buffer().clone();
            buffer.replace(span, edit.inserted);
            let mut changes = Changes::default();
            changes.record(span, edit.inserted.len() as u32);

            snapshot = snapshot
                .edited(buffer, &changes, &Cancel::default())
                .unwrap();
            assert_eq!(
                model(&snapshot),
                model(&Snapshot::of(&text, config.clone())),
                "{text}"
            );
            changed_structures += usize::from(outline(&snapshot) != before);
        }
    });
    assert!(changed_structures > 20, "{changed_structures}");
}
