//! Frames on standard input and output.
//!
//! tower-lsp's own codec gives up at the first malformed message and keeps a buffer as large as the largest;
//! this one repairs what it can, and says what it could not read.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc;

use part21_syntax::string::UNDECODED_BYTE;
use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

use super::uri;

pub(super) enum Incoming {
    Message(Value),
    /// A body that is no JSON, or text outside any frame.
    Malformed,
    /// The same, with an edit in it: to this document, if that much can be read.
    LostEdit(Option<Url>),
}

/// Reads until standard input closes or `deliver` declines.
pub(super) fn read_messages(mut deliver: impl FnMut(Incoming) -> bool) {
    let mut input = io::BufReader::with_capacity(1 << 16, io::stdin().lock());
    while let Ok(Some(header)) = read_header(&mut input) {
        if header.skips_edit && !deliver(Incoming::LostEdit(None)) {
            break;
        }
        let Ok(incoming) = header.length.map_or(Ok(Incoming::Malformed), |length| {
            read_body(&mut input, length)
        }) else {
            break;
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
    const FIELD: &[u8] = b"content-length:";
    let (mut header, mut has_begun) = (Header::default(), false);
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
        if let Some(at) = line
            .windows(FIELD.len())
            .rposition(|window| window.eq_ignore_ascii_case(FIELD))
        {
            header.length = str::from_utf8(&line[at + FIELD.len()..])
                .ok()
                .and_then(|digits| digits.trim().parse().ok());
        }
    }
}

fn read_body(input: &mut impl Read, length: u64) -> io::Result<Incoming> {
    // The length is the client's word only, so it reserves no more than a large file needs.
    let mut body = Vec::with_capacity(length.min(1 << 28) as usize);
    input.take(length).read_to_end(&mut body)?;
    if body.len() as u64 == length {
        Ok(parse(body))
    } else {
        Err(io::ErrorKind::UnexpectedEof.into())
    }
}

/// Wherever an edit is cut in two, one of these stays whole.
fn mentions_edit(text: &[u8]) -> bool {
    ["didChange\"", "\"contentChanges"]
        .iter()
        .any(|word| memchr::memmem::find(text, word.as_bytes()).is_some())
}

/// The document that a broken body is about, unless the body runs into the next frame.
fn named_document(body: &[u8]) -> Option<Url> {
    let after = |word: &[u8]| memchr::memmem::find(body, word).map(|at| &body[at + word.len()..]);
    let value = after(b"\"uri\"")
        .filter(|_| after(b"\r\n\r\n").is_none())?
        .trim_ascii_start()
        .strip_prefix(b":")?;
    let mut values = serde_json::Deserializer::from_slice(value).into_iter::<String>();
    uri::wrap(&values.next()?.ok()?).parse().ok()
}

fn parse(mut body: Vec<u8>) -> Incoming {
    let repaired = |body: &mut Vec<u8>| {
        replace_invalid_utf8(body);
        replace_lone_surrogates(body);
        serde_json::from_slice(body)
    };
    match serde_json::from_slice(&body).or_else(|_| repaired(&mut body)) {
        Ok(message) => Incoming::Message(message),
        Err(error) => {
            tracing::warn!("a message is no JSON: {error}");
            if mentions_edit(&body) {
                Incoming::LostEdit(named_document(&body))
            } else {
                Incoming::Malformed
            }
        }
    }
}

/// An editor that sends raw bytes counts each as one unit in any position encoding, and so does the stand-in.
fn replace_invalid_utf8(body: &mut [u8]) {
    let mut done = 0;
    while let Err(error) = std::str::from_utf8(&body[done..]) {
        done += error.valid_up_to();
        body[done] = UNDECODED_BYTE as u8;
    }
}

fn replace_lone_surrogates(body: &mut [u8]) {
    let unit = |body: &[u8], at: usize| {
        u16::from_str_radix(
            std::str::from_utf8(body.get(at..at + 6)?.strip_prefix(b"\\u")?).ok()?,
            16,
        )
        .ok()
    };
    let mut at = 0;
    while let Some(skipped) = body.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += skipped;
        at += match (unit(body, at), unit(body, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => {
                body[at..at + 6].copy_from_slice(b"\\uFFFD");
                6
            }
            _ => 2,
        };
    }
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
        std::thread::spawn(move || {
            for outgoing in receiver {
                let mut out = io::stdout().lock();
                let is_open = match outgoing {
                    Outgoing::Frame(frame) => {
                        out.write_all(&frame).and_then(|()| out.flush()).is_ok()
                    }
                    Outgoing::Flush(done) => done.send(()).is_ok(),
                };
                if !is_open {
                    break;
                }
            }
        });
        Outbox(sender)
    }

    pub fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_vec(message) {
            let body = uri::unwrap_all(&body);
            // If the writer is gone, so is the client, and the input is about to close.
            let _ = self.0.send(Outgoing::Frame(
                [
                    format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(),
                    &body,
                ]
                .concat(),
            ));
        }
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
            let _ = wait.recv_timeout(std::time::Duration::from_secs(2));
        }
    }
}
