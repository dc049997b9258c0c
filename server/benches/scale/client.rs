//! An editor with one document, as far as the benchmark needs one.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Stdio};
use std::time::{Duration, Instant};

use part21_syntax::{Buffer, Span, Unit};
use serde_json::{Value, json};

use crate::Result;

pub struct Client {
    pub process: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    pub buffer: Buffer,
    uri: String,
    version: i64,
    requests: i64,
    /// The last version whose diagnostics are complete, rules included.
    settled: i64,
}

impl Client {
    /// Starts a server and opens the text; also tells how long the diagnostics took.
    pub fn open(
        folder: &Path,
        file: &Path,
        text: &str,
        rules: Option<&Path>,
    ) -> Result<(Client, Duration)> {
        let mut process = crate::part21(folder)
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let (input, output) = process
            .stdin
            .take()
            .zip(process.stdout.take())
            .ok_or("no pipes")?;
        let uri = format!("file://{}", file.display());
        let mut client = Client {
            process,
            input,
            output: BufReader::new(output),
            buffer: Buffer::rope(text),
            uri,
            version: 1,
            requests: 0,
            settled: 0,
        };
        let capabilities = json!({
            "textDocument": { "hover": { "contentFormat": ["markdown"] }, "completion": { "completionItem": { "snippetSupport": true } } },
            "experimental": { "part21Status": true },
        });
        client.request(
            "initialize",
            json!({ "capabilities": capabilities, "initializationOptions": { "schema-paths": Vec::from_iter(rules) } }),
        )?;
        client.send(&json!({ "method": "initialized", "params": {} }))?;
        let document =
            json!({ "uri": client.uri, "languageId": "part21", "version": 1, "text": text });
        let time = client.notify("textDocument/didOpen", json!({ "textDocument": document }))?;
        Ok((client, time))
    }

    /// Tells when the first byte went out, so that the time leaves out only the client's own encoding.
    fn send(&mut self, message: &Value) -> Result<Instant> {
        let body = message.to_string().replacen('{', r#"{"jsonrpc":"2.0","#, 1);
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        let started = Instant::now();
        self.input.write_all(frame.as_bytes())?;
        Ok(started)
    }

    /// The first message that is `wanted`, and when its last byte came.
    fn receive(&mut self, wanted: impl Fn(&Value) -> bool) -> Result<(Value, Instant)> {
        loop {
            let mut header = String::new();
            self.output.read_line(&mut header)?;
            self.output.read_line(&mut header)?;
            let mut body = vec![
                0;
                header
                    .trim()
                    .trim_start_matches("Content-Length: ")
                    .parse()?
            ];
            self.output.read_exact(&mut body)?;
            let (arrived, message) = (Instant::now(), serde_json::from_slice::<Value>(&body)?);
            if message["method"] == "part21/status" && message["params"]["pending"] == false {
                self.settled = message["params"]["version"].as_i64().unwrap_or(0);
            }
            if wanted(&message) {
                return Ok((message, arrived));
            }
        }
    }

    /// The time until the diagnostics of the current version.
    fn notify(&mut self, method: &str, params: Value) -> Result<Duration> {
        let (started, version) = (
            self.send(&json!({ "method": method, "params": params }))?,
            self.version,
        );
        Ok(self
            .receive(|message| {
                message["method"] == "textDocument/publishDiagnostics"
                    && message["params"]["version"] == version
            })?
            .1
            - started)
    }

    pub fn wait_for_rules(&mut self) -> Result<()> {
        while self.settled < self.version {
            self.receive(|message| message["method"] == "part21/status")?;
        }
        Ok(())
    }

    pub fn request(&mut self, method: &str, mut params: Value) -> Result<(Value, Duration)> {
        self.requests += 1;
        params["textDocument"] = json!({ "uri": self.uri });
        let id = self.requests;
        let started = self.send(&json!({ "id": id, "method": method, "params": params }))?;
        let (mut reply, arrived) =
            self.receive(|message| message["id"] == id && message.get("method").is_none())?;
        reply
            .get("error")
            .map_or(Ok(()), |error| Err(format!("{method}: {error}")))?;
        Ok((reply["result"].take(), arrived - started))
    }

    pub fn position(&self, offset: u32) -> Value {
        let position = self.buffer.position(offset, Unit::Utf16);
        json!({ "line": position.line, "character": position.column })
    }

    pub fn range(&self, span: Span) -> Value {
        json!({ "start": self.position(span.start), "end": self.position(span.end) })
    }

    pub fn edit(&mut self, span: Span, text: &str) -> Result<Duration> {
        let change = json!({ "range": self.range(span), "text": text });
        self.buffer.replace(span, text);
        self.version += 1;
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": self.uri, "version": self.version }, "contentChanges": [change] }),
        )
    }

    /// Makes an edit and takes it back, with the time of each.
    pub fn edit_and_undo(&mut self, span: Span, text: &str) -> Result<[Duration; 2]> {
        let old = self.buffer.slice(span).into_owned();
        Ok([
            self.edit(span, text)?,
            self.edit(Span::new(span.start, span.start + text.len() as u32), &old)?,
        ])
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
