//! As much HTTP as one local page needs: one request for each connection, of bounded size.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

const MAX_REQUEST_BYTES: usize = 1 << 20;
const MAX_HEADERS: usize = 100;
const PATIENCE: Duration = Duration::from_secs(10);

/// Other sites may neither frame a response nor load it as a script or an image.
const COMMON_HEADERS: &str = "Connection: close\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n\
                              X-Frame-Options: DENY\r\nCross-Origin-Resource-Policy: same-origin\r\n";

pub struct Request {
    pub method: String,
    /// The path and the query.
    pub target: String,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Request {
    pub fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.headers.iter().filter(move |(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| &**value)
    }
}

pub struct Response {
    status: &'static str,
    content_type: &'static str,
    body: String,
}

impl Response {
    pub fn new(status: &'static str, content_type: &'static str, body: String) -> Self {
        Self { status, content_type, body }
    }

    pub fn ok(content_type: &'static str, body: String) -> Self {
        Self::new("200 OK", content_type, body)
    }

    pub fn plain(status: &'static str, message: impl Into<String>) -> Self {
        Self::new(status, "text/plain", message.into())
    }

    pub fn bad_request(message: impl ToString) -> Self {
        Self::plain("400 Bad Request", message.to_string())
    }
}

pub fn answer(mut stream: TcpStream, route: impl FnOnce(&Request) -> Response) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let mut received = Vec::new();
    let Response { status, content_type, body } = loop {
        let mut chunk = [0; 8192];
        match stream.read(&mut chunk)? {
            0 => return Ok(()),
            count => received.extend_from_slice(&chunk[..count]),
        }
        match parse(&received) {
            Ok(None) => {}
            Ok(Some(request)) => break route(&request),
            Err(refusal) => break refusal,
        }
    };
    let content = format!("Content-Type: {content_type}; charset=utf-8\r\nContent-Length: {}\r\n", body.len());
    stream.write_all(format!("HTTP/1.1 {status}\r\n{COMMON_HEADERS}{content}\r\n{body}").as_bytes())?;
    // Closing with input unread would reset the connection, and the client might never see the refusal.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut stream.take(8 * MAX_REQUEST_BYTES as u64), &mut io::sink()).map(drop)
}

/// `None` while more is to come.
fn parse(received: &[u8]) -> Result<Option<Request>, Response> {
    let too_large = || Response::plain("413 Content Too Large", "the request is over a megabyte");
    let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
    let mut head = httparse::Request::new(&mut headers);
    let httparse::Status::Complete(body_start) = head.parse(received).map_err(Response::bad_request)? else {
        return if received.len() > MAX_REQUEST_BYTES { Err(too_large()) } else { Ok(None) };
    };
    let header =
        |header: &httparse::Header| (header.name.to_owned(), String::from_utf8_lossy(header.value).into_owned());
    let mut request = Request {
        method: head.method.unwrap_or_default().to_owned(),
        target: head.path.unwrap_or_default().to_owned(),
        headers: head.headers.iter().map(header).collect(),
        body: Vec::new(),
    };
    let length = request.values("Content-Length").next().map_or(Ok(0), str::parse::<usize>);
    let length = length.map_err(|_| Response::bad_request("Content-Length is not a number"))?;
    if length > MAX_REQUEST_BYTES {
        return Err(too_large());
    }
    let Some(body) = received.get(body_start..body_start + length) else { return Ok(None) };
    request.body = body.to_vec();
    Ok(Some(request))
}
