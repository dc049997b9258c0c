//! The product tree and its quantities.

use expect_test::expect;
use part21_analysis::ide;
use part21_analysis::products::ProductNode;

use crate::samples::{self, assembly, open};

/// Every node with its total, and its components.
pub fn outline(snapshot: &part21_analysis::Snapshot) -> String {
    let tree = snapshot.product_tree();
    let title = |node: ProductNode<'_>| node.identity().title();
    let roots: Vec<String> = tree.roots().map(title).collect();

    let mut text = format!("top: {}\n", roots.join(", "));
    for (node, total) in tree.nodes().zip(tree.totals()) {
        text += &format!("{total} {} {:?}:", title(node), node.categories());
        for component in node.components() {
            let mark = if component.closes_cycle() {
                " (cycle)"
            } else {
                ""
            };
            text += &format!(
                " {} {}{mark};",
                component.quantity(),
                title(component.node())
            );
        }
        text += "\n";
    }
    text
}

#[test]
fn the_structure_is_read_in_each_family_of_schemas() {
    let all = [samples::step(), samples::arm(), samples::ifc()];
    expect![[r#"
        top: pump
        1 pump ["part"]: 2 piston;
        2 piston ["part"]: 0.25 kg Fett für Lager;
        0.5 kg Fett für Lager ["part"]:

        top: Engine
        1 Engine []: 2 each Oil filter;
        2 each Oil filter []:

        top: House
        1 House ["IfcProject"]: 1 Ground floor;
        1 Ground floor ["IfcBuildingStorey"]: 1 North wall;
        1 North wall ["IfcWallStandardCase"]: 1 #24;
        1 #24 ["IfcOpeningElement"]:
    "#]]
    .assert_eq(&all.map(|text| outline(&open(&text))).join("\n"));
}

#[test]
fn a_file_of_an_unknown_schema_has_a_structure_too() {
    let unknown = samples::step().replace("AUTOMOTIVE_DESIGN", "SHIP_STRUCTURES");
    assert_eq!(outline(&open(&unknown)), outline(&open(&samples::step())));

    let with_subtypes = unknown.replace("#22=PRODUCT_DEFINITION(", "#22=HULL_DEFINITION(").replace(
        "#41=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#12,#22,$);",
        "#41=(HULL_USAGE()NEXT_ASSEMBLY_USAGE_OCCURRENCE()PRODUCT_DEFINITION_RELATIONSHIP('','',$,#12,#22));",
    );
    assert_eq!(outline(&open(&with_subtypes)), outline(&open(&unknown)));
}

#[test]
fn a_usage_some_levels_down_and_a_copied_line_add_no_piece() {
    let more = "#70=SPECIFIED_HIGHER_USAGE_OCCURRENCE('','',$,#12,#52,$,#40,#41);\n\
                #41=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#12,#22,$);\n#61=";
    let text = samples::step().replace("#61=", more);
    assert_eq!(outline(&open(&text)), outline(&open(&samples::step())));
}

#[test]
fn a_definition_that_skips_the_version_is_still_its_products() {
    let text = samples::step().replace(",$,#21,", ",$,#20,");
    assert_ne!(text, samples::step());
    assert_eq!(outline(&open(&text)), outline(&open(&samples::step())));
}

#[test]
fn a_cycle_is_entered_once_and_from_above() {
    // p0 hangs below the cycle of p1 and p2, and p3 holds itself.
    let text = assembly(4, [(2, 0), (1, 2), (2, 1), (3, 3)]);
    expect![[r#"
        top: p3, p1
        1 p0 []:
        1 p1 []: 1 p2;
        1 p2 []: 1 p0; 1 p1 (cycle);
        1 p3 []: 1 p3 (cycle);
    "#]]
    .assert_eq(&outline(&open(&text)));
}

#[test]
fn a_shared_sub_assembly_is_worked_out_once() {
    let doubling = |levels: usize| {
        let snapshot = open(&assembly(
            levels + 1,
            (0..levels).flat_map(|it| [(it, it + 1); 2]),
        ));
        assert!(!ide::document_symbols(&snapshot).is_empty());
        snapshot.product_tree().totals().pop().unwrap().to_string()
    };
    assert_eq!(
        [40, 100, 1100].map(doubling),
        ["1099511627776", "1.268e30", "more than 1e308"]
    );
}

#[test]
fn a_very_deep_chain_needs_no_stack() {
    const DEPTH: usize = 100_000;
    let snapshot = open(&assembly(DEPTH, (1..DEPTH).map(|it| (it - 1, it))));
    let tree = snapshot.product_tree();

    assert!(tree.totals().iter().all(|total| total.is_one()));
    assert!(tree.nodes().last().unwrap().paths(1)[0].starts_with("… › p99992 › "));
    assert_eq!(ide::document_symbols(&snapshot).len(), 1);
}

#[test]
fn the_bill_of_materials_has_one_row_for_a_product_with_two_definitions() {
    let more = "#70=PRODUCT_DEFINITION('cast',$,#21,#3);\n\
                #71=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#12,#70,$);\n\
                #72=PRODUCT('X','lone',$,(#2));\n#61=";
    let snapshot = open(&samples::step().replace("#61=", more));
    let rows = snapshot.product_tree().bill_of_materials().into_iter();
    let rows: Vec<String> = rows
        .map(|(node, total)| format!("{total} {}", node.identity().title()))
        .collect();
    assert_eq!(
        rows,
        ["1 pump", "3 piston", "0.5 kg Fett für Lager", "1 lone"]
    );
}

#[test]
fn the_overview_gives_the_exporter_and_the_units() {
    let text = samples::step().replace("(''),'','','')", "(''),'Writer 2','Cad 1','')");
    let overview = open(&text).overview();
    assert_eq!(overview.exporter().as_deref(), Some("Cad 1 (Writer 2)"));
    assert_eq!(overview.length_units, ["mm", "inch"]);
    assert_eq!(open(&samples::ifc()).overview().units, ["mm", "m²"]);
}
