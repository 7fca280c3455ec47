//! `gcl lsp`: the protocol, around `ide`. One thread reads, and one does all the rest.

mod client;
mod diagnostics;
mod documents;
mod lines;
mod requests;
mod transport;
mod uri;

use std::collections::{HashSet, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::Receiver;

use client::{Ability, Client};
use documents::{Documents, identity};
use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use requests::{Refusal, Requests};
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
    let (queue, client, documents, unpublished, requests_sent) = Default::default();
    let mut server = Server {
        input: transport::listen(),
        queue,
        phase: Phase::Starting,
        client,
        documents,
        unpublished,
        requests_sent,
    };
    while let Some(incoming) = server.next() {
        match incoming {
            Incoming::Malformed(code, id) => transport::refuse(code, &id),
            Incoming::Message(Message::Request(request)) => server.request(request),
            Incoming::Message(Message::Notification(it)) if it.method == "exit" => break,
            Incoming::Message(Message::Notification(it)) if server.phase == Phase::Serving => {
                _ = server.notification(it)
            }
            Incoming::Message(_) => {}
        }
    }
    if server.phase == Phase::ShuttingDown { Ending::Orderly } else { Ending::Abrupt }
}

impl Server {
    /// Checks what is stale while nothing else is to do.
    fn next(&mut self) -> Option<Incoming> {
        while self.upcoming().next().is_none() && self.check_one() {}
        self.queue.pop_front().or_else(|| self.input.recv().ok())
    }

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
        let own = json!(id);
        let result = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                (self.client, self.phase) = (Client(params), Phase::Serving);
                self.documents.workspace.folders = self.client.folders();
                Ok(self.client.offer())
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
            _ if self.upcoming_notifications("$/cancelRequest").any(|it| it["id"] == own) => {
                Err((ErrorCode::RequestCanceled, "cancelled".into()))
            }
            _ => self.answer(&method, params),
        };
        send(match result {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        // An answer then comes after the diagnostics of the text that it is about.
        while self.upcoming_notifications("textDocument/didChange").next().is_none()
            && self.check_one()
        {}
        if method == "shutdown" {
            (self.phase, self.documents) = (Phase::ShuttingDown, Documents::default());
            return Ok(Value::Null);
        }
        let requests = Requests { documents: &self.documents, client: &self.client };
        let result = catch_unwind(AssertUnwindSafe(|| requests.answer(method, params)));
        result.unwrap_or_else(|_| {
            Err((ErrorCode::InternalError, "this is a bug in `gcl lsp`".into()))
        })
    }

    /// The protocol has no answer to a malformed one.
    fn notification(
        &mut self,
        Notification { method, params }: Notification,
    ) -> serde_json::Result<()> {
        match method.as_str() {
            "initialized" if self.client.can(Ability::WatchFiles) => {
                let options = json!({ "watchers": [{ "globPattern": "**/*.{gcl,json}" }] });
                let watching = json!({ "id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": options });
                self.ask("client/registerCapability", json!({ "registrations": [watching] }));
            }
            "textDocument/didOpen" => {
                let document = from_value::<lsp::DidOpenTextDocumentParams>(params)?.text_document;
                self.documents.open(document.uri, document.version, document.text);
            }
            "textDocument/didChange" => {
                let lsp::DidChangeTextDocumentParams { text_document: it, content_changes } =
                    from_value(params)?;
                self.documents.change(it.text_document_identifier.uri, it.version, content_changes);
            }
            "textDocument/didSave" => {
                self.documents.touch(&identity(
                    &from_value::<lsp::DidSaveTextDocumentParams>(params)?.text_document.uri,
                ));
            }
            "textDocument/didClose" => {
                let uri = from_value::<lsp::DidCloseTextDocumentParams>(params)?.text_document.uri;
                let mut files = self
                    .documents
                    .close(&uri)
                    .map(|it| diagnostics::files_of(&it))
                    .unwrap_or_default();
                files.remove(&identity(&uri));
                publish(lsp::PublishDiagnosticsParams {
                    uri: uri.clone(),
                    ..self.publication(&identity(&uri))
                });
                self.publish(files);
            }
            "workspace/didChangeWatchedFiles" => {
                for change in from_value::<lsp::DidChangeWatchedFilesParams>(params)?.changes {
                    self.documents.touch(&identity(&change.uri));
                }
                self.refresh_hints();
            }
            _ => {}
        }
        Ok(())
    }

    fn ask(&mut self, method: &str, params: Value) {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        send(Request { id: self.requests_sent.into(), method: method.into(), params });
    }

    fn refresh_hints(&mut self) {
        if self.client.can(Ability::RefreshHints) && !self.documents.stale.is_empty() {
            self.ask("workspace/inlayHint/refresh", Value::Null);
        }
    }

    /// Returns whether a document was stale.
    fn check_one(&mut self) -> bool {
        let Some(file) = self.documents.stale.pop() else { return false };
        let Documents { workspace, open, .. } = &mut self.documents;
        let Some(document) = open.get_mut(&file) else { return true };
        let mut files = diagnostics::files_of(document);
        let checked = catch_unwind(AssertUnwindSafe(|| workspace.problems(&document.path)));
        (document.problems, document.dependencies) = checked.unwrap_or_default();
        files.extend(diagnostics::files_of(document));
        let uri = json!(document.uri);
        self.unpublished.extend(files);
        if !self
            .upcoming_notifications("textDocument/didChange")
            .any(|it| it["textDocument"]["uri"] == uri)
        {
            let files = std::mem::take(&mut self.unpublished);
            self.publish(files);
            self.refresh_hints();
        }
        true
    }

    fn publication(&self, file: &std::path::Path) -> lsp::PublishDiagnosticsParams {
        diagnostics::publication(&self.documents, &self.client, file)
    }

    /// A stale document gets its turn later.
    fn publish(&self, files: HashSet<PathBuf>) {
        files
            .iter()
            .filter(|it| !self.documents.stale.contains(it))
            .for_each(|it| publish(self.publication(it)));
    }
}

fn publish(diagnostics: lsp::PublishDiagnosticsParams) {
    send(Notification::new("textDocument/publishDiagnostics".into(), diagnostics));
}
