//! As much of HTTP as one page needs: one request without a body on each connection, within fixed limits.

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

/// Cookies of other services on localhost come along, and can be long.
const MAX_HEAD_BYTES: usize = 64 << 10;
const MAX_HEADERS: usize = 100;
const MAX_CONNECTIONS: usize = 256;
/// The time for a request to arrive, and for the reader to take each piece of the answer.
const PATIENCE: Duration = Duration::from_secs(10);

/// The page may load its own script, style and data, and nothing else; and no other page may load or frame it.
const POLICY: &str = "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; \
    connect-src 'self'; img-src blob: data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Referrer-Policy: no-referrer\r\n\
    Cache-Control: no-store\r\n\
    Allow: GET\r\n\
    Connection: close\r\n";

pub struct Request {
    pub method: String,
    pub host: String,
    pub path: String,
    pub token: Option<String>,
    /// The rest of the query, decoded.
    pub query: Vec<(String, String)>,
}

pub struct Response {
    status: u16,
    kind: &'static str,
    body: Vec<u8>,
    /// The number of the run that a picture shows.
    run: Option<u64>,
}

impl Response {
    pub fn new(kind: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self { status: 200, kind, body: body.into(), run: None }
    }

    pub fn picture((run, png): (u64, Vec<u8>)) -> Self {
        Self { run: Some(run), ..Self::new("image/png", png) }
    }

    pub fn refusal(status: u16, reason: impl Display) -> Self {
        Self { status, ..Self::new("text/plain", format!("{reason}\n")) }
    }

    fn send(&self, stream: &mut TcpStream) -> io::Result<()> {
        let Self { status, kind, body, run } = self;
        let run = run.map_or_else(String::new, |run| format!("Sondage-Run: {run}\r\n"));
        let charset = if kind.starts_with("text/") { "; charset=utf-8" } else { "" };
        let reason = if *status == 200 { "OK" } else { "Refused" };
        let length = body.len();
        let content = format!("Content-Type: {kind}{charset}\r\nContent-Length: {length}\r\n");
        let head = format!("HTTP/1.1 {status} {reason}\r\n{content}{run}{POLICY}\r\n");
        stream.set_write_timeout(Some(PATIENCE))?;
        stream.write_all(&[head.as_bytes(), body].concat())
    }
}

/// Answers each connection on a thread of its own, so that a slow answer holds up no other.
pub fn serve(listener: &TcpListener, answer: &(dyn Fn(&Request) -> Response + Sync)) -> ! {
    let connections = Arc::new(());
    thread::scope(|scope| {
        loop {
            let accepted = (Arc::strong_count(&connections) <= MAX_CONNECTIONS).then(|| listener.accept());
            let Some(Ok((mut stream, _))) = accepted else {
                thread::sleep(Duration::from_millis(50));
                continue;
            };
            let counted = Arc::clone(&connections);
            // A connection that finds no thread, breaks or stays silent is dropped, and the page asks again.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                let _counted = counted;
                let request = receive(&mut stream)?;
                let response = request.map_or_else(
                    || Response::refusal(400, "the request is malformed or too long"),
                    |request| answer(&request),
                );
                response.send(&mut stream)
            });
        }
    })
}

/// The request, if it is well formed.
fn receive(stream: &mut TcpStream) -> io::Result<Option<Request>> {
    let (deadline, mut bytes, mut piece) = (Instant::now() + PATIENCE, Vec::new(), [0; 4096]);
    while bytes.len() < MAX_HEAD_BYTES {
        // A timeout of zero is an error, which ends the wait.
        stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
        match stream.read(&mut piece)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => bytes.extend(&piece[..count]),
        }
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        match head.parse(&bytes) {
            Ok(httparse::Status::Partial) => {}
            Ok(httparse::Status::Complete(_)) => return Ok(request(&head)),
            Err(_) => break,
        }
    }
    Ok(None)
}

fn request(head: &httparse::Request) -> Option<Request> {
    let target = head.path?;
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let (tokens, query): (Vec<_>, _) =
        form_urlencoded::parse(query.as_bytes()).into_owned().partition(|(key, _)| key == "token");
    let hosts: Vec<_> = head.headers.iter().filter(|header| header.name.eq_ignore_ascii_case("host")).collect();
    let [host] = hosts[..] else { return None };
    Some(Request {
        method: head.method?.to_owned(),
        host: String::from_utf8_lossy(host.value).into_owned(),
        path: path.to_owned(),
        token: tokens.into_iter().next().map(|(_, token)| token),
        query,
    })
}
