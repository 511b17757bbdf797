//! The frames around messages.
//!
//! `lsp_server`'s own reader ends at the first message that it cannot parse, and allocates whatever a header says.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};
use tombac_syntax::MAX_FILE_BYTES;

const MAX_HEADER_BYTES: u64 = 4096;
/// Room for the largest file, with its escapes.
const MAX_MESSAGE_BYTES: u64 = 4 * MAX_FILE_BYTES as u64;

pub enum Input {
    Message(Message),
    /// The response to what is no message.
    Refused(Value),
    End(io::Result<()>),
}

/// Goes on for as long as `deliver` returns true.
pub fn read_all(mut input: impl BufRead, deliver: impl Fn(Input) -> bool) {
    let end = loop {
        match read_frame(&mut input) {
            Ok(Some(body)) if deliver(parse(&body)) => {}
            other => break other.map(drop),
        }
    };
    deliver(Input::End(end));
}

fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let invalid = |reason: &str| io::Error::new(io::ErrorKind::InvalidData, reason);
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.by_ref().take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        match String::from_utf8_lossy(&line).split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => length = value.trim().parse().ok(),
            Some(_) => {}
            None if line.trim_ascii().is_empty() => break,
            None => return Err(invalid("a message must start with a `Content-Length` header")),
        }
    }
    let length: u64 = length.ok_or_else(|| invalid("a message has no valid `Content-Length` header"))?;
    if length > MAX_MESSAGE_BYTES {
        return Err(invalid(&format!("a message is larger than the limit of {} MiB", MAX_MESSAGE_BYTES >> 20)));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok((body.len() as u64 == length).then_some(body))
}

fn parse(body: &[u8]) -> Input {
    let refuse = |id: &Value, code: ErrorCode, message: String| {
        Input::Refused(json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}}))
    };
    let value: Value = match serde_json::from_slice(body).or_else(|_| serde_json::from_str(&as_unicode(body))) {
        Ok(value) => value,
        Err(error) => return refuse(&Value::Null, ErrorCode::ParseError, error.to_string()),
    };
    let id = value.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        // With an id of a kind that the protocol does not have, a request reads as a notification.
        Ok(message) if id.is_null() || !matches!(message, Message::Notification(_)) => Input::Message(message),
        _ => refuse(&id, ErrorCode::InvalidRequest, "this is not a message of the protocol".into()),
    }
}

/// A buffer may hold bytes that are not UTF-8, or half of a surrogate pair. Dropping its edit would leave the two sides
/// with different texts, so each becomes one character that is as long.
fn as_unicode(body: &[u8]) -> String {
    let chunks = body.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &"\u{7f}".repeat(chunk.invalid().len()));
    let mut text: String = chunks.collect();
    let unit = |text: &str, at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let mut at = 0;
    while let Some(found) = text.as_bytes().get(at..).and_then(|rest| rest.iter().position(|&byte| byte == b'\\')) {
        at += found;
        match (unit(&text, at), unit(&text, at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => at += 6,
            (Some(0xD800..0xE000), _) => text.replace_range(at..at + 6, "\\ufffd"),
            _ => {}
        }
        at += 2;
    }
    text
}

pub fn write(output: &mut dyn Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
