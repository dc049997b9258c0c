//! Edits land in the right place in editors that end no line at a lone CR.

use serde_json::{Value, json};

use crate::client::{Client, codes, list};
use crate::document::{Document, pump};

/// A document as such an editor has it.
struct Editor {
    name: &'static str,
    client: Client,
    document: Document,
}

impl Editor {
    fn open(name: &'static str, text: &str) -> Editor {
        let capabilities = json!({ "general": { "positionEncodings": ["utf-8"] } });
        let mut client = Client::named(name, capabilities);
        let document = client.open("a.stp", text);
        Editor {
            name,
            client,
            document,
        }
    }

    fn position(&self, offset: usize) -> Value {
        let before = &self.document.text[..offset];
        let column = before.rsplit('\n').next().unwrap().len();
        json!({ "line": before.matches('\n').count(), "character": column })
    }

    fn offset(&self, position: &Value) -> usize {
        let number = |key: &str| position[key].as_u64().unwrap() as usize;
        let lines = self.document.text.split_inclusive('\n');
        lines.take(number("line")).map(str::len).sum::<usize>() + number("character")
    }

    /// Types `new` over the first `old`.
    fn replace(&mut self, old: &str, new: &str) {
        let span = self.document.find(old);
        let start = self.position(span.start);
        let mut end = self.position(span.end);

        // Helix does count lone CRs, but only inside the text that it replaces.
        if self.name == "helix" && old.contains('\r') {
            let old = old.replace("\r\n", "\n").replace('\r', "\n");
            let line = start["line"].as_u64().unwrap() as usize + old.matches('\n').count();
            end = json!({ "line": line, "character": old.rsplit('\n').next().unwrap().len() });
        }

        self.document.text.replace_range(span, new);
        let change = json!({ "range": { "start": start, "end": end }, "text": new });
        self.client.change(&mut self.document, json!([change]));
    }

    fn params_at(&self, text: &str) -> Value {
        let mut params = self.document.all();
        params["position"] = self.position(self.document.find(text).start);
        params
    }

    /// The text after the server's edits.
    fn edited(&self, edits: &Value) -> String {
        let mut text = self.document.text.clone();
        for edit in list(edits).iter().rev() {
            let span = self.offset(&edit["range"]["start"])..self.offset(&edit["range"]["end"]);
            let mut new = edit["newText"].as_str().unwrap().to_owned();
            if self.name == "Neovim" {
                new = new.replace("\r\n", "\n").replace('\r', "\n");
            }
            text.replace_range(span, &new);
        }
        text
    }

    #[track_caller]
    fn assert_rename_lands(&mut self) {
        let edit = self
            .client
            .request("textDocument/rename", self.params_at("#11="));
        assert_eq!(
            self.edited(&edit["changes"][&self.document.uri]),
            self.document.text.replace("#11", "#987654"),
            "{}",
            self.name
        );
    }
}

const EDITORS: [&str; 4] = ["Neovim", "helix", "Eglot", "emacs"];

#[test]
fn rename_lands_whatever_the_line_endings() {
    let texts = [
        pump().replace('\n', "\r\r\n"),
        pump().replace('\n', "\r"),
        pump().replacen('\n', "\r", 3),
        pump().replace('\n', "\r\n").replacen("\r\n", "\r", 3),
        pump()
            .replacen('\n', "\r\n", 3)
            .replace("piston", "pis\rton"),
        pump().replace("DATA;", "DATA;/* \u{85}\u{2028}\u{2029}\u{b}\u{c} */"),
    ];
    for name in EDITORS {
        for text in &texts {
            Editor::open(name, text).assert_rename_lands();
        }
    }
}

#[test]
fn rename_lands_after_crs_are_typed_and_deleted() {
    for name in EDITORS {
        for text in [
            pump(),
            pump().replace('\n', "\r\n"),
            pump().replace('\n', ""),
        ] {
            let mut editor = Editor::open(name, &text);
            editor.replace("#10=", "/* a\rb\rc */#10=");
            editor.assert_rename_lands();
            editor.replace("a\rb", "");
            editor.assert_rename_lands();
            editor.replace("\rc */", "*/");
            editor.assert_rename_lands();
            assert_eq!(
                editor.client.diagnostics(&editor.document),
                json!([]),
                "{name}"
            );
        }
    }
}

#[test]
fn formatting_keeps_a_cr_in_a_comment_and_writes_no_stand_in() {
    let tidy = pump().replace("'piston',", "'piston',/* one\rtwo */");
    let untidy = tidy
        .replace("#11=", "#11 = ")
        .replace("*/$,(#2)", "*/$, ( #2 )");

    for name in EDITORS {
        let mut editor = Editor::open(name, &untidy);
        let edits = editor
            .client
            .request("textDocument/formatting", editor.document.all());
        let formatted = editor.edited(&edits);

        assert!(formatted.contains("#11=PRODUCT("), "{name}: {formatted:?}");
        assert!(
            formatted.contains("/* one\rtwo */"),
            "{name}: {formatted:?}"
        );
        assert_eq!(formatted.replace(' ', ""), tidy.replace(' ', ""));
    }
}

#[track_caller]
fn assert_gets_no_edits(editor: &mut Editor) {
    // The position is as the protocol counts it, and as Neovim does with `fileformat=mac`.
    let params = editor.document.at("'De|tail'");
    let client = &mut editor.client;
    assert!(client.shown_message().contains("lone carriage return"));
    assert_eq!(
        codes(&client.diagnostics(&editor.document)),
        ["category-name-typo"]
    );

    assert_eq!(
        client.error("textDocument/rename", params.clone())["code"],
        -32803
    );
    assert_eq!(
        client.request("textDocument/codeAction", params.clone()),
        json!([])
    );
    assert_eq!(
        client.request("textDocument/completion", params.clone()),
        Value::Null
    );
    let id = client.ask("textDocument/formatting", params);
    assert_eq!(client.reply(id)["result"], Value::Null);
}

#[test]
fn there_are_no_edits_where_the_clients_lines_cannot_be_known() {
    let text = pump().replace("'detail'", " 'Detail'");
    assert_gets_no_edits(&mut Editor::open("other", &text.replacen('\n', "\r", 1)));
    assert_gets_no_edits(&mut Editor::open("Neovim", &text.replace('\n', "\r")));

    let mut editor = Editor::open("other", &text.replace('\n', "\r\n"));
    editor.assert_rename_lands();
    editor.replace("DATA;", "DATA;\r ");
    assert_gets_no_edits(&mut editor);

    editor.document.text = text.clone();
    editor
        .client
        .change(&mut editor.document, json!([{ "text": text }]));
    editor.assert_rename_lands();
}
