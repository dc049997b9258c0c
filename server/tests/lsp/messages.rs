//! What the server shows to the user of its own accord.

use serde_json::{Value, json};

use crate::client::{Client, capable};
use crate::document::{file, pump};
use crate::large::points;

const LINK: &str = "[Click](command:part21.showLog)";
const AS_TEXT: &str = "[Click] (command:part21.showLog)";

#[test]
fn text_from_the_project_file_is_no_link() {
    for (key, shown) in [
        (LINK, AS_TEXT),
        ("<command:part21.showLog>", "< command:part21.showLog>"),
        ("https://example.invalid", "https: //example.invalid"),
    ] {
        let mut client = Client::start();
        client.write_file("part21.toml", &format!("'{key}' = 1"));
        client.open("a.stp", &pump());
        let message = client.shown_message();
        assert!(message.contains(shown), "{message}");
    }
}

#[test]
fn a_documents_name_is_no_link() {
    let mut client = Client::start();
    let mut document = client.open_uri(&format!("untitled:{LINK}"), &points(30_000));
    let begin = client.wait_for("$/progress", |params| params["value"]["kind"] == "begin");
    assert_eq!(begin["value"]["message"], AS_TEXT);

    client.change(&mut document, json!("unreadable"));
    let message = client.shown_message();
    assert!(message.contains(AS_TEXT), "{message}");
}

#[test]
fn a_refusal_to_format_is_shown_once() {
    let untidy: String = (1..=60_000).map(|id| format!("#{id} =A();\n")).collect();

    // Neovim would show an error too, on some of its paths.
    for (name, error_code) in [
        ("Visual Studio Code", json!(-32803)),
        ("Neovim", Value::Null),
    ] {
        let mut client = Client::named(name, capable());
        let document = client.open("a.stp", &file("NO_SUCH", &untidy));
        let id = client.ask("textDocument/formatting", document.params(0..0));
        let reply = client.reply(id);

        assert_eq!(
            (&reply["error"]["code"], &reply["result"]),
            (&error_code, &Value::Null)
        );
        let shown: Vec<_> = client.received("window/showMessage").collect();
        assert_eq!(shown.len(), 1);
        assert!(shown[0].to_string().contains("part21 fmt"));
    }
}
