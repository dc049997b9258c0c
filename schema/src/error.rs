//! Errors in EXPRESS text, and the lines that they are on.

use std::fmt;

/// Why an EXPRESS text could not be compiled.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    /// Where the error is, starting at 1.
    pub line: u32,
    /// What is wrong there.
    pub message: String,
    /// The text may be valid EXPRESS, but is past one of the compiler's limits.
    pub is_limit: bool,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for Error {}

/// An [`Error`] whose place is still a byte offset.
#[derive(Debug)]
pub(crate) struct Fault {
    offset: u32,
    message: Box<str>,
    is_limit: bool,
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    /// A mistake in the text.
    pub(crate) fn new(offset: u32, message: impl Into<Box<str>>) -> Fault {
        Fault {
            offset,
            message: message.into(),
            is_limit: false,
        }
    }

    /// A text that is past one of the compiler's limits.
    pub(crate) fn limit(offset: u32, message: impl Into<Box<str>>) -> Fault {
        Fault {
            is_limit: true,
            ..Fault::new(offset, message)
        }
    }

    pub(crate) fn locate(self, lines: &Lines) -> Error {
        Error {
            line: lines.line(self.offset),
            message: self.message.into(),
            is_limit: self.is_limit,
        }
    }
}

/// Where the lines of a text start. LF, CRLF and CR each end a line.
#[derive(Debug)]
pub(crate) struct Lines(Vec<u32>);

impl Lines {
    pub(crate) fn new(text: &str) -> Lines {
        let bytes = text.as_bytes();
        let mut starts = vec![0];

        for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            if !bytes[at..].starts_with(b"\r\n") {
                starts.push(at as u32 + 1);
            }
        }
        Lines(starts)
    }

    /// The line of a byte offset, starting at 1.
    pub(crate) fn line(&self, offset: u32) -> u32 {
        self.0.partition_point(|&start| start <= offset) as u32
    }
}
