//! An editor with one document, as far as the benchmark needs one.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Stdio};
use std::time::{Duration, Instant};

use part21_syntax::{Buffer, Span, Unit};
use serde_json::{Value, json};

use crate::{Result, programs};

/// A running server, with the editor's copy of the document.
pub struct Client {
    pub process: Child,
    pub buffer: Buffer,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: String,
    version: i64,
    last_request_id: i64,
    /// The last version whose diagnostics are complete, rules included.
    settled_version: i64,
}

/// A message from the server, and when its last byte came.
struct Received {
    message: Value,
    at: Instant,
}

impl Client {
    /// Starts a server and opens the text; also tells how long the diagnostics took.
    pub fn open(
        scratch: &Path,
        file: &Path,
        text: &str,
        rules: Option<&Path>,
    ) -> Result<(Client, Duration)> {
        let mut process = programs::part21(scratch)
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let input = process.stdin.take().ok_or("no pipe to the server")?;
        let output = process.stdout.take().ok_or("no pipe from the server")?;

        let mut client = Client {
            process,
            buffer: Buffer::rope(text),
            input,
            output: BufReader::new(output),
            uri: format!("file://{}", file.display()),
            version: 1,
            last_request_id: 0,
            settled_version: 0,
        };
        client.initialize(rules)?;

        let document = json!({
            "uri": client.uri,
            "languageId": "part21",
            "version": client.version,
            "text": text,
        });
        let params = json!({ "textDocument": document });
        let time = client.time_to_diagnostics("textDocument/didOpen", params)?;
        Ok((client, time))
    }

    /// Waits until the checks of the whole file, and any rules, have run on the current version.
    pub fn wait_for_all_checks(&mut self) -> Result<()> {
        while self.settled_version < self.version {
            self.receive()?;
        }
        Ok(())
    }

    /// The result of a request about the document, and how long it took.
    pub fn request(&mut self, method: &str, mut params: Value) -> Result<(Value, Duration)> {
        self.last_request_id += 1;
        let id = self.last_request_id;
        params["textDocument"] = json!({ "uri": self.uri });
        let sent_at = self.send(&json!({ "id": id, "method": method, "params": params }))?;

        loop {
            let Received { mut message, at } = self.receive()?;
            let is_the_reply = message["id"] == id && message.get("method").is_none();
            if !is_the_reply {
                continue;
            }

            if let Some(error) = message.get("error") {
                return Err(format!("{method}: {error}").into());
            }
            return Ok((message["result"].take(), at - sent_at));
        }
    }

    /// An offset as the protocol writes it.
    pub fn position(&self, offset: u32) -> Value {
        let position = self.buffer.position(offset, Unit::Utf16);
        json!({ "line": position.line, "character": position.column })
    }

    /// A span as the protocol writes it.
    pub fn range(&self, span: Span) -> Value {
        json!({ "start": self.position(span.start), "end": self.position(span.end) })
    }

    /// Makes an edit, and tells how long the new diagnostics took.
    pub fn edit(&mut self, span: Span, text: &str) -> Result<Duration> {
        let change = json!({ "range": self.range(span), "text": text });
        self.buffer.replace(span, text);
        self.version += 1;

        let params = json!({
            "textDocument": { "uri": self.uri, "version": self.version },
            "contentChanges": [change],
        });
        self.time_to_diagnostics("textDocument/didChange", params)
    }

    /// Makes an edit and takes it back, with the time of each.
    pub fn edit_and_undo(&mut self, span: Span, text: &str) -> Result<[Duration; 2]> {
        let old_text = self.buffer.slice(span).into_owned();
        let new_span = Span::new(span.start, span.start + text.len() as u32);

        let edit_time = self.edit(span, text)?;
        let undo_time = self.edit(new_span, &old_text)?;
        Ok([edit_time, undo_time])
    }

    fn initialize(&mut self, rules: Option<&Path>) -> Result<()> {
        let params = json!({
            "capabilities": {
                "textDocument": {
                    "hover": { "contentFormat": ["markdown"] },
                    "completion": { "completionItem": { "snippetSupport": true } },
                },
                "experimental": { "part21Status": true },
            },
            "initializationOptions": { "schema-paths": rules.as_slice() },
        });

        self.request("initialize", params)?;
        self.send(&json!({ "method": "initialized", "params": {} }))?;
        Ok(())
    }

    /// Sends a notification, and waits for the diagnostics of the current version.
    fn time_to_diagnostics(&mut self, method: &str, params: Value) -> Result<Duration> {
        let sent_at = self.send(&json!({ "method": method, "params": params }))?;

        loop {
            let Received { message, at } = self.receive()?;
            if message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["version"] == self.version
            {
                return Ok(at - sent_at);
            }
        }
    }

    /// Tells when the first byte went out, so that times leave out only the client's own encoding.
    fn send(&mut self, message: &Value) -> Result<Instant> {
        let body = message.to_string().replacen('{', r#"{"jsonrpc":"2.0","#, 1);
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());

        let sent_at = Instant::now();
        self.input.write_all(frame.as_bytes())?;
        Ok(sent_at)
    }

    fn receive(&mut self) -> Result<Received> {
        // The server sends one header line, and then a blank one.
        let mut header = String::new();
        self.output.read_line(&mut header)?;
        self.output.read_line(&mut header)?;
        let length = header.trim().trim_start_matches("Content-Length: ");

        let mut body = vec![0; length.parse()?];
        self.output.read_exact(&mut body)?;
        let at = Instant::now();

        let message: Value = serde_json::from_slice(&body)?;
        if message["method"] == "part21/status" && message["params"]["pending"] == false {
            self.settled_version = message["params"]["version"].as_i64().unwrap_or(0);
        }
        Ok(Received { message, at })
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        if self.process.kill().is_ok() {
            let _ = self.process.wait();
        }
    }
}
