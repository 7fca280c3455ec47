//! A client for the built server.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::folder;

/// Marks the cursor in a source.
pub(super) const CURSOR: char = '‸';

pub(super) struct Client {
    pub(super) server: Child,
    output: BufReader<ChildStdout>,
    pub(super) root: TempDir,
    pub(super) texts: HashMap<String, String>,
    diagnostics: HashMap<String, Value>,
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

impl Client {
    pub(super) fn start(files: &[(&str, &str)]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gcl"));
        command.arg("lsp").env("SECRET", "hunter2").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let texts = files.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        Self { server, output, root: folder(files), texts, diagnostics: HashMap::new() }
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

    pub(super) fn response(&mut self) -> Value {
        loop {
            let mut header = String::new();
            (0..2).for_each(|_| _ = self.output.read_line(&mut header).unwrap());
            let mut body = vec![0; header["Content-Length:".len()..].trim().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            let Some(uri) = message["params"]["uri"].as_str() else { return message };
            self.diagnostics.insert(uri.into(), message["params"]["diagnostics"].clone());
        }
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
        self.request("textDocument/none", Value::Null);
        self.diagnostics[&self.uri(name)].as_array().unwrap().clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        _ = std::io::copy(&mut self.output, &mut std::io::sink());
        _ = self.server.wait();
    }
}
