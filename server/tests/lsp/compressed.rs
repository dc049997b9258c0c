//! The text of an archive, which is read-only.

use serde_json::json;

use crate::client::{Client, codes, list};
use crate::document::pump;

/// The server looks no further into the file than this.
const GZIP_START: &[u8] = b"\x1F\x8B\x08";

#[test]
fn it_has_findings_and_settings_but_gets_no_edits() {
    let mut client = Client::start();
    client.write_file("sub/part21.toml", "[severity]\nletter-case = \"error\"");
    std::fs::write(client.path("sub/a.stpZ"), GZIP_START).unwrap();
    let text = pump().replace("#11=PRODUCT(", "#11 = product(");

    let on_disk = client.uri("sub/a.stpZ");
    for uri in [on_disk.replacen("file://", "part21-archive:", 1), on_disk] {
        let document = client.open_uri(&uri, &text);
        let diagnostics = client.diagnostics(&document);
        assert_eq!(codes(&diagnostics), ["letter-case"]);
        assert_eq!(diagnostics[0]["severity"], 1);

        let actions = client.request("textDocument/codeAction", document.at("= pro|duct("));
        assert_eq!(list(&actions).len(), 0, "{actions}");
        let tree = client.request("part21/categoryTree", document.whole());
        assert_eq!(tree["editable"], false);

        let mut rename = document.at("#1|0=");
        rename["newName"] = "#99".into();
        let classify = json!({ "command": "part21.classify", "arguments": [{ "uri": uri }] });
        for (method, params) in [
            ("textDocument/rename", rename),
            ("workspace/executeCommand", classify),
        ] {
            let error = client.error(method, params).to_string();
            assert!(error.contains("compressed"), "{error}");
        }
    }
}
