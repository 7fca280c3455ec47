//! `gcl lsp`: the protocol, around `ide`. One thread reads, and one does all the rest.

mod client;
mod convert;
mod diagnostics;
mod documents;
mod lines;
mod requests;
mod transport;
mod uri;

use std::collections::{HashSet, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;

use client::{Capability, Client};
use documents::{Documents, identity};
use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use requests::{RequestError, Requests};
use serde_json::{Value, from_value, json};
use transport::{Incoming, send};

pub(crate) enum Ending {
    /// After a `shutdown`.
    Orderly,
    Abrupt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShuttingDown,
}

struct Server {
    input: Receiver<Incoming>,
    /// What has come in, and is yet to be handled.
    queue: VecDeque<Incoming>,
    phase: Phase,
    client: Client,
    documents: Documents,
    /// The files whose diagnostics were held back, since a newer change had come in.
    unpublished: HashSet<PathBuf>,
    requests_sent: i32,
}

pub(crate) fn serve() -> Ending {
    let mut server = Server {
        input: transport::listen(),
        queue: VecDeque::new(),
        phase: Phase::Starting,
        client: Client::default(),
        documents: Documents::default(),
        unpublished: HashSet::new(),
        requests_sent: 0,
    };
    while let Some(incoming) = server.next() {
        match incoming {
            Incoming::Malformed(code, id) => transport::refuse(code, &id),
            Incoming::Message(Message::Request(request)) => server.request(request),
            Incoming::Message(Message::Notification(it)) if it.method == "exit" => break,
            Incoming::Message(Message::Notification(it)) if server.phase == Phase::Serving => {
                // The protocol has no answer to a malformed notification.
                _ = server.notification(it);
            }
            Incoming::Message(_) => {}
        }
    }
    if server.phase == Phase::ShuttingDown { Ending::Orderly } else { Ending::Abrupt }
}

impl Server {
    /// Checks the stale documents for as long as no message is waiting.
    fn next(&mut self) -> Option<Incoming> {
        while !self.documents.stale.is_empty() && self.upcoming().next().is_none() {
            self.check_next_stale();
        }
        self.queue.pop_front().or_else(|| self.input.recv().ok())
    }

    /// The messages that have come in by now, without taking them.
    fn upcoming(&mut self) -> impl Iterator<Item = &Incoming> {
        self.queue.extend(self.input.try_iter());
        self.queue.iter()
    }

    fn upcoming_notifications(&mut self, method: &str) -> impl Iterator<Item = &Value> {
        self.upcoming().filter_map(move |incoming| match incoming {
            Incoming::Message(Message::Notification(it)) if it.method == method => Some(&it.params),
            _ => None,
        })
    }

    fn request(&mut self, Request { id, method, params }: Request) {
        let id_as_json = json!(id);
        let is_cancelled =
            self.upcoming_notifications("$/cancelRequest").any(|params| params["id"] == id_as_json);
        let result = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                self.client = Client(params);
                self.phase = Phase::Serving;
                self.documents.workspace.folders = self.client.folders();
                Ok(self.client.initialize_result())
            }
            (Phase::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".into()))
            }
            (Phase::ShuttingDown, _) => {
                Err((ErrorCode::InvalidRequest, "the server is shutting down".into()))
            }
            (_, "initialize") => {
                Err((ErrorCode::InvalidRequest, "the server is running already".into()))
            }
            _ if is_cancelled => Err((ErrorCode::RequestCanceled, "cancelled".into())),
            _ => self.answer(&method, params),
        };
        send(match result {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, RequestError> {
        // Diagnostics come before the answer, unless the text is about to change again.
        while !self.documents.stale.is_empty()
            && self.upcoming_notifications("textDocument/didChange").next().is_none()
        {
            self.check_next_stale();
        }
        if method == "shutdown" {
            self.phase = Phase::ShuttingDown;
            self.documents = Documents::default();
            return Ok(Value::Null);
        }
        let requests = Requests { documents: &self.documents, client: &self.client };
        let result = catch_unwind(AssertUnwindSafe(|| requests.answer(method, params)));
        result.unwrap_or_else(|_| {
            Err((ErrorCode::InternalError, "this is a bug in `gcl lsp`".into()))
        })
    }

    fn notification(&mut self, notification: Notification) -> serde_json::Result<()> {
        let Notification { method, params } = notification;
        match method.as_str() {
            "initialized" if self.client.can(Capability::WatchFiles) => self.watch_files(),
            "textDocument/didOpen" => {
                let params: lsp::DidOpenTextDocumentParams = from_value(params)?;
                let document = params.text_document;
                self.documents.open(document.uri, document.version, document.text);
            }
            "textDocument/didChange" => {
                let params: lsp::DidChangeTextDocumentParams = from_value(params)?;
                let uri = params.text_document.text_document_identifier.uri;
                self.documents.change(uri, params.text_document.version, params.content_changes);
            }
            "textDocument/didSave" => {
                let params: lsp::DidSaveTextDocumentParams = from_value(params)?;
                self.documents.mark_stale(&identity(&params.text_document.uri));
            }
            "textDocument/didClose" => {
                let params: lsp::DidCloseTextDocumentParams = from_value(params)?;
                self.close(params.text_document.uri);
            }
            "workspace/didChangeWatchedFiles" => {
                let params: lsp::DidChangeWatchedFilesParams = from_value(params)?;
                for change in params.changes {
                    self.documents.mark_stale(&identity(&change.uri));
                }
                self.refresh_hints();
            }
            _ => {}
        }
        Ok(())
    }

    fn watch_files(&mut self) {
        let registration = json!({
            "id": "files",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": "**/*.{gcl,json}" }] },
        });
        self.send_request("client/registerCapability", json!({ "registrations": [registration] }));
    }

    /// Takes the document's problems out of every file that they showed in.
    fn close(&mut self, uri: lsp::Uri) {
        let file = identity(&uri);
        let mut others = match self.documents.close(&uri) {
            Some(document) => diagnostics::files_of(&document),
            None => HashSet::new(),
        };
        others.remove(&file);
        // Under the URI as the client spelt it, which a closed file no longer remembers.
        publish(lsp::PublishDiagnosticsParams { uri, ..self.publication(&file) });
        self.publish(others);
    }

    fn send_request(&mut self, method: &str, params: Value) {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        send(Request { id: self.requests_sent.into(), method: method.into(), params });
    }

    fn refresh_hints(&mut self) {
        if self.client.can(Capability::RefreshHints) && !self.documents.stale.is_empty() {
            self.send_request("workspace/inlayHint/refresh", Value::Null);
        }
    }

    fn check_next_stale(&mut self) {
        let Some(file) = self.documents.stale.pop() else { return };
        let Documents { workspace, open, .. } = &mut self.documents;
        let Some(document) = open.get_mut(&file) else { return };
        self.unpublished.extend(diagnostics::files_of(document));
        let checked = catch_unwind(AssertUnwindSafe(|| workspace.problems(&document.path)));
        if checked.is_err() {
            let path = document.path.display();
            transport::warn(format!("{path} was not checked, because of a bug in `gcl lsp`"));
        }
        (document.problems, document.dependencies) = checked.unwrap_or_default();
        self.unpublished.extend(diagnostics::files_of(document));

        let uri = json!(document.uri);
        let is_about_to_change = self
            .upcoming_notifications("textDocument/didChange")
            .any(|params| params["textDocument"]["uri"] == uri);
        if !is_about_to_change {
            let files = std::mem::take(&mut self.unpublished);
            self.publish(files);
            self.refresh_hints();
        }
    }

    fn publication(&self, file: &Path) -> lsp::PublishDiagnosticsParams {
        diagnostics::publication(&self.documents, &self.client, file)
    }

    /// Leaves out the stale documents, whose diagnostics are published when they are checked.
    fn publish(&self, files: HashSet<PathBuf>) {
        for file in files {
            if !self.documents.stale.contains(&file) {
                publish(self.publication(&file));
            }
        }
    }
}

fn publish(diagnostics: lsp::PublishDiagnosticsParams) {
    send(Notification::new("textDocument/publishDiagnostics".into(), diagnostics));
}
