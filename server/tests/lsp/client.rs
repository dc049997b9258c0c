//! A small client. It waits for messages, never for time.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use crate::document::{Document, Encoding};

const PATIENCE: Duration = Duration::from_secs(120);
pub const PUBLISH: &str = "textDocument/publishDiagnostics";

pub struct Client {
    child: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    /// What is yet to be written, during a batch.
    held: Option<Vec<u8>>,
    last_id: u64,
    folder: TempDir,
    encoding: Encoding,
    /// What has come and was not yet waited for, in order.
    pub backlog: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub section: Value,
    /// The answers that differ from `section`, by `scopeUri`.
    pub scoped_sections: HashMap<String, Value>,
    /// The server's capabilities.
    pub offer: Value,
}

/// The capabilities of a full-featured editor.
pub fn capable() -> Value {
    json!({
        "textDocument": {
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "completion": { "completionItem": {
                "snippetSupport": true,
                "labelDetailsSupport": true,
                "documentationFormat": ["markdown"],
            } },
            "signatureHelp": {
                "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } },
            },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "rename": { "prepareSupport": true },
            "codeAction": {
                "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [""] } },
            },
        },
        "workspace": {
            "configuration": true,
            "workspaceEdit": { "documentChanges": true },
            "didChangeWatchedFiles": { "dynamicRegistration": true },
            "inlayHint": { "refreshSupport": true },
        },
        "window": { "workDoneProgress": true },
        "experimental": { "part21Status": true },
    })
}

pub fn frame(body: &[u8]) -> Vec<u8> {
    [
        format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(),
        body,
    ]
    .concat()
}

pub fn notification(method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "method": method, "params": params })
}

pub fn list(value: &Value) -> &[Value] {
    value
        .as_array()
        .unwrap_or_else(|| panic!("not a list: {value}"))
}

/// The string that each item has at a JSON pointer.
pub fn strings<'a>(items: &'a Value, pointer: &str) -> Vec<&'a str> {
    list(items)
        .iter()
        .map(|item| item.pointer(pointer).and_then(Value::as_str).unwrap())
        .collect()
}

pub fn codes(diagnostics: &Value) -> Vec<&str> {
    strings(diagnostics, "/code")
}

/// Anything on standard output but a frame ends the reading, and so fails the test.
fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    output.read_line(&mut header).ok()?;
    let mut body = vec![
        0;
        header
            .strip_prefix("Content-Length: ")?
            .strip_suffix("\r\n\r\n")?
            .parse()
            .ok()?
    ];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

impl Client {
    /// A server that is yet to be initialized.
    pub fn spawn() -> Client {
        Client::spawn_with_flags(&["--stdio"])
    }

    /// Its mirror of schemas is no address, so that it can download nothing.
    pub fn spawn_with_flags(flags: &[&str]) -> Client {
        Client::spawn_with(flags, "none")
    }

    pub fn spawn_with(flags: &[&str], mirror: &str) -> Client {
        let folder = tempfile::Builder::new().prefix("part21").tempdir().unwrap();
        let mut child = Command::new(env!("CARGO_BIN_EXE_part21"))
            .arg("lsp")
            .args(flags)
            .env("HOME", folder.path())
            .env("XDG_DATA_HOME", folder.path().join("data"))
            .env("XDG_CACHE_HOME", folder.path().join("cache"))
            .env("PART21_SCHEMA_MIRROR", mirror)
            .envs(["NO_PROXY", "no_proxy"].map(|name| (name, "127.0.0.1")))
            .env_remove("PART21_LOG")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(std::fs::File::create(folder.path().join("log")).unwrap())
            .spawn()
            .unwrap();
        let (sender, output) = mpsc::channel();
        let mut stdout = BufReader::new(child.stdout.take().unwrap());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout)).all(|it| sender.send(it).is_ok())
        });
        Client {
            input: child.stdin.take(),
            child,
            output,
            held: None,
            last_id: 0,
            folder,
            encoding: Encoding::Utf16,
            backlog: Vec::new(),
            section: Value::Null,
            scoped_sections: HashMap::new(),
            offer: Value::Null,
        }
    }

    pub fn initialize(mut self, mut params: Value) -> Client {
        params["rootUri"] = self.uri("").into();
        self.offer = self.request("initialize", params)["capabilities"].take();
        self.encoding = Encoding::ALL
            .into_iter()
            .find(|it| it.name() == self.offer["positionEncoding"])
            .unwrap();
        self.notify("initialized", json!({}));
        self
    }

    /// A client that counts lines as the protocol says, and has a name that tells the server so.
    pub fn with(capabilities: Value) -> Client {
        Client::named("Visual Studio Code", capabilities)
    }

    pub fn named(name: &str, capabilities: Value) -> Client {
        let params = json!({ "capabilities": capabilities, "clientInfo": { "name": name } });
        Client::spawn().initialize(params)
    }

    pub fn start() -> Client {
        Client::with(capable())
    }

    pub fn counting(encoding: Encoding) -> Client {
        let mut capabilities = capable();
        capabilities["general"] = json!({ "positionEncodings": [encoding.name()] });
        Client::with(capabilities)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    /// Writes a file in the workspace at one stroke, since the server may be reading it.
    pub fn write_file(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path("unfinished"), text).unwrap();
        std::fs::rename(self.path("unfinished"), self.path(name)).unwrap();
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.path("log")).unwrap()
    }

    /// The server's folder in `/proc`, on a system that has one.
    pub fn process_folder(&self) -> PathBuf {
        Path::new("/proc").join(self.child.id().to_string())
    }

    /// In KiB; `None` where there is no `/proc`.
    pub fn resident_memory(&self) -> Option<u64> {
        let status = std::fs::read_to_string(self.process_folder().join("status")).ok()?;
        let (_, rest) = status.split_once("VmRSS:")?;
        rest.split_whitespace().next()?.parse().ok()
    }

    pub fn write(&mut self, bytes: &[u8]) {
        match &mut self.held {
            Some(held) => held.extend(bytes),
            None => self.input.as_mut().unwrap().write_all(bytes).unwrap(),
        }
    }

    /// Writes all that `send` sends at one stroke, so that no pause comes between the messages.
    pub fn batch<T>(&mut self, send: impl FnOnce(&mut Client) -> T) -> T {
        self.held = Some(Vec::new());
        let outcome = send(self);
        let held = self.held.take().unwrap();
        self.write(&held);
        outcome
    }

    pub fn send(&mut self, message: &Value) {
        self.write(&frame(message.to_string().as_bytes()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&notification(method, params));
    }

    /// Sends a request, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params }),
        );
        self.last_id
    }

    /// Takes the first message that `is_wanted`, and meanwhile answers the server's requests.
    pub fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.backlog.iter().position(&is_wanted) {
            return self.backlog.remove(index);
        }
        loop {
            let message = self.output.recv_timeout(PATIENCE).unwrap_or_else(|error| {
                panic!(
                    "{error}\nlog: {}\nlast: {:.2000}",
                    self.log(),
                    json!(self.backlog.last()).to_string()
                )
            });
            if message.get("id").is_some() && message.get("method").is_some() {
                let result = self.result_for(&message);
                self.send(&json!({ "jsonrpc": "2.0", "id": message["id"], "result": result }));
            }
            if is_wanted(&message) {
                return message;
            }
            self.backlog.push(message);
        }
    }

    fn result_for(&self, request: &Value) -> Value {
        match request["method"].as_str().unwrap() {
            "workspace/configuration" => list(&request["params"]["items"])
                .iter()
                .map(|item| item["scopeUri"].as_str().unwrap_or_default())
                .map(|scope| self.scoped_sections.get(scope).unwrap_or(&self.section))
                .cloned()
                .collect(),
            "workspace/applyEdit" => json!({ "applied": true }),
            _ => Value::Null,
        }
    }

    /// The parameters of the first such message from the server.
    pub fn wait_for(&mut self, method: &str, is_wanted: impl Fn(&Value) -> bool) -> Value {
        self.wait(|message| message["method"] == method && is_wanted(&message["params"]))["params"]
            .take()
    }

    /// The parameters of such messages in the backlog.
    pub fn received<'a>(&'a self, method: &'a str) -> impl Iterator<Item = &'a Value> {
        self.backlog
            .iter()
            .filter(move |message| message["method"] == method)
            .map(|message| &message["params"])
    }

    pub fn shown_message(&mut self) -> String {
        self.wait_for("window/showMessage", |_| true)["message"]
            .as_str()
            .unwrap()
            .to_owned()
    }

    pub fn reply(&mut self, id: u64) -> Value {
        self.wait(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn result(&mut self, id: u64) -> Value {
        let mut reply = self.reply(id);
        assert!(reply.get("result").is_some(), "{reply}\n{}", self.log());
        reply["result"].take()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.result(id)
    }

    pub fn error(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.reply(id)["error"].take()
    }

    pub fn open(&mut self, name: &str, text: &str) -> Document {
        self.open_uri(&self.uri(name), text)
    }

    pub fn open_uri(&mut self, uri: &str, text: &str) -> Document {
        let item = json!({ "uri": uri, "languageId": "part21", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        Document {
            uri: uri.to_owned(),
            version: 1,
            text: text.to_owned(),
            encoding: self.encoding,
        }
    }

    pub fn change(&mut self, document: &mut Document, changes: Value) {
        self.send(&document.did_change(changes));
    }

    /// Replaces the first occurrence of `old`.
    pub fn replace(&mut self, document: &mut Document, old: &str, new: &str) {
        let change = document.splice(document.find(old), new);
        self.change(document, json!([change]));
    }

    /// Closes the document, waits for its diagnostics to clear, and forgets the earlier ones.
    pub fn close(&mut self, document: &Document) {
        self.notify("textDocument/didClose", document.whole());
        let cleared = self.wait_for(PUBLISH, |params| {
            params["uri"] == document.uri && params["version"].is_null()
        });
        assert_eq!(cleared["diagnostics"], json!([]));
        self.backlog
            .retain(|message| message["params"]["uri"] != document.uri);
    }

    /// The next diagnostics for the document's present version.
    pub fn diagnostics(&mut self, document: &Document) -> Value {
        self.current(PUBLISH, document)["diagnostics"].take()
    }

    fn current(&mut self, method: &str, document: &Document) -> Value {
        self.wait_for(method, |params| {
            params["uri"] == document.uri && params["version"] == document.version
        })
    }

    /// Waits for the diagnostics with exactly these codes, and passes over all before them.
    pub fn diagnostics_become(&mut self, document: &Document, wanted: &[&str]) -> Value {
        std::iter::repeat_with(|| self.diagnostics(document))
            .find(|diagnostics| codes(diagnostics) == wanted)
            .unwrap()
    }

    /// The diagnostics of the present version once the status says that no more are to come.
    pub fn last_diagnostics(&mut self, document: &Document) -> Value {
        loop {
            let (status, diagnostics) = (
                self.current("part21/status", document),
                self.diagnostics(document),
            );
            if status["pending"] == false {
                return diagnostics;
            }
        }
    }

    /// The diagnostics of the same text in a document that was never edited.
    pub fn fresh_diagnostics(&mut self, document: &Document) -> Value {
        let fresh = self.open("fresh.stp", &document.text);
        let diagnostics = self
            .last_diagnostics(&fresh)
            .to_string()
            .replace(&fresh.uri, &document.uri);
        self.close(&fresh);
        serde_json::from_str(&diagnostics).unwrap()
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Waits for the server to end. Its last messages go to the backlog.
    pub fn exit_code(&mut self) -> Option<i32> {
        loop {
            match self.output.recv_timeout(PATIENCE) {
                Ok(message) => self.backlog.push(message),
                Err(RecvTimeoutError::Disconnected) => return self.child.wait().unwrap().code(),
                Err(RecvTimeoutError::Timeout) => panic!("the server goes on"),
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        let log = self.log();
        assert!(
            std::thread::panicking() || !log.contains("panicked"),
            "{log}"
        );
    }
}
