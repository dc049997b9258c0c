//! Rebuilding a category tree. The property is in `restructuring/random.rs`.

mod random;

use expect_test::{Expect, expect};
use part21_analysis::Snapshot;
use part21_analysis::categories::{Entry, EntryKind, TreeLimits};
use part21_analysis::edits::{Parent, Restructuring, refactorings, restructure};
use part21_analysis::ide::category_outline;
use part21_syntax::{Id, Span};
use part21_test_support::shared;

use crate::fixture::*;

/// A change from its words: `classify 1 2 as gear under part from detail`, `declassify 1 as gear`,
/// `add gear under part`, `rename gear as cog`, `move gear under tool from part`,
/// `merge gear as cog` or `remove gear`. Without `under`, it is at the top.
fn change(words: &str) -> Restructuring {
    let (words, from) = split(words, " from ");
    let (words, parent) = split(words, " under ");
    let (words, target) = split(words, " as ");
    let (verb, subject) = words.split_once(' ').unwrap();

    let place = parent.clone().map_or(Parent::Top, Parent::Category);
    let (category, target) = (subject.to_owned(), target.unwrap_or_default());
    let products = subject.split(' ').filter_map(Id::parse).collect();
    match verb {
        "classify" => Restructuring::Classify {
            products,
            category: target,
            parent,
            from,
        },
        "declassify" => Restructuring::Declassify {
            products,
            category: target,
        },
        "add" => Restructuring::Add {
            name: category,
            parent: place,
        },
        "rename" => Restructuring::Rename {
            category,
            name: target,
        },
        "move" => Restructuring::Move {
            category,
            parent: place,
            from: from.map(Parent::Category),
        },
        "merge" => Restructuring::Merge {
            category,
            into: target,
        },
        "remove" => Restructuring::Remove { category },
        _ => panic!("{words}"),
    }
}

fn split<'a>(words: &'a str, joint: &str) -> (&'a str, Option<String>) {
    match words.split_once(joint) {
        Some((before, after)) => (before, Some(after.to_owned())),
        None => (words, None),
    }
}

/// `part[detail[1] 1 2]`
fn tree(snapshot: &Snapshot) -> String {
    fn list(entries: &[Entry]) -> String {
        let one = |entry: &Entry| match entry.kind {
            EntryKind::Product => entry.id().0.to_string(),
            _ => format!("{}[{}]", entry.name, list(&entry.children)),
        };
        entries.iter().map(one).collect::<Vec<_>>().join(" ")
    }
    let outline = category_outline(snapshot, TreeLimits::NONE);
    list(&[outline.roots, outline.uncategorized].concat())
}

/// Shows the tree after each of the changes, which build on each other, or why one is refused.
#[track_caller]
fn check(profile: &str, items: &str, changes: &[&str], expected: Expect) {
    let mut snapshot = open(&graph(profile, items));
    let mut shown = format!("{}\n", tree(&snapshot));
    for words in changes {
        match restructure(&snapshot, &change(words)) {
            Ok(changed) => {
                snapshot = apply(&snapshot, &changed.edits);
                shown += &format!("{words}\n  {}\n", tree(&snapshot));
                for consequence in changed.consequences {
                    shown += &format!("  and {consequence}\n");
                }
            }
            Err(refusal) => shown += &format!("{words}\n  refused: {refusal}\n"),
        }
    }
    expected.assert_eq(&shown);
}

const PARTS: &str = "part: 1 2 3; detail: 1 2; assembly: 3; 10>11; 10>12";

#[test]
fn a_spare_part_goes_under_its_kind_and_never_under_another() {
    let changes = ["classify 1 as spare part", "classify 3 as spare part"];
    check(
        "pdm",
        PARTS,
        &changes,
        expect![[r#"
            part[detail[1 2] assembly[3] 1 2 3]
            classify 1 as spare part
              part[detail[spare part[1] 1 2] assembly[3] 1 2 3]
            classify 3 as spare part
              part[detail[1 2] assembly[3] spare part[1 3] 1 2 3]
              and 'spare part' moves out of 'detail'
        "#]],
    );
    check(
        "ap242",
        PARTS,
        &changes,
        expect![[r#"
        part[detail[1 2] assembly[3] 1 2 3]
        classify 1 as spare part
          part[detail[spare part[1] 1 2] assembly[3] 1 2 3]
        classify 3 as spare part
          part[detail[spare part[1] 1 2] assembly[spare part[3] 3] 1 2 3]
    "#]],
    );

    let changes = ["classify 1 2 as spare part", "classify 1 as assembly"];
    check(
        "pdm",
        PARTS,
        &changes,
        expect![[r#"
            part[detail[1 2] assembly[3] 1 2 3]
            classify 1 2 as spare part
              part[detail[spare part[1 2] 1 2] assembly[3] 1 2 3]
            classify 1 as assembly
              part[detail[2] assembly[3 1] spare part[1 2] 1 2 3]
              and product 'p1' leaves 'detail'
              and 'spare part' moves out of 'detail'
        "#]],
    );
    check(
        "ap214",
        PARTS,
        &changes,
        expect![[r#"
            part[detail[1 2] assembly[3] 1 2 3]
            classify 1 2 as spare part
              part[detail[spare part[1 2] 1 2] assembly[3] 1 2 3]
            classify 1 as assembly
              part[detail[spare part[2] 2] assembly[spare part[1] 3 1] 1 2 3]
              and product 'p1' leaves 'detail'
        "#]],
    );
    check(
        "pdm",
        PARTS,
        &["classify 3 1 as spare part"],
        expect![[r#"
        part[detail[1 2] assembly[3] 1 2 3]
        classify 3 1 as spare part
          part[detail[1 2] assembly[3] spare part[1 3] 1 2 3]
    "#]],
    );
}

#[test]
fn a_product_with_components_is_no_detail_though_no_category_says_so() {
    let items = "part: 1 2; detail: 2; spare part: 2; 10>11; 11>12; 1 has 2";
    check(
        "ap242",
        items,
        &["classify 1 as spare part"],
        expect![[r#"
        part[detail[spare part[2] 2] 1 2]
        classify 1 as spare part
          part[detail[spare part[2] 2] spare part[1] 1 2]
    "#]],
    );
}

#[test]
fn products_move_between_categories() {
    check(
        "pdm",
        PARTS,
        &[
            "classify 1 2 as gear under detail",
            "classify 1 as standard under part from gear",
            "declassify 2 as detail",
            "declassify 2 as gear",
            "classify 3 as manual under document",
            "add document",
            "classify 3 as manual under document",
            "classify 9 as gear",
        ],
        expect![[r#"
            part[detail[1 2] assembly[3] 1 2 3]
            classify 1 2 as gear under detail
              part[detail[gear[1 2] 1 2] assembly[3] 1 2 3]
            classify 1 as standard under part from gear
              part[detail[gear[2] 1 2] assembly[3] standard[1] 1 2 3]
            declassify 2 as detail
              refused: product 'p2' is also in 'gear', which is below 'detail'; take it out of that first
            declassify 2 as gear
              part[detail[gear[] 1 2] assembly[3] standard[1] 1 2 3]
            classify 3 as manual under document
              refused: the file has no category 'document'
            add document
              part[detail[gear[] 1 2] assembly[3] standard[1] 1 2 3] document[]
            classify 3 as manual under document
              part[detail[gear[] 1 2] assembly[] standard[1] 1 2] document[manual[3] 3]
              and product 'p3' leaves 'assembly'
              and product 'p3' leaves 'part'
            classify 9 as gear
              refused: #9 is not a product
        "#]],
    );
}

#[test]
fn categories_are_added_moved_merged_and_removed() {
    let changes = [
        "add tool",
        "add wrench under part",
        "classify 2 as wrench",
        "move part under wrench",
        "move wrench under tool",
        "add spanner under wrench",
        "classify 1 as spanner",
        "merge wrench as spanner",
        "remove spanner",
        "remove tool",
        "rename tool as jig",
    ];
    for (profile, expected) in [
        (
            "pdm",
            expect![[r#"
                part[1 2 3]
                add tool
                  part[1 2 3] tool[]
                add wrench under part
                  part[wrench[] 1 2 3] tool[]
                classify 2 as wrench
                  part[wrench[2] 1 2 3] tool[]
                move part under wrench
                  refused: 'part' cannot go under itself or one below it
                move wrench under tool
                  part[1 2 3] tool[wrench[2] 2]
                add spanner under wrench
                  part[1 2 3] tool[wrench[spanner[] 2] 2]
                classify 1 as spanner
                  part[1 2 3] tool[wrench[spanner[1] 2 1] 2 1]
                merge wrench as spanner
                  part[1 2 3] tool[spanner[1 2] 2 1]
                remove spanner
                  part[1 2 3] tool[2 1]
                remove tool
                  part[1 2 3]
                rename tool as jig
                  refused: the file has no category 'tool'
            "#]],
        ),
        (
            "ap214",
            expect![[r#"
                part[1 2 3]
                add tool
                  part[1 2 3] tool[]
                add wrench under part
                  part[wrench[] 1 2 3] tool[]
                classify 2 as wrench
                  part[wrench[2] 1 2 3] tool[]
                move part under wrench
                  refused: 'part' cannot go under itself or one below it
                move wrench under tool
                  part[1 3] tool[wrench[2] 2]
                  and product 'p2' leaves 'part'
                add spanner under wrench
                  part[1 3] tool[wrench[spanner[] 2] 2]
                classify 1 as spanner
                  part[3] tool[wrench[spanner[1] 2 1] 2 1]
                  and product 'p1' leaves 'part'
                merge wrench as spanner
                  part[3] tool[spanner[1 2] 2 1]
                remove spanner
                  part[3] tool[2 1]
                remove tool
                  refused: a product would lack the category that it needs, so classify it anew first: product 'p1' is in no category; AP214 wants each product in exactly one category named 'part', 'raw material', 'tool', 'document', 'functionality', 'conceptual product', 'alternative solution', 'requirement' or 'physically realized product' (rule restrict_product_category_for_product)
                rename tool as jig
                  refused: a product would lack the category that it needs, so classify it anew first: product 'p1' is only in 'jig' (#11); AP214 wants each product in exactly one category named 'part', 'raw material', 'tool', 'document', 'functionality', 'conceptual product', 'alternative solution', 'requirement' or 'physically realized product' (rule restrict_product_category_for_product)
            "#]],
        ),
        (
            "ap239-arm",
            expect![[r#"
                part[1 2 3]
                add tool
                  part[1 2 3] tool[]
                add wrench under part
                  part[wrench[] 1 2 3] tool[]
                classify 2 as wrench
                  part[wrench[2] 1 2 3] tool[]
                move part under wrench
                  refused: 'part' cannot go under itself or one below it
                move wrench under tool
                  part[1 3] tool[wrench[2] 2]
                  and product #2 leaves 'part'
                add spanner under wrench
                  part[1 3] tool[wrench[spanner[] 2] 2]
                classify 1 as spanner
                  part[3] tool[wrench[spanner[1] 2] 2 1]
                  and product #1 leaves 'part'
                merge wrench as spanner
                  part[3] tool[spanner[1 2] 2 1]
                remove spanner
                  part[3] tool[2 1]
                remove tool
                  refused: a product would lack the category that it needs, so classify it anew first: product #1 is in no category; PLCS (AP239 ARM) wants each Part assigned to exactly one of 'part', 'raw material' or 'tool' (rule Part.WR1)
                rename tool as jig
                  refused: a product would lack the category that it needs, so classify it anew first: product #1 is only in 'jig' (#21); PLCS (AP239 ARM) wants each Part assigned to exactly one of 'part', 'raw material' or 'tool' (rule Part.WR1)
            "#]],
        ),
    ] {
        check(profile, "part: 1 2 3", &changes, expected);
    }
}

#[test]
fn what_would_break_the_profile_is_refused() {
    check(
        "pdm",
        PARTS,
        &[
            "move assembly under detail",
            "add document under part",
            "rename detail as assembly",
            "rename detail as Part",
            "merge part as detail",
            "add detail",
            "add  ",
            "remove gear",
        ],
        expect![[r#"
            part[detail[1 2] assembly[3] 1 2 3]
            move assembly under detail
              refused: 'assembly' would be below 'detail', and nothing can be both
            add document under part
              refused: 'document' would be below 'part', and nothing can be both
            rename detail as assembly
              refused: the file has 'assembly' already; merge the two instead
            rename detail as Part
              refused: 'Part' looks like a slip for 'part'; readers match category names exactly, case included. If you mean it, list it under [categories.agreed] in part21.toml
            merge part as detail
              refused: 'assembly' would be below 'detail', and nothing can be both
            add detail
              refused: the file has 'detail' already; move that instead
            add  
              refused: a category needs a name
            remove gear
              refused: the file has no category 'gear'
        "#]],
    );
    check(
        "ap239-arm",
        "part: 1; document",
        &["classify 1 as document", "declassify 1 as part"],
        expect![[r#"
            part[1] document[]
            classify 1 as document
              refused: product #1 is a PART, and in PLCS 'document' is for another kind of product
            declassify 1 as part
              refused: a product would lack the category that it needs, so classify it anew first: product #1 is in no category; PLCS (AP239 ARM) wants each Part assigned to exactly one of 'part', 'raw material' or 'tool' (rule Part.WR1)
        "#]],
    );
}

#[test]
fn ap203_edition_1_keeps_each_product_s_own_names() {
    check(
        "ap203e1",
        "part; detail: 1 2 3; 10>11",
        &[
            "classify 1 2 as gear under part",
            "classify 1 as assembly",
            "classify 3 as detail under gear",
            "declassify 2 as gear",
            "classify 3 as cast",
            "rename cast as poured",
            "merge cast as gear",
            "remove gear",
        ],
        expect![[r#"
            part[detail[1 2 3]]
            classify 1 2 as gear under part
              part[detail[3] gear[detail[1 2]]]
            classify 1 as assembly
              part[detail[3] gear[detail[2] assembly[1]]]
              and product 'p1' leaves 'detail'
            classify 3 as detail under gear
              part[gear[detail[2 3] assembly[1]]]
            declassify 2 as gear
              part[gear[detail[3] assembly[1]] detail[2]]
            classify 3 as cast
              part[gear[detail[3] assembly[1]] detail[2] cast[3]]
            rename cast as poured
              refused: that would bring a new error: 'poured' is not one of the 14 names that AP203 edition 1 allows for a category that lists products (rule restrict_product_category_value). Use 'detail', 'assembly', 'inseparable_assembly', 'customer_furnished_equipment' or a process such as 'machined', and put any other name on a plain PRODUCT_CATEGORY above it
            merge cast as gear
              part[gear[detail[3] assembly[1]] detail[2]]
            remove gear
              part[detail[3 2] assembly[1]]
        "#]],
    );
}

#[test]
fn a_move_keeps_the_relationship_and_a_rename_all_else() {
    let text = graph(
        "ap214",
        "part: 1; part: 2; a: 1; a: 2; b; 10>12; 11>13; 10>14",
    )
    .replace(
        "#30=PRODUCT_CATEGORY_RELATIONSHIP('',''",
        "#30=PRODUCT_CATEGORY_RELATIONSHIP('x','a'",
    );
    let snapshot = open(&text);

    let edits = restructure(&snapshot, &change("move a under b"))
        .unwrap()
        .edits;
    let moved = text
        .replace("#10,#12", "#14,#12")
        .replace("#11,#13", "#14,#13");
    assert_eq!(apply(&snapshot, &edits).buffer().text(), moved);

    let edits = restructure(&snapshot, &change("rename a as it's ø"))
        .unwrap()
        .edits;
    let renamed = text.replace("CATEGORY('a'", r"CATEGORY('it''s \X2\00F8\X0\'");
    assert_eq!(apply(&snapshot, &edits).buffer().text(), renamed);
}

#[test]
fn a_category_that_is_in_use_is_not_removed() {
    let text = graph("ap214", "part: 1; gear: 1; 10>11") + "#40=ID_ATTRIBUTE('G',#11);";
    let snapshot = open(&text);

    let refusal = restructure(&snapshot, &change("remove gear")).unwrap_err();
    assert!(
        refusal
            .to_string()
            .starts_with("#40 ID_ATTRIBUTE refers to #11")
    );

    let edits = restructure(&snapshot, &change("merge gear as part"))
        .unwrap()
        .edits;
    assert!(
        apply(&snapshot, &edits)
            .buffer()
            .text()
            .contains("ID_ATTRIBUTE('G',#10)")
    );
}

#[test]
fn the_first_category_of_an_empty_section_goes_into_it() {
    let snapshot = open(&part21_test_support::file("PRODUCT_CATEGORIZATION_ARM", ""));
    let after = apply(
        &snapshot,
        &restructure(&snapshot, &change("add gear")).unwrap().edits,
    );
    assert_eq!(
        (tree(&after), labels(&after)),
        ("gear[]".into(), String::new())
    );
}

#[test]
fn a_document_gets_a_document_s_context_and_a_part_a_part_s() {
    let assembly = graph("ap214", "part: 1 2; 1 has 2").replace(
        "CONTEXT('',#8,'design'",
        "CONTEXT('part definition',#8,'design'",
    );
    let refusal = restructure(&open(&assembly), &change("classify 2 as document")).unwrap_err();
    assert!(refusal.to_string().ends_with("cannot be a document"));

    let mut snapshot = open(&assembly[..assembly.find("#55=").unwrap()]);
    let refusal = restructure(&snapshot, &change("rename part as document")).unwrap_err();
    assert!(refusal.to_string().ends_with("classify them instead"));

    let mut shown = String::new();
    for (product, name) in [(1, "document"), (2, "document"), (1, "tool"), (2, "part")] {
        let at = snapshot.instance(Id(product)).unwrap().name;
        let mut actions = refactorings(&snapshot, at).into_iter();
        let action = actions
            .find(|it| it.title.ends_with(&format!("'{name}'")))
            .unwrap();

        let changed = show(&snapshot, &action);
        let lines = changed.split_inclusive('\n');
        shown.extend(lines.filter(|it| !it.contains("CATEGORY") && !it.starts_with("  -")));
        snapshot = assert_does_no_harm(&snapshot, None, &action);
    }
    expect![[r#"
        Classify as 'document'
          + #51=DEFINITION_FORMATION('','',#1);#52=DEFINITION('','',#51,#56);
          + #56=DEFINITION_CONTEXT('digital document definition',#8,'design');
        Classify as 'document'
          + #50=DEFINITION_CONTEXT('digital document definition',#8,'design');
        Classify as 'tool'
          + #56=DEFINITION_CONTEXT('part definition',#8,'design');
        Classify as 'part'
          + #50=DEFINITION_CONTEXT('part definition',#8,'design');
    "#]]
    .assert_eq(&shortened(&shown));
}

#[test]
fn a_selection_classifies_all_its_products_and_no_other() {
    let text = graph("pdm", "part: 1 2 3 4");
    let snapshot = open(&text);
    let lines = Span::of(text.find("#1=").unwrap(), text.find("#4=").unwrap());

    let actions = refactorings(&snapshot, lines);
    assert!(
        actions
            .iter()
            .all(|it| it.title.starts_with("Classify 3 products as"))
    );
    let after = apply(&snapshot, &actions[0].edits);
    assert_eq!(tree(&after), "part[detail[1 2 3] 1 2 3 4]");
}

#[test]
fn the_menu_has_the_file_s_own_names_and_tells_of_a_move() {
    let items = format!("{PARTS}; spare part: 1; gear; Tool; 11>13; 10>14");
    let snapshot = open(&graph("pdm", &items));
    let actions = refactorings(&snapshot, snapshot.instance(Id(3)).unwrap().name);

    let titles: Vec<&str> = actions.iter().map(|it| it.title.as_str()).collect();
    assert!(titles.contains(&"Classify as 'gear'"), "{titles:?}");
    assert!(!titles.contains(&"Classify as 'Tool'"));
    assert!(titles.contains(&"Classify as 'spare part', and move that out of 'detail'"));
}

#[test]
fn an_export_with_an_instance_for_each_product_is_one_category() {
    let Some(shared) = shared() else { return };
    let mut snapshot = open(&shared.read("corpus/files/stepcode+stepcode/as1-oc-214.stp"));
    let outline = category_outline(&snapshot, TreeLimits::NONE);
    let [part] = &outline.roots[..] else {
        panic!("{}", tree(&snapshot))
    };
    assert_eq!((part.instances.len(), part.children.len()), (9, 9));

    let (first, second) = (part.children[0].id().0, part.children[1].id().0);
    for words in [
        format!("classify {first} {second} as fastener under part"),
        format!("classify {second} as tool from part"),
    ] {
        snapshot = apply(
            &snapshot,
            &restructure(&snapshot, &change(&words)).unwrap().edits,
        );
    }
    expect!["part[fastener[7] 7 1124 41 1903 1172 3797 1143 6204] tool[fastener[744] 744]"]
        .assert_eq(&tree(&snapshot));
}

#[test]
fn a_product_takes_its_own_categories_along_to_another_kind() {
    let items = "part: 1 2; detail: 1 2; gear: 1 2; spur: 1; 10>11; 11>12; 12>13";
    let changes = ["classify 1 as assembly", "classify 2 as document"];
    check(
        "pdm",
        items,
        &changes,
        expect![[r#"
        part[detail[gear[spur[1] 1 2] 1 2] 1 2]
        classify 1 as assembly
          part[detail[2] gear[spur[1] 1 2] assembly[1] 1 2]
          and product 'p1' leaves 'detail'
          and 'gear' moves out of 'detail'
        classify 2 as document
          refused: product 'p2' is in 'gear', which is below 'part'; take it out of that first
    "#]],
    );
    check(
        "ap214",
        items,
        &changes,
        expect![[r#"
        part[detail[gear[spur[1] 1 2] 1 2] 1 2]
        classify 1 as assembly
          part[detail[gear[2] 2] assembly[gear[spur[1] 1] 1] 1 2]
          and product 'p1' leaves 'detail'
        classify 2 as document
          part[detail[] assembly[gear[spur[1] 1] 1] 1] document[gear[2] 2]
          and product 'p2' leaves 'detail'
          and product 'p2' leaves 'part'
    "#]],
    );
}

#[test]
fn no_move_makes_a_detail_of_an_assembly() {
    let items = "part: 1 2 3; detail: 2; assembly: 3; spare part: 1; gear: 3; pin; 10>11; 10>12; 10>13; 12>14; 11>15; 1 has 2";
    let changes = [
        "move spare part under detail",
        "classify 1 as pin",
        "move gear under detail",
        "classify 2 as document under part",
        "rename gear as part",
    ];
    check(
        "ap214",
        items,
        &changes,
        expect![[r#"
        part[detail[pin[] 2] assembly[gear[3] 3] spare part[1] 1 2 3]
        move spare part under detail
          refused: product 'p1' has components, so it cannot be in 'spare part', which is below 'detail'
        classify 1 as pin
          refused: product 'p1' has components, so it cannot be in 'pin', which is below 'detail'
        move gear under detail
          refused: product 'p3' would have to leave 'assembly'; classify it anew first, if that is what you want
        classify 2 as document under part
          refused: 'document' would be below 'part', and nothing can be both
        rename gear as part
          refused: the file has 'part' already; merge the two instead
    "#]],
    );
}

#[test]
fn a_member_that_is_no_product_of_the_file_does_not_lose_its_category() {
    let text =
        graph("ap242", "part: 1; gear: 1; 10>11").replace("'gear',$,(#1)", "'gear',$,(#1,#99)");
    for words in ["merge gear as part", "remove gear"] {
        let refusal = restructure(&open(&text), &change(words)).unwrap_err();
        assert!(refusal.to_string().contains("lists #99"), "{refusal}");
    }
}

#[test]
fn a_complex_instance_takes_products_and_nested_namesakes_move_as_one() {
    let text = graph("ap242", "part; part: 1; gear; 10>11")
        .replace("PRODUCT_CATEGORY('gear',$)", "(PRODUCT_CATEGORY('gear',$))");
    let mut snapshot = open(&text);
    for words in ["classify 1 as gear", "move part under gear"] {
        snapshot = apply(
            &snapshot,
            &restructure(&snapshot, &change(words)).unwrap().edits,
        );
    }
    assert_eq!(tree(&snapshot), "gear[part[part[1]] 1]");
}
