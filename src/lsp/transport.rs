//! Messages from standard input and to standard output.
//!
//! `lsp_server`'s own connection ends at the first malformed message, and believes any length.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification};
use serde_json::{Value, json};

const LONGEST_HEADER: u64 = 8 * 1024;

pub(super) enum Incoming {
    Message(Message),
    /// With the id that it seems to have.
    Malformed(ErrorCode, Value),
}

/// The next message, or `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    read_body(input).map(|body| parse(&body))
}

/// The body of the next message, which is empty if its header gives no length. `None` at the end
/// of the input.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let length = read_header(input)?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    (body.len() as u64 == length).then_some(body)
}

/// Reads up to the empty line that ends a header, and returns its `Content-Length`.
fn read_header(input: &mut impl BufRead) -> Option<u64> {
    let mut length = 0;
    let mut has_started = false;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).trim().to_lowercase();
        if line.is_empty() && has_started {
            return Some(length);
        }
        has_started |= !line.is_empty();
        // After a wrong length, the next header may stand in the middle of a line.
        if let Some((_, number)) = line.rsplit_once("content-length:")
            && let Ok(number) = number.trim().parse()
        {
            length = number;
        }
    }
}

fn parse(body: &[u8]) -> Incoming {
    let Ok(value) = serde_json::from_slice::<Value>(body) else {
        return Incoming::Malformed(ErrorCode::ParseError, Value::Null);
    };
    let id = value.get("id").filter(|it| it.is_number() || it.is_string()).cloned();
    match (serde_json::from_value(value), id) {
        (Ok(Message::Notification(_)), Some(id)) | (Err(_), Some(id)) => {
            Incoming::Malformed(ErrorCode::InvalidRequest, id)
        }
        (Err(_), None) => Incoming::Malformed(ErrorCode::InvalidRequest, Value::Null),
        (Ok(message), _) => Incoming::Message(message),
    }
}

/// If the client has gone, its input closes too, and that ends the server.
pub(super) fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

/// Has the editor show `message` to its user.
pub(super) fn warn(message: String) {
    const WARNING: u8 = 2;
    let params = json!({ "type": WARNING, "message": message });
    send(Notification::new("window/showMessage".into(), params));
}

/// Answers a malformed message. It is written by hand, since `lsp_server` has no response whose id
/// is `null`.
pub(super) fn refuse(code: ErrorCode, id: &Value) {
    let error = json!({ "code": code as i32, "message": "this is no message of the protocol" });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut output = io::stdout().lock();
    _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush());
}
