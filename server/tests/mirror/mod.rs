//! A mirror of the published schemas on loopback, for the tests of the command line and the server.

#![allow(dead_code, reason = "each test binary uses a part of it")]

use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::{fs, thread};

use part21_schema::Published;
use part21_test_support::Shared;

/// A web server, which also plays a proxy that leads to itself.
pub struct Mirror {
    pub address: String,
    /// The method and target of each request so far.
    requests: Arc<Mutex<Vec<String>>>,
}

impl Mirror {
    /// `answer` gives the whole response for a path.
    pub fn start(answer: impl Fn(&str) -> Vec<u8> + Send + 'static) -> Mirror {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mirror = Mirror {
            address: format!("http://{}", listener.local_addr().unwrap()),
            requests: Arc::default(),
        };

        let requests = Arc::clone(&mirror.requests);
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                // The client may hang up early.
                let _ = serve(&stream, &answer, &requests);
            }
        });
        mirror
    }

    /// It has the published files that are in `shared`.
    pub fn of(shared: Shared) -> Mirror {
        Mirror::start(move |path| {
            let mut locations = Published::all().filter_map(Published::location);
            let asked = locations
                .find(|it| path == format!("/{}/{}/{}", it.repository, it.commit, it.path));
            match asked.map(|it| fs::read(shared.path(format!("schemas/{}.exp", it.name)))) {
                Some(Ok(bytes)) => response("200 OK", bytes.len(), &bytes),
                _ => response("404 Not Found", 0, b""),
            }
        })
    }

    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

fn serve(
    mut stream: &TcpStream,
    answer: &impl Fn(&str) -> Vec<u8>,
    requests: &Mutex<Vec<String>>,
) -> io::Result<()> {
    let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
    loop {
        let head: Vec<String> = lines.by_ref().take_while(|it| !it.is_empty()).collect();
        let Some((request, _version)) = head.first().and_then(|it| it.rsplit_once(' ')) else {
            return Ok(());
        };
        requests.lock().unwrap().push(request.to_owned());

        match request.strip_prefix("GET ") {
            Some(path) => return stream.write_all(&answer(path)),
            None => stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?,
        }
    }
}

/// An answer whose head gives this length, whatever its body has.
pub fn response(status: &str, length: usize, body: &[u8]) -> Vec<u8> {
    let head = format!("HTTP/1.1 {status}\r\nContent-Length: {length}\r\n\r\n");
    [head.as_bytes(), body].concat()
}
