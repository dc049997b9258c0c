//! Supertypes and subtypes.

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::client::{Client, capable, list, strings};
use crate::document::file;

const PREPARE: &str = "textDocument/prepareTypeHierarchy";
const SUPERTYPES: &str = "typeHierarchy/supertypes";
const SUBTYPES: &str = "typeHierarchy/subtypes";

const DATA: &str = "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#2=MEASURE_WITH_UNIT(LENGTH_MEASURE(1.),#1);
#3=FACE_SURFACE('',(#8),#9,.T.);
#4=NO_SUCH();";

fn line_of(item: &Value) -> String {
    let uri = Url::parse(item["uri"].as_str().unwrap()).unwrap();
    let text = std::fs::read_to_string(uri.to_file_path().unwrap()).unwrap();
    let line = item["selectionRange"]["start"]["line"].as_u64().unwrap();

    text.lines().nth(line as usize).unwrap().to_uppercase()
}

#[test]
fn it_is_offered() {
    let params = json!({ "capabilities": capable() });
    let answer = Client::spawn().request("initialize", params);

    assert_eq!(answer["capabilities"]["typeHierarchyProvider"], true);
    assert_eq!(answer["capabilities"]["callHierarchyProvider"], true);
}

#[test]
fn it_starts_from_a_name_an_instance_or_a_reference() {
    let mut client = Client::start();
    let document = client.open("a.stp", &file("AUTOMOTIVE_DESIGN", DATA));

    for (place, names) in [
        ("NAMED_|UNIT", &["NAMED_UNIT"][..]),
        ("#|3=", &["FACE_SURFACE"]),
        ("LENGTH_|MEASURE", &["MEASURE_WITH_UNIT"]),
        (",#|1)", &["LENGTH_UNIT", "SI_UNIT"]),
        ("FILE_|NAME", &["FILE_NAME"]),
    ] {
        let items = client.request(PREPARE, document.at(place));
        assert_eq!(strings(&items, "/name"), names, "{place}");
    }
    for place in ["NO_|SUCH", "#|9", "DA|TA;"] {
        assert_eq!(
            client.request(PREPARE, document.at(place)),
            Value::Null,
            "{place}"
        );
    }
}

#[test]
fn items_lead_up_down_and_to_their_declarations() {
    let mut client = Client::start();
    let document = client.open("a b.stp", &file("AUTOMOTIVE_DESIGN", DATA));
    let item = client.request(PREPARE, document.at("FACE_|SURFACE"))[0].take();

    let above = client.request(SUPERTYPES, json!({ "item": item }));
    assert_eq!(
        strings(&above, "/name"),
        ["FACE", "GEOMETRIC_REPRESENTATION_ITEM"]
    );

    let below = client.request(SUBTYPES, json!({ "item": item }));
    assert_eq!(strings(&below, "/name"), ["ADVANCED_FACE"]);
    assert!(strings(&below, "/detail")[0].starts_with("A face of an exact model"));
    assert!(line_of(&below[0]).starts_with("ENTITY ADVANCED_FACE"));

    let further = client.request(SUBTYPES, json!({ "item": below[0] }));
    assert!(list(&further).is_empty());

    client.close(&document);
    assert_eq!(
        client.request(SUBTYPES, json!({ "item": item })),
        Value::Null
    );
}

#[test]
fn ifc_names_are_in_their_usual_case() {
    let mut client = Client::start();
    let document = client.open("a.ifc", &file("IFC2X3", "#1=IFCWALL();"));
    let item = client.request(PREPARE, document.at("IFC|WALL"))[0].take();

    let below = client.request(SUBTYPES, json!({ "item": item }));
    assert_eq!(strings(&below, "/name"), ["IfcWallStandardCase"]);
}
