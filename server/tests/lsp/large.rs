//! Long work shows progress and gives way, and no answer grows with the document.

use serde_json::{Value, json};

use crate::client::{Client, PUBLISH, codes, list};
use crate::document::file;
use crate::every_offset::{AT_A_PLACE, ON_THE_WHOLE};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|number| line(number) + "\n").collect()
}

pub fn points(count: usize) -> String {
    file(
        "AUTOMOTIVE_DESIGN",
        &lines(count, |id| {
            format!("#{id}=CARTESIAN_POINT('',(0.,1.,{id}.));")
        }),
    )
}

#[test]
fn opening_shows_progress() {
    let mut client = Client::start();
    let document = client.open("big one.stp", &points(60_000));
    let token = client.wait_for("window/workDoneProgress/create", |_| true)["token"].take();
    let mut next =
        || client.wait_for("$/progress", |params| params["token"] == token)["value"].take();
    let begin = next();
    assert_eq!(
        (&begin["kind"], &begin["message"]),
        (&json!("begin"), &json!("big one.stp"))
    );
    let reports = std::iter::repeat_with(next).take_while(|value| value["kind"] != "end");
    assert!(
        reports
            .map(|report| report["percentage"].as_u64().unwrap())
            .chain([100])
            .is_sorted()
    );
    assert_eq!(client.diagnostics(&document), json!([]));
}

#[test]
fn a_request_that_waits_for_the_analysis_can_be_cancelled() {
    let mut client = Client::start();
    let [cancelled, kept] = client.batch(|client| {
        let document = client.open("a.stp", &points(100_000));
        let ids = [(); 2].map(|()| client.ask("textDocument/hover", document.at("#1|=")));
        client.notify("$/cancelRequest", json!({ "id": ids[0] }));
        ids
    });
    assert_eq!(client.reply(cancelled)["error"]["code"], -32800);
    assert!(client.result(kept).is_object());
}

#[test]
fn edits_that_come_during_the_opening_are_analysed_as_one() {
    let mut client = Client::start();
    let document = client.batch(|client| {
        let mut document = client.open("a.stp", &points(50_000));
        (0..50).for_each(|_| {
            client.replace(&mut document, "DATA;", "DATA;#1=CARTESIAN_POINT('',(0.));")
        });
        document
    });
    let diagnostics = client.diagnostics(&document);
    assert_eq!(codes(&diagnostics), ["duplicate-id"; 20]);
    assert!(diagnostics[19].to_string().contains("30 more like this"));
    assert!(client.received(PUBLISH).count() < 25);
}

#[test]
fn requests_are_answered_while_a_change_of_schema_is_analysed() {
    let mut client = Client::start();
    let mut document = client.open("a.stp", &points(100_000));
    client.diagnostics(&document);
    let hover = client.batch(|client| {
        client.replace(&mut document, "AUTOMOTIVE_DESIGN", "NO_SUCH");
        client.ask("textDocument/hover", document.at("#1|="))
    });
    assert!(client.result(hover).to_string().contains("CARTESIAN_POINT"));
    assert_eq!(client.received(PUBLISH).count(), 0);

    // This edit cuts that analysis short, and must not lose the change.
    client.replace(&mut document, "#2=", "#1=");
    assert_eq!(
        codes(&client.diagnostics(&document)),
        ["unknown-schema", "duplicate-id"]
    );
    assert_eq!(
        client.request("textDocument/signatureHelp", document.at("POINT(|")),
        Value::Null
    );
}

#[test]
fn diagnostics_are_capped_with_the_errors_first() {
    let warnings = lines(1500, |id| {
        format!(
            "#{id}=CARTESIAN_POINT('',({id}.));\n#{}=POLYLINE($,(#1,#{id}));",
            id + 5000
        )
    });
    let errors = lines(600, |id| {
        // Each name is a kind of its own, so none of these is folded.
        format!("#{}=UNKNOWN_{id}();", id + 10_000)
    });
    let mut client = Client::start();
    let document = client.open("a.stp", &file("AUTOMOTIVE_DESIGN", &(warnings + &errors)));
    let diagnostics = client.diagnostics(&document);
    let (last, shown) = list(&diagnostics).split_last().unwrap();
    assert_eq!(
        (shown.len(), &last["code"]),
        (500, &json!("too-many-findings"))
    );
    assert!(shown.iter().all(|diagnostic| diagnostic["severity"] == 1));
}

#[test]
fn answers_are_bounded_in_size() {
    const COUNT: usize = 60_000;
    let product = |id| {
        format!("#1{id:06}=PRODUCT( 'p{id}','',$,\n(#2));#2{id:06}=PRODUCT_CATEGORY('c{id}',$);")
    };
    let link = |id| {
        format!(
            "#3{id:06}=PRODUCT_CATEGORY_RELATIONSHIP('',$,#2{id:06},#2{:06});",
            id + 1
        )
    };
    let members: Vec<String> = (1..=COUNT).map(|id| format!("#1{id:06}")).collect();
    let data = format!(
        "#1=APPLICATION_CONTEXT('{}');\n#2=PRODUCT_CONTEXT('',#1,'');\n\
         #3=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({}));\n{}{}",
        r"\X\E9".repeat(400_000),
        members.join(","),
        lines(COUNT, product),
        lines(COUNT / 3, link),
    );
    let mut client = Client::start();
    let document = client.open("a.stp", &file("PDM_SCHEMA", &data));
    let all = document.all();
    let places = [
        "#|2=",
        "#|3=",
        "'pa|rt'",
        "(#|1000001",
        r"'\X|\E9",
        "'c99|99'",
    ]
    .map(|place| document.at(place));
    let at_places = places
        .iter()
        .flat_map(|params| AT_A_PLACE.map(|method| (method, params)));
    let on_all = ON_THE_WHOLE
        .iter()
        .chain(&AT_A_PLACE)
        .map(|method| (*method, &all));
    for (method, params) in at_places
        .chain(on_all)
        .chain([("textDocument/rename", &places[0])])
    {
        let id = client.ask(method, params.clone());
        let reply = client.reply(id);
        assert!(
            reply.get("result").is_some() || reply["error"]["code"] == -32803,
            "{method}: {reply}"
        );
        let size = reply.to_string().len();
        assert!(
            size < 1_500_000,
            "{method} at {} gave {size} bytes",
            params["position"]
        );
    }
    assert!(client.diagnostics(&document).to_string().len() < 1_500_000);
}
