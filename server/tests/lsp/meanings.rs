//! What entities and attributes mean, while they are being written.

use crate::client::Client;
use crate::document::file;

#[test]
fn signature_help_explains_the_entity_and_its_attributes() {
    let mut client = Client::start();
    let document = client.open("a.ifc", &file("IFC4", "#1=IFCDIRECTION((1.,0.));"));

    let help = client.request("textDocument/signatureHelp", document.at("(1.|,"));
    let signature = &help["signatures"][0];
    let entity = signature["documentation"].as_str().unwrap();
    let attribute = signature["parameters"][0]["documentation"]
        .as_str()
        .unwrap();

    assert_eq!(
        signature["label"],
        "IfcDirection(DirectionRatios: LIST [2:3] OF IfcReal)"
    );
    assert!(entity.starts_with("A direction"), "{entity}");
    assert!(attribute.contains("proportions"), "{attribute}");
}
