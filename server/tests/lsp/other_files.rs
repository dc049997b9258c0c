//! Go to definition into the files that a document names.

use serde_json::{Value, json};

use crate::client::Client;
use crate::document::{Document, file};

const PART: &str = "#1=DIRECTION('é',(1.,0.)); #2=DIRECTION('',(0.,1.));";

fn with_sections(sections: &str, data: &str) -> String {
    file("AUTOMOTIVE_DESIGN", data).replace("DATA;", &format!("{sections}\nDATA;"))
}

fn part() -> String {
    with_sections("ANCHOR;<up>=#2;<size>=4.;ENDSEC;", PART)
}

fn definition(client: &mut Client, document: &Document, marked: &str) -> Value {
    client.request("textDocument/definition", document.at(marked))
}

#[test]
fn a_uri_leads_to_the_instance_behind_its_anchor() {
    let sections = "ANCHOR;<own>=#5;ENDSEC;REFERENCE;#1=<my%20part.stp#up>;@2=<my%20part.stp#size>;\
        #3=<my%20part.stp#1>;#4=<#own>;#6=<my%20part.stp#none>;#7=<gone.stp#up>;\
        #8=<https://example.invalid/my%20part.stp#up>;ENDSEC;";
    let mut client = Client::start();
    client.write_file("my part.stp", &part());
    let document = client.open("a.stp", &with_sections(sections, "#5=VECTOR('',#1,1.);"));
    let target = Document {
        text: part(),
        ..document.clone()
    };

    for (marked, text) in [
        ("stp#u|p>;@", "#2"),
        ("#si|ze", "<size>"),
        ("stp|#1>", "#1"),
        ("#no|ne", ""),
    ] {
        let found = definition(&mut client, &document, marked);
        assert_eq!(found[0]["uri"], client.uri("my part.stp"), "{marked}");
        assert_eq!(target.slices(&found), [text]);
    }

    let own = definition(&mut client, &document, "<#o|wn>");
    assert_eq!(document.slices(&own), ["#5"]);
    for marked in ["go|ne", "exam|ple"] {
        assert_eq!(definition(&mut client, &document, marked), json!(null));
    }
}

#[test]
fn an_open_file_counts_as_it_is_in_the_editor() {
    let mut client = Client::start();
    client.write_file("b.stp", &part());
    let edited = client.open("b.stp", &format!("\n\n{}", part()));
    let document = client.open(
        "a.stp",
        &with_sections("REFERENCE;#1=<b.stp#up>;ENDSEC;", ""),
    );

    let found = definition(&mut client, &document, "b.s|tp");
    assert_eq!(edited.slices(&found), ["#2"]);
}

#[test]
fn a_document_file_leads_to_the_file_that_is_assigned_to_it() {
    let data = "#1=DOCUMENT_TYPE('');#2=DOCUMENT_FILE('D-1','',$,#1,'',$);\
        #4=IDENTIFICATION_ROLE('',$);#5=EXTERNAL_SOURCE(IDENTIFIER('parts'));\
        #6=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('pin.stp',#4,#5,(#2));";
    let mut client = Client::start();
    client.write_file("parts/pin.stp", &part());
    let document = client.open("a.stp", &file("AUTOMOTIVE_DESIGN", data));

    for marked in ["'D|-1'", "'pi|n.stp'"] {
        let found = definition(&mut client, &document, marked);
        assert_eq!(found[0]["uri"], client.uri("parts/pin.stp"));
    }
}
