//! `part21 tree`.

use expect_test::expect;
use part21_test_support::{file, shared};

use crate::sandbox::Sandbox;

/// A product with a version and a definition for each name, and a usage for each pair of positions.
fn assembly(names: &[impl AsRef<str>], usages: &[(usize, usize)]) -> String {
    let mut data = String::new();
    for (index, name) in names.iter().enumerate() {
        let [product, version, definition] = [1, 2, 3].map(|offset| index * 3 + offset);
        data += &format!(
            "#{product}=PRODUCT('P-{index}','{}',$,());\n",
            name.as_ref()
        );
        data += &format!("#{version}=PRODUCT_DEFINITION_FORMATION('',$,#{product});\n");
        data += &format!("#{definition}=PRODUCT_DEFINITION('',$,#{version},$);\n");
    }
    for (&(parent, child), id) in usages.iter().zip(names.len() * 3 + 1..) {
        let [parent, child] = [parent, child].map(|index| index * 3 + 3);
        data += &format!("#{id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#{parent},#{child},$);\n");
    }
    data
}

/// Both axles are one sub-assembly, and the trailer has a third.
fn cart() -> String {
    let usages = [(0, 1), (0, 1), (1, 2), (1, 2), (0, 3), (3, 1)];
    assembly(&["cart", "axle", "wheel", "trailer"], &usages)
        + "#90=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#1,#7));\n\
           #91=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#7));\n\
           #92=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n\
           #93=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',(#92));"
}

fn printed(instances: &str, format: &str) -> String {
    let text =
        file("AUTOMOTIVE_DESIGN", instances).replace("(''),'','','')", "(''),'','Cad 1','')");
    let run = Sandbox::with(text).run(&format!("tree a.stp --format {format}"));

    assert_eq!((run.status, &*run.err), (0, ""));
    run.out
}

#[test]
fn a_shared_sub_assembly_is_drawn_once() {
    expect![[r#"
        Schema:   AP214 edition 3
        Exporter: Cad 1
        Units:    mm

        cart (P-0) [part] #1
        ├── 2 × axle (P-1) #4
        │   └── 2 × wheel (P-2) [part, detail] #7
        └── trailer (P-3) #10
            └── axle (P-1) #4, with the components shown elsewhere
    "#]]
    .assert_eq(&printed(&cart(), "tree"));
    assert!(printed("", "tree").ends_with("no products\n"));
}

#[test]
fn csv_has_each_products_total() {
    expect![[r#"
        id,name,quantity,categories
        P-0,cart,1,part
        P-1,axle,3,
        P-2,wheel,6,part; detail
        P-3,trailer,1,
    "#]]
    .assert_eq(&printed(&cart(), "csv"));
}

#[test]
fn json_has_each_node_once() {
    let json: serde_json::Value = serde_json::from_str(&printed(&cart(), "json")).unwrap();
    assert_eq!(json["nodes"].as_array().unwrap().len(), 4);

    let mut shortened = json.clone();
    shortened["nodes"] = json["nodes"][1].clone();
    expect![[r#"
        {
          "exporter": "Cad 1",
          "length_units": [
            "mm"
          ],
          "nodes": {
            "categories": [],
            "components": [
              {
                "closes_cycle": false,
                "instance": 9,
                "quantity": 2,
                "unit": null,
                "usages": [
                  15,
                  16
                ]
              }
            ],
            "id": "P-1",
            "instance": 6,
            "name": "axle",
            "product": 4,
            "total": 3,
            "unit": null,
            "version": null
          },
          "roots": [
            3
          ],
          "schema": "AP214 edition 3",
          "units": [
            "mm"
          ]
        }"#]]
    .assert_eq(&format!("{shortened:#}"));
}

#[test]
fn mermaid_has_quantities_on_its_arrows() {
    expect![[r#"
        flowchart TD
          n3["cart"]
          n6["axle"]
          n9["wheel"]
          n12["trailer"]
          n3 -->|"2"| n6
          n3 --> n12
          n6 -->|"2"| n9
          n12 --> n6
    "#]]
    .assert_eq(&printed(&cart(), "mermaid"));
}

#[test]
fn text_from_the_file_is_never_a_formula_or_markup() {
    let names = [
        "=1+1",
        " @SUM(A1)",
        "a;-2",
        r#"say "hi", ok"#,
        r#""]-->x["<b>"#,
        r"a\X\0A=b",
        r#"a;"=b"#,
    ];
    let data = assembly(&names, &[]);
    expect![[r##"
        id,name,quantity,categories
        P-0,'=1+1,1,
        P-1,' @SUM(A1),1,
        P-2,a;'-2,1,
        P-3,"say ""hi"", ok",1,
        P-4,"""]-->x[""<b>",1,
        P-5,a =b,1,
        P-6,"a;'""=b",1,
        flowchart TD
          n3["#61;1#43;1"]
          n6[" #64;SUM#40;A1#41;"]
          n9["a#59;#45;2"]
          n12["say #34;hi#34;, ok"]
          n15["#34;#93;#45;#45;#62;x#91;#34;#60;b#62;"]
          n18["a #61;b"]
          n21["a#59;#34;#61;b"]
    "##]]
    .assert_eq(&(printed(&data, "csv") + &printed(&data, "mermaid")));
}

#[test]
fn a_cycle_ends() {
    let data = assembly(&["egg", "hen"], &[(0, 1), (1, 0)]);
    expect![[r#"
        egg (P-0) #1
        └── hen (P-1) #4
            └── egg (P-0) #1, which contains its own parent
    "#]]
    .assert_eq(printed(&data, "tree").split_once("\n\n").unwrap().1);
}

#[test]
fn the_output_grows_with_the_file_and_not_with_the_structure() {
    const DEPTH: usize = 5000;
    let names: Vec<String> = (0..DEPTH).map(|level| format!("level {level}")).collect();
    let doubling: Vec<_> = (1..DEPTH).flat_map(|it| [(it - 1, it); 2]).collect();
    let data = assembly(&names, &doubling);

    for format in ["tree", "json", "csv", "mermaid"] {
        let output = printed(&data, format);
        assert!(
            output.contains("level 4999") && output.len() < 3 * data.len(),
            "{format}"
        );
    }
}

#[test]
fn a_real_assembly_has_its_known_quantities() {
    let Some(shared) = shared() else { return };
    let text = shared.read("corpus/files/stepcode+stepcode/as1-oc-214.stp");
    let csv = Sandbox::with(text).run("tree a.stp --format csv").out;

    for row in [
        "as1,as1,1,",
        "nut,nut,8,",
        "bolt,bolt,6,",
        "l-bracket,l-bracket,2,",
    ] {
        assert!(csv.contains(&format!("\n{row}")), "{csv}");
    }
}
