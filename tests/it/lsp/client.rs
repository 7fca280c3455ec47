//! A client for the built server.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::folder;

/// Marks the cursor in a source.
pub(super) const CURSOR: char = '‸';

/// It only keeps a test from hanging when the server says nothing.
const PATIENCE: Duration = Duration::from_secs(300);

pub(super) struct Client {
    pub(super) server: Child,
    messages: Receiver<Value>,
    pub(super) root: TempDir,
    pub(super) texts: HashMap<String, String>,
    diagnostics: HashMap<String, Vec<Value>>,
}

pub(super) fn position(text: &str, offset: usize) -> Value {
    let column = text[..offset].rsplit('\n').next().unwrap().encode_utf16().count();
    json!({ "line": text[..offset].matches('\n').count(), "character": column })
}

pub(super) fn offset(text: &str, at: &Value) -> usize {
    (0..=text.len()).find(|&it| text.is_char_boundary(it) && position(text, it) == *at).unwrap()
}

pub(super) fn edited(text: &str, edits: &Value) -> String {
    let place = |edit: &Value, end: &str| offset(text, &edit["range"][end]);
    let mut edits = Vec::from_iter(edits.as_array().unwrap());
    edits.sort_by_key(|it| place(it, "start"));
    edits.into_iter().rev().fold(text.to_owned(), |mut text, edit| {
        text.replace_range(
            place(edit, "start")..place(edit, "end"),
            edit["newText"].as_str().unwrap(),
        );
        text
    })
}

fn read_message(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    for _ in 0..2 {
        output.read_line(&mut header).ok()?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length:")?.trim().parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

impl Client {
    pub(super) fn start(files: &[(&str, &str)]) -> Self {
        Self::start_with(files, &[])
    }

    /// The server runs in the folder of `files`.
    pub(super) fn start_with(files: &[(&str, &str)], arguments: &[&str]) -> Self {
        let root = folder(files);
        let mut command = Command::new(env!("CARGO_BIN_EXE_gcl"));
        command.arg("lsp").args(arguments).current_dir(&root).env("SECRET", "hunter2");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            while let Some(message) = read_message(&mut output) {
                _ = sender.send(message);
            }
        });
        let texts = files.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        Self { server, messages, root, texts, diagnostics: HashMap::new() }
    }

    pub(super) fn new(files: &[(&str, &str)]) -> Self {
        let mut client = Self::start(files);
        let capabilities = json!({ "textDocument": {
            "publishDiagnostics": { "relatedInformation": true },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        } });
        client.request(
            "initialize",
            json!({ "rootUri": client.uri(""), "capabilities": capabilities }),
        );
        client
    }

    pub(super) fn uri(&self, name: &str) -> String {
        let path = self.root.path().canonicalize().unwrap().join(name);
        format!("file://{}", path.display()).replace(' ', "%20").replace('é', "%C3%A9")
    }

    pub(super) fn name(&self, uri: &str) -> &str {
        self.texts.keys().find(|it| self.uri(it) == uri).unwrap()
    }

    pub(super) fn write(&mut self, body: &str) {
        let message = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_mut().unwrap().write_all(message.as_bytes()).unwrap();
    }

    pub(super) fn notify(&mut self, method: &str, params: Value) {
        self.write(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The next message, unless it has diagnostics, which are noted.
    fn receive(&mut self) -> Option<Value> {
        let message = self.messages.recv_timeout(PATIENCE).unwrap();
        let Some(uri) = message["params"]["uri"].as_str() else { return Some(message) };
        let found = message["params"]["diagnostics"].as_array().unwrap();
        self.diagnostics.insert(uri.into(), found.clone());
        None
    }

    pub(super) fn response(&mut self) -> Value {
        loop {
            if let Some(message) = self.receive() {
                return message;
            }
        }
    }

    /// Asks nothing, and listens until the diagnostics of `name` are as wanted.
    pub(super) fn wait_for(&mut self, name: &str, is_wanted: impl Fn(&[Value]) -> bool) {
        while !self.diagnostics.get(&self.uri(name)).is_some_and(|found| is_wanted(found)) {
            assert_eq!(self.receive(), None);
        }
    }

    pub(super) fn has_ended(&self) -> bool {
        self.messages.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Disconnected)
    }

    pub(super) fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    pub(super) fn request(&mut self, method: &str, params: Value) -> Value {
        self.write(
            &json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string(),
        );
        self.response()
    }

    pub(super) fn open(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        let document =
            json!({ "uri": self.uri(name), "languageId": "gcl", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// With the parameters of every request at once.
    pub(super) fn ask_at(&mut self, method: &str, name: &str, offset: usize) -> Value {
        let text = &self.texts[name];
        let at = position(text, offset);
        let end = if method == "inlayHint" { position(text, text.len()) } else { at.clone() };
        let params = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": at,
            "range": { "start": at, "end": end },
            "context": { "includeDeclaration": true, "diagnostics": [] },
            "newName": "new",
            "options": { "tabSize": 2, "insertSpaces": true },
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// Opens `marked` as `a.gcl`, and asks at its cursor.
    pub(super) fn ask(&mut self, method: &str, marked: &str) -> Value {
        self.open("a.gcl", &marked.replace(CURSOR, ""));
        self.ask_at(method, "a.gcl", marked.find(CURSOR).unwrap_or(0))
    }

    pub(super) fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.diagnostics_of(&self.uri(name))
    }

    pub(super) fn diagnostics_of(&mut self, uri: &str) -> Vec<Value> {
        self.request("textDocument/none", Value::Null);
        self.diagnostics.get(uri).cloned().unwrap_or_default()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        _ = self.server.wait();
    }
}
