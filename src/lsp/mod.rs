//! `gcl lsp`: the protocol, around `ide`. One thread reads, and one does all the rest.

mod actions;
mod checks;
mod client;
mod convert;
mod diagnostics;
mod documents;
mod inbox;
mod lines;
mod locator;
mod publishing;
mod requests;
mod survey;
mod transport;
mod uri;

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use checks::Checks;
use client::{Capability, Client};
use documents::{Documents, identity};
use gen_lsp_types as lsp;
use inbox::Inbox;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use requests::{RequestError, Requests};
use serde_json::{Value, from_value, json};
use survey::Survey;
use transport::{Incoming, send};

use crate::ide::Cancellation;
use crate::syntax::memo;

/// How often the server looks at the disk. Not every client watches files, and none watches all.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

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
    inbox: Inbox,
    phase: Phase,
    client: Client,
    /// A path that exists for as long as the editor's process does.
    client_process: Option<PathBuf>,
    documents: Documents,
    checks: Checks,
    survey: Survey,
    next_poll: Instant,
    /// The files whose diagnostics were held back, since a newer change had come in.
    unpublished: HashSet<PathBuf>,
    /// The files that the client shows diagnostics in, and under which URIs.
    marked: HashMap<PathBuf, lsp::Uri>,
    requests_sent: i32,
}

pub(crate) fn serve(include_dirs: &[PathBuf], client_process: Option<u32>) -> Ending {
    // Only Linux shows its processes in this way, and in a container it may not show the editor's.
    let client_process = client_process.map(|id| Path::new("/proc").join(id.to_string()));
    let mut server = Server {
        inbox: Inbox::listen(),
        phase: Phase::Starting,
        client: Client::default(),
        client_process: client_process.filter(|path| path.exists()),
        documents: Documents::default(),
        checks: Checks::default(),
        survey: Survey::default(),
        next_poll: Instant::now() + POLL_INTERVAL,
        unpublished: HashSet::new(),
        marked: HashMap::new(),
        requests_sent: 0,
    };
    for folder in include_dirs {
        let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.clone());
        server.documents.workspace.include_dirs.push(folder);
    }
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
    /// Works on the diagnostics for as long as no message is waiting. `None` if the client has gone.
    fn next(&mut self) -> Option<Incoming> {
        loop {
            if self.inbox.is_empty() && Instant::now() >= self.next_poll {
                if self.client_process.as_ref().is_some_and(|path| !path.exists()) {
                    return None;
                }
                self.poll_disk();
                self.next_poll = Instant::now() + POLL_INTERVAL;
            }
            let is_busy = self.inbox.is_empty() && self.work_one_step();
            match self.inbox.receive(if is_busy { Duration::ZERO } else { POLL_INTERVAL }) {
                Ok(incoming) => return Some(incoming),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) if self.checks.has_stale_document() => {}
                Err(RecvTimeoutError::Disconnected) => return None,
            }
        }
    }

    fn request(&mut self, Request { id, method, params }: Request) {
        let result = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                self.client = Client(params);
                self.phase = Phase::Serving;
                self.documents.set_folders(self.client.folders());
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
            _ => {
                let cancellation = self.inbox.begin(&id);
                self.answer(&method, params, cancellation)
            }
        };
        send(match result {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn answer(
        &mut self,
        method: &str,
        params: Value,
        cancellation: Cancellation,
    ) -> Result<Value, RequestError> {
        let cancelled = Err((ErrorCode::RequestCanceled, "cancelled".into()));
        if cancellation.is_cancelled() {
            return cancelled;
        }
        self.catch_up_before(method);
        if method == "shutdown" {
            self.phase = Phase::ShuttingDown;
            (self.documents, self.checks, self.survey) = Default::default();
            return Ok(Value::Null);
        }
        self.documents.workspace.cancel = cancellation;
        let requests =
            Requests { documents: &self.documents, checks: &self.checks, client: &self.client };
        let result = catch_unwind(AssertUnwindSafe(|| requests.answer(method, params)));
        // A search that was stopped has only a part of the answer.
        if std::mem::take(&mut self.documents.workspace.cancel).is_cancelled() {
            return cancelled;
        }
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
                let file = identity(&document.uri);
                self.documents.open(document.uri, document.version, document.text);
                self.checks.note_change(&file, &self.documents);
                self.survey.restart(&self.documents);
                memo::next_turn();
            }
            "textDocument/didChange" => {
                let params: lsp::DidChangeTextDocumentParams = from_value(params)?;
                let uri = params.text_document.text_document_identifier.uri;
                let file = identity(&uri);
                self.documents.change(uri, params.text_document.version, params.content_changes);
                self.checks.note_change(&file, &self.documents);
                memo::next_turn();
            }
            "textDocument/didSave" => {
                let params: lsp::DidSaveTextDocumentParams = from_value(params)?;
                self.checks.note_change(&identity(&params.text_document.uri), &self.documents);
                self.survey.restart(&self.documents);
            }
            "textDocument/didClose" => {
                let params: lsp::DidCloseTextDocumentParams = from_value(params)?;
                self.close(params.text_document.uri);
            }
            "workspace/didChangeWatchedFiles" => {
                let params: lsp::DidChangeWatchedFilesParams = from_value(params)?;
                for change in params.changes {
                    self.checks.note_change(&identity(&change.uri), &self.documents);
                }
                self.refresh_hints();
                // The change of a folder is reported without the files in it.
                self.poll_disk();
                self.survey.restart(&self.documents);
            }
            "workspace/didChangeWorkspaceFolders" => self.change_folders(from_value(params)?),
            _ => {}
        }
        Ok(())
    }

    fn change_folders(&mut self, params: lsp::DidChangeWorkspaceFoldersParams) {
        let removed = Vec::from_iter(params.event.removed.iter().map(|it| uri::path_of(&it.uri)));
        let mut folders = self.documents.folders.clone();
        folders.retain(|folder| !removed.contains(&uri::path_of(folder)));
        folders.extend(params.event.added.into_iter().map(|folder| folder.uri));
        self.documents.set_folders(folders);
        self.survey_anew();
    }

    fn watch_files(&mut self) {
        let registration = json!({
            "id": "files",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": "**/*.{gcl,json}" }] },
        });
        self.send_request("client/registerCapability", json!({ "registrations": [registration] }));
    }

    fn send_request(&mut self, method: &str, params: Value) {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        send(Request { id: self.requests_sent.into(), method: method.into(), params });
    }
}
