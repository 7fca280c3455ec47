//! Messages from standard input and to standard output.
//!
//! `lsp_server`'s own connection ends at the first malformed message, and believes any length.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{Receiver, channel};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const LONGEST_HEADER: u64 = 8 * 1024;

pub(super) enum Incoming {
    Message(Message),
    /// With the id that it seems to have.
    Malformed(ErrorCode, Value),
}

/// It closes when the input does.
pub(super) fn listen() -> Receiver<Incoming> {
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(body) = read_body(&mut input) {
            if sender.send(parse(&body)).is_err() {
                break;
            }
        }
    });
    receiver
}

/// An empty one, if the header gives no length.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut length, mut has_header) = (0, false);
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_lowercase();
        if line.is_empty() && has_header {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok()?;
            return (body.len() as u64 == length).then_some(body);
        }
        // After a wrong length, the next header may stand in the middle of a line.
        let number = line.rsplit_once("content-length:").and_then(|(_, it)| it.trim().parse().ok());
        (length, has_header) = (number.unwrap_or(length), has_header || !line.is_empty());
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

/// `lsp_server` has no response without a proper id.
pub(super) fn refuse(code: ErrorCode, id: &Value) {
    let error = json!({ "code": code as i32, "message": "this is no message of the protocol" });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut output = io::stdout().lock();
    _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush());
}
