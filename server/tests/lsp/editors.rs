//! How real editors read a file's bytes, count its lines and apply edits.

use encoding_rs::{Encoding, UTF_8};
use serde_json::{Value, json};

use crate::client::{Client, PUBLISH, capable, list};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Editor {
    VsCode,
    Neovim,
    Helix,
}

impl Editor {
    pub const ALL: [Editor; 3] = [Editor::VsCode, Editor::Neovim, Editor::Helix];

    pub fn start(self) -> Client {
        let (name, positions) = match self {
            Editor::VsCode => ("Visual Studio Code", "utf-16"),
            Editor::Neovim => ("Neovim", "utf-8"),
            Editor::Helix => ("helix", "utf-8"),
        };
        let mut capabilities = capable();
        capabilities["general"] = json!({ "positionEncodings": [positions] });
        capabilities["window"]["showDocument"] = json!({ "support": true });
        capabilities["textDocument"]["codeAction"] = json!({
            "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [""] } },
            "dataSupport": true,
            "resolveSupport": { "properties": ["edit"] },
            "disabledSupport": self != Editor::Neovim,
        });
        let params = json!({ "clientInfo": { "name": name }, "capabilities": capabilities });
        Client::spawn().initialize(params)
    }

    /// The text that it shows for a file, with its default settings.
    pub fn read(self, bytes: &[u8]) -> String {
        let text = match (self, Encoding::for_bom(bytes), str::from_utf8(bytes)) {
            (_, Some((encoding, _)), _) => encoding.decode(bytes).0,
            (Editor::VsCode, ..) | (_, _, Ok(_)) => UTF_8.decode(bytes).0,
            (Editor::Neovim, ..) => encoding_rs::mem::decode_latin1(bytes),
            (Editor::Helix, ..) => {
                let mut detector =
                    chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Allow);
                detector.feed(bytes, true);
                detector
                    .guess(None, chardetng::Utf8Detection::Allow)
                    .decode(bytes)
                    .0
            }
        };
        match self {
            Editor::VsCode => self.as_inserted(&text, text.contains('\r')),
            Editor::Neovim | Editor::Helix => text.into_owned(),
        }
    }

    /// Only Helix takes the line breaks of new text as they come.
    fn as_inserted(self, text: &str, is_dos: bool) -> String {
        if self == Editor::Helix {
            return text.to_owned();
        }
        let unix = text.replace("\r\n", "\n").replace('\r', "\n");
        unix.replace('\n', if is_dos { "\r\n" } else { "\n" })
    }

    /// Saves `bytes` under `name`, and opens that file.
    pub fn open(self, client: &mut Client, name: &str, bytes: &[u8]) -> Window {
        std::fs::write(client.path(name), bytes).unwrap();
        self.show(client, &client.uri(name), self.read(bytes))
    }

    /// Opens a text that may differ from what is on disk.
    pub fn show(self, client: &mut Client, uri: &str, text: String) -> Window {
        client.open_uri(uri, &text);
        let published = client.wait_for(PUBLISH, |params| params["uri"] == uri);
        Window {
            editor: self,
            uri: uri.to_owned(),
            text,
            diagnostics: list(&published["diagnostics"]).to_vec(),
        }
    }
}

/// A file that is open in an editor. None of them breaks a line at a lone CR that it keeps.
pub struct Window {
    pub editor: Editor,
    pub uri: String,
    pub text: String,
    pub diagnostics: Vec<Value>,
}

impl Window {
    fn width(&self, character: char) -> usize {
        match self.editor {
            Editor::VsCode => character.len_utf16(),
            Editor::Neovim | Editor::Helix => character.len_utf8(),
        }
    }

    pub fn position(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        let line = before.rsplit('\n').next().unwrap();
        let character: usize = line.chars().map(|it| self.width(it)).sum();
        json!({ "line": before.matches('\n').count(), "character": character })
    }

    pub fn offset(&self, position: &Value) -> usize {
        let number = |key: &str| position[key].as_u64().unwrap() as usize;
        let lines = self.text.split_inclusive('\n').take(number("line"));
        let mut offset = lines.map(str::len).sum();

        let mut column = 0;
        while column < number("character") {
            let character = self.text[offset..].chars().next().filter(|&it| it != '\n');
            let character = character.unwrap_or_else(|| panic!("{position} is past its line"));
            offset += character.len_utf8();
            column += self.width(character);
        }
        offset
    }

    /// The actions that the user gets with the cursor at `offset`.
    pub fn actions_at(&self, client: &mut Client, offset: usize) -> Vec<Value> {
        let cursor = self.position(offset);
        let is_sent = |diagnostic: &&Value| {
            let [start, end] = ["start", "end"].map(|it| &diagnostic["range"][it]);
            match self.editor {
                Editor::Neovim => start["line"] == cursor["line"],
                _ => (self.offset(start)..=self.offset(end)).contains(&offset),
            }
        };
        let diagnostics: Vec<&Value> = self.diagnostics.iter().filter(is_sent).collect();
        let params = json!({
            "textDocument": { "uri": self.uri },
            "range": { "start": cursor, "end": cursor },
            "context": { "diagnostics": diagnostics, "triggerKind": 1 },
        });
        list(&client.request("textDocument/codeAction", params)).to_vec()
    }

    /// The same, at the start of a piece of the text.
    pub fn actions(&self, client: &mut Client, at: &str) -> Vec<Value> {
        self.actions_at(client, self.text.find(at).unwrap())
    }

    /// The text after an action, which is resolved first if need be.
    pub fn after_action(&self, client: &mut Client, action: &Value) -> String {
        if action["edit"].is_null() {
            let resolved = client.request("codeAction/resolve", action.clone());
            return self.after_change(&resolved["edit"]);
        }
        self.after_change(&action["edit"])
    }

    pub fn after_change(&self, workspace_edit: &Value) -> String {
        self.after_edits(&workspace_edit["documentChanges"][0]["edits"])
    }

    pub fn after_edits(&self, edits: &Value) -> String {
        let is_dos = self.text.contains('\n')
            && self.text.matches('\n').count() == self.text.matches("\r\n").count();
        let mut edits: Vec<_> = list(edits)
            .iter()
            .map(|edit| {
                let [start, end] = ["start", "end"].map(|it| self.offset(&edit["range"][it]));
                (start, end, edit["newText"].as_str().unwrap())
            })
            .collect();
        edits.sort_by_key(|&(start, end, _)| (start, end));

        let (mut text, mut done) = (String::new(), 0);
        for (start, end, new) in edits {
            text += &self.text[done..start];
            text += &self.editor.as_inserted(new, is_dos);
            done = end;
        }
        text + &self.text[done..]
    }
}

pub fn title(action: &Value) -> &str {
    action["title"].as_str().unwrap()
}

pub fn titles(actions: &[Value]) -> Vec<&str> {
    actions.iter().map(title).collect()
}

/// The action whose title starts so.
#[track_caller]
pub fn titled<'a>(actions: &'a [Value], start: &str) -> &'a Value {
    let found = actions.iter().find(|it| title(it).starts_with(start));
    found.unwrap_or_else(|| panic!("no `{start}` among {:?}", titles(actions)))
}
