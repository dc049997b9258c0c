//! One file over HTTP, with the system's certificates, and within limits of time and size.

use std::fmt;
use std::io::{ErrorKind, Read};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use ureq::http::{StatusCode, Uri};
use ureq::tls::{RootCerts, TlsConfig, TlsProvider};
use ureq::{Agent, Error, Proxy};

const MIB: u64 = 1 << 20;

/// When a download is given up.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// For finding the server, for connecting, and for each wait for more bytes.
    silence: Duration,
    total: Duration,
    bytes: u64,
}

/// Enough for the largest schema, of a few megabytes, over a poor line.
pub(super) const LIMITS: Limits = Limits {
    silence: Duration::from_secs(20),
    total: Duration::from_secs(600),
    bytes: 32 * MIB,
};

/// Why there is no file.
#[derive(Debug, PartialEq)]
pub(super) enum Failure {
    /// No answer came, for this reason.
    Unreachable(String),
    /// The answer was this HTTP status.
    Refused(u16),
    /// The file began, but did not end, for this reason.
    BrokenOff(String),
    /// It has more than this many bytes.
    TooLarge(u64),
    Cancelled,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Unreachable(reason) => f.write_str(reason),
            Failure::Refused(code) => match StatusCode::from_u16(*code) {
                Ok(status) => write!(f, "the server answered {status}"),
                Err(_) => write!(f, "the server answered {code}"),
            },
            Failure::BrokenOff(reason) => write!(f, "the download broke off ({reason})"),
            Failure::TooLarge(limit) => {
                write!(
                    f,
                    "the file is larger than the limit of {} MiB",
                    limit / MIB
                )
            }
            Failure::Cancelled => f.write_str("the download was cancelled"),
        }
    }
}

pub(super) struct Client {
    agent: Agent,
    max_bytes: u64,
}

impl Client {
    pub fn new(limits: Limits, proxy: Option<Proxy>) -> Client {
        #[expect(
            deprecated,
            reason = "it lacks post-quantum key exchange, but the files are public and pinned"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .provider(TlsProvider::Rustls)
            .unversioned_rustls_crypto_provider(provider)
            .root_certs(RootCerts::PlatformVerifier)
            .build();

        let config = Agent::config_builder()
            .tls_config(tls)
            .proxy(proxy)
            .user_agent(concat!("part21/", env!("CARGO_PKG_VERSION")))
            .timeout_global(Some(limits.total))
            .timeout_resolve(Some(limits.silence))
            .timeout_connect(Some(limits.silence))
            .timeout_per_read(Some(limits.silence))
            .timeout_per_write(Some(limits.silence))
            .build();

        Client {
            agent: config.new_agent(),
            max_bytes: limits.bytes,
        }
    }

    /// The file at an address. `progress` gets the bytes so far and their total, and may cancel.
    pub fn get(
        &self,
        address: &Uri,
        progress: &mut dyn FnMut(u64, Option<u64>) -> ControlFlow<()>,
    ) -> Result<Vec<u8>, Failure> {
        if progress(0, None).is_break() {
            return Err(Failure::Cancelled);
        }

        let response = self.agent.get(address).call();
        let body = response
            .map_err(|error| self.unanswered(address, error))?
            .into_body();
        let total = body.content_length();
        if total.is_some_and(|total| total > self.max_bytes) {
            return Err(Failure::TooLarge(self.max_bytes));
        }

        let mut reader = body.into_reader();
        let mut bytes = Vec::new();
        let mut piece = [0; 32 * 1024];
        loop {
            match reader.read(&mut piece) {
                Ok(0) => return Ok(bytes),
                Ok(len) => bytes.extend_from_slice(&piece[..len]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Failure::BrokenOff(reason(&error.into()))),
            }

            if bytes.len() as u64 > self.max_bytes {
                return Err(Failure::TooLarge(self.max_bytes));
            }
            if progress(bytes.len() as u64, total).is_break() {
                return Err(Failure::Cancelled);
            }
        }
    }

    fn unanswered(&self, address: &Uri, error: Error) -> Failure {
        if let Error::StatusCode(code) = error {
            return Failure::Refused(code);
        }

        let proxy = self.agent.config().proxy();
        let route = match proxy.filter(|proxy| !proxy.is_no_proxy(address)) {
            Some(proxy) => format!(" through the proxy {}:{}", proxy.host(), proxy.port()),
            None => String::new(),
        };

        let reason = reason(&error);
        Failure::Unreachable(if is_about_tls(&error) {
            format!("no secure connection could be made{route} ({reason})")
        } else {
            format!("it cannot be reached{route} ({reason}), so you may be offline")
        })
    }
}

/// rustls reports a certificate that it does not trust as an I/O error.
fn is_about_tls(error: &Error) -> bool {
    match error {
        Error::Tls(_) | Error::Rustls(_) => true,
        Error::Io(error) => error.get_ref().is_some_and(|it| it.is::<rustls::Error>()),
        _ => false,
    }
}

fn reason(error: &Error) -> String {
    match error {
        Error::Timeout(_) => "it timed out".to_owned(),
        Error::Io(error) => error.to_string(),
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::net::TcpListener;

    use super::*;

    /// Asks a server on loopback that sends `answer`, and then nothing until the client leaves.
    fn get(answer: &'static str, limits: Limits, cancel_at: u64) -> Result<Vec<u8>, Failure> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}/a.exp", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            let (mut stream, _) = listener.accept()?;
            stream.peek(&mut [0])?;
            stream.write_all(answer.as_bytes())?;
            stream.read_to_end(&mut Vec::new())
        });

        let mut progress = |done, _| {
            if done >= cancel_at {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        };
        Client::new(limits, None).get(&address.parse().unwrap(), &mut progress)
    }

    const HALF: &str = "HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\nhalf";

    #[test]
    fn a_silent_server_is_given_up() {
        let impatient = Limits {
            silence: Duration::from_millis(200),
            ..LIMITS
        };

        for answer in ["", HALF] {
            let failure = get(answer, impatient, u64::MAX).unwrap_err();
            assert!(failure.to_string().contains("it timed out"), "{failure}");
        }
    }

    #[test]
    fn the_size_is_limited_whether_or_not_it_is_announced() {
        let small = Limits { bytes: 3, ..LIMITS };

        for answer in [HALF, "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\nfour"] {
            assert_eq!(get(answer, small, u64::MAX), Err(Failure::TooLarge(3)));
        }
    }

    #[test]
    fn it_can_be_cancelled_half_way() {
        assert_eq!(get(HALF, LIMITS, 4), Err(Failure::Cancelled));
    }
}
