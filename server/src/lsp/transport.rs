//! Frames on standard input and output.
//!
//! tower-lsp's own codec gives up at the first malformed message, and keeps a buffer as large as
//! the largest. This one repairs what it can, and says what it could not read.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use memchr::memmem;
use part21_syntax::string::UNDECODED_BYTE;
use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

use super::uri;

const INPUT_BUFFER_SIZE: usize = 64 << 10;
/// A body's length is the client's word only, so we reserve no more than a large file needs.
const MAX_RESERVED: u64 = 256 << 20;
/// The length of a JSON escape such as `\u00e9`.
const UNICODE_ESCAPE_LEN: usize = 6;
/// How long to wait for a client that has stopped reading.
const FLUSH_TIME: Duration = Duration::from_secs(2);

/// What came in one frame.
pub(super) enum Incoming {
    Message(Value),
    /// A body that is no JSON, or text outside any frame.
    Malformed,
    /// The same, with an edit in it: to this document, if that much can be read.
    LostEdit(Option<Url>),
}

/// Reads until standard input closes or `deliver` declines.
pub(super) fn read_messages(mut deliver: impl FnMut(Incoming) -> bool) {
    let mut input = io::BufReader::with_capacity(INPUT_BUFFER_SIZE, io::stdin().lock());

    while let Ok(Some(header)) = read_header(&mut input) {
        if header.skips_edit && !deliver(Incoming::LostEdit(None)) {
            break;
        }

        let incoming = match header.length {
            Some(length) => match read_body(&mut input, length) {
                Ok(body) => parse(body),
                Err(_) => break,
            },
            None => Incoming::Malformed,
        };
        if !deliver(incoming) {
            break;
        }
    }
}

#[derive(Default)]
struct Header {
    length: Option<u64>,
    /// After a frame with a wrong length or none, parts of bodies stand where a header should.
    skips_edit: bool,
}

/// `None` at the end of the input.
fn read_header(input: &mut impl BufRead) -> io::Result<Option<Header>> {
    let mut header = Header::default();
    let mut has_begun = false;

    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = line.trim_ascii();
        if line.is_empty() && has_begun {
            return Ok(Some(header));
        }

        has_begun |= !line.is_empty();
        header.skips_edit |= mentions_edit(line);
        if let Some(value) = length_field(line) {
            header.length = String::from_utf8_lossy(value).trim().parse().ok();
        }
    }
}

/// What follows `Content-Length:`. The rest of a body may stand before it on the line.
fn length_field(line: &[u8]) -> Option<&[u8]> {
    const NAME: &[u8] = b"content-length:";

    let start = line
        .windows(NAME.len())
        .rposition(|window| window.eq_ignore_ascii_case(NAME))?;
    Some(&line[start + NAME.len()..])
}

fn read_body(input: &mut impl Read, length: u64) -> io::Result<Vec<u8>> {
    let mut body = Vec::with_capacity(length.min(MAX_RESERVED) as usize);
    input.take(length).read_to_end(&mut body)?;

    if body.len() as u64 != length {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(body)
}

fn parse(mut body: Vec<u8>) -> Incoming {
    if let Ok(message) = serde_json::from_slice(&body) {
        return Incoming::Message(message);
    }

    replace_invalid_utf8(&mut body);
    replace_lone_surrogates(&mut body);
    let error = match serde_json::from_slice(&body) {
        Ok(message) => return Incoming::Message(message),
        Err(error) => error,
    };

    tracing::warn!("a message is no JSON: {error}");
    if mentions_edit(&body) {
        Incoming::LostEdit(named_document(&body))
    } else {
        Incoming::Malformed
    }
}

/// There are two words to look for, so that one stays whole wherever an edit is cut in two.
fn mentions_edit(text: &[u8]) -> bool {
    ["didChange\"", "\"contentChanges"]
        .iter()
        .any(|word| memmem::find(text, word.as_bytes()).is_some())
}

/// The document that a broken body is about.
fn named_document(body: &[u8]) -> Option<Url> {
    const KEY: &[u8] = b"\"uri\"";

    // A body that runs into the next frame may hold edits to two documents.
    if memmem::find(body, b"\r\n\r\n").is_some() {
        return None;
    }

    let after_key = &body[memmem::find(body, KEY)? + KEY.len()..];
    let value = after_key.trim_ascii_start().strip_prefix(b":")?;
    let mut values = serde_json::Deserializer::from_slice(value).into_iter::<String>();
    let spelling = values.next()?.ok()?;
    uri::wrap(&spelling).parse().ok()
}

/// An editor that sends raw bytes counts each as one column, so each becomes a one-byte character.
fn replace_invalid_utf8(body: &mut [u8]) {
    let mut checked = 0;
    while let Err(error) = std::str::from_utf8(&body[checked..]) {
        checked += error.valid_up_to();
        body[checked] = UNDECODED_BYTE as u8;
    }
}

/// JavaScript writes half of a surrogate pair as an escape, which serde_json refuses.
fn replace_lone_surrogates(body: &mut [u8]) {
    let mut at = 0;

    while let Some(distance) = body.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += distance;
        let next = at + UNICODE_ESCAPE_LEN;

        match (escaped_unit(body, at), escaped_unit(body, next)) {
            // A whole pair.
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => at = next + UNICODE_ESCAPE_LEN,
            (Some(0xD800..=0xDFFF), _) => {
                body[at..next].copy_from_slice(br"\uFFFD");
                at = next;
            }
            // Any other escape, whose second character may be a backslash too.
            _ => at += 2,
        }
    }
}

/// The UTF-16 unit of the `\u` escape at an offset, if there is one.
fn escaped_unit(body: &[u8], at: usize) -> Option<u16> {
    let digits = body
        .get(at..at + UNICODE_ESCAPE_LEN)?
        .strip_prefix(br"\u")?;
    u16::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()
}

enum Outgoing {
    Frame(Vec<u8>),
    Flush(mpsc::Sender<()>),
}

/// Sends messages in the order given, and never blocks on a slow client.
#[derive(Clone)]
pub(super) struct Outbox(mpsc::Sender<Outgoing>);

impl Outbox {
    pub fn start() -> Outbox {
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || write_frames(receiver));
        Outbox(sender)
    }

    /// Sends a request, a response or a notification.
    pub fn send(&self, message: &impl Serialize) {
        let Ok(body) = serde_json::to_vec(message) else {
            return;
        };
        let body = uri::unwrap_all(&body);
        let header = format!("Content-Length: {}\r\n\r\n", body.len());

        // If the writer is gone, so is the client, and the input is about to close.
        let _ = self
            .0
            .send(Outgoing::Frame([header.as_bytes(), &body].concat()));
    }

    pub fn notify<N: Notification>(&self, params: N::Params) {
        #[derive(Serialize)]
        struct Message<P> {
            jsonrpc: &'static str,
            method: &'static str,
            params: P,
        }

        self.send(&Message {
            jsonrpc: "2.0",
            method: N::METHOD,
            params,
        });
    }

    pub fn reply_with_error(&self, id: &Value, error: &tower_lsp::jsonrpc::Error) {
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "error": error }));
    }

    /// Waits, for a while, until all that was sent is written.
    pub fn flush(&self) {
        let (done, wait) = mpsc::channel();
        if self.0.send(Outgoing::Flush(done)).is_ok() {
            let _ = wait.recv_timeout(FLUSH_TIME);
        }
    }
}

/// Writes until standard output closes.
fn write_frames(outgoing: mpsc::Receiver<Outgoing>) -> io::Result<()> {
    for item in outgoing {
        match item {
            Outgoing::Frame(frame) => {
                let mut output = io::stdout().lock();
                output.write_all(&frame)?;
                output.flush()?;
            }
            Outgoing::Flush(done) => {
                let _ = done.send(());
            }
        }
    }
    Ok(())
}
