//! Keeps the diagnostics that the client shows up to date.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use gen_lsp_types::{PublishDiagnosticsParams, Uri};
use lsp_server::Notification;
use serde_json::{Value, json};

use super::client::Capability;
use super::transport::send;
use super::{Server, diagnostics};

/// How many closed files and folders an answer waits for. The rest follow when the client is quiet.
const STEPS_BEFORE_ANSWER: usize = 16;

impl Server {
    /// Checks one stale file, or else reads one folder. Returns whether there was anything to do.
    pub(super) fn work_one_step(&mut self) -> bool {
        if let Some(file) = self.checks.take_stale() {
            self.check(file);
            return true;
        }
        let Some(files) = self.survey.step(&self.documents) else { return false };
        for file in files {
            self.checks.note_change(&file, &self.documents);
            self.checks.mark_stale(file, &self.documents);
        }
        true
    }

    /// Diagnostics come before the answer to `method`, unless the text is about to change again.
    pub(super) fn catch_up_before(&mut self, method: &str) {
        self.checks.mark_outdated(&self.documents, |file| self.documents.open.contains_key(file));
        while self.checks.has_stale_document()
            && self.inbox.notifications("textDocument/didChange").next().is_none()
        {
            self.work_one_step();
        }
        // Someone is typing, and waits for no other file.
        if method == "textDocument/completion" {
            return;
        }
        for _ in 0..STEPS_BEFORE_ANSWER {
            if !self.inbox.is_empty() || !self.work_one_step() {
                break;
            }
        }
    }

    /// For changes on the disk that no client has reported.
    pub(super) fn poll_disk(&mut self) {
        let had_stale = self.checks.has_stale_document();
        self.checks.mark_outdated(&self.documents, |_| true);
        if !self.documents.open.is_empty() {
            self.survey.restart_if_rested(&self.documents);
        }
        if !had_stale {
            self.refresh_hints();
        }
    }

    /// Takes the document's problems out of every file that they showed in.
    pub(super) fn close(&mut self, uri: Uri) {
        let file = self.documents.close(&uri);
        let others = self.checks.remove(&file);
        self.checks.note_change(&file, &self.documents);
        // Under the URI as the client spelt it, which a closed file no longer remembers.
        self.send_diagnostics(&file, PublishDiagnosticsParams { uri, ..self.publication(&file) });
        self.publish(others);
        // It may include a document that is still open.
        self.survey.forget(&file);
        self.survey.restart(&self.documents);
    }

    /// Forgets the closed files, and looks for them in the folders that the workspace has now.
    pub(super) fn survey_anew(&mut self) {
        for file in self.checks.closed_files(&self.documents) {
            self.checks.remove(&file);
            self.publish_closed(&file);
        }
        self.survey = Default::default();
        self.survey.restart(&self.documents);
    }

    pub(super) fn refresh_hints(&mut self) {
        if self.client.can(Capability::RefreshHints) && self.checks.has_stale_document() {
            self.send_request("workspace/inlayHint/refresh", Value::Null);
        }
    }

    fn check(&mut self, file: PathBuf) {
        let others = self.checks.check(&file, &self.documents);
        let Some(document) = self.documents.open.get(&file) else {
            // It may come back with the same time and length, as when its folder is renamed twice.
            if !file.exists() {
                self.survey.forget(&file);
            }
            return self.publish_closed(&file);
        };
        let uri = json!(document.uri);
        self.unpublished.extend(others);
        self.unpublished.insert(file);
        let is_about_to_change = self
            .inbox
            .notifications("textDocument/didChange")
            .any(|params| params["textDocument"]["uri"] == uri);
        if !is_about_to_change {
            let files = std::mem::take(&mut self.unpublished);
            self.publish(files);
            self.refresh_hints();
        }
    }

    fn publication(&self, file: &Path) -> PublishDiagnosticsParams {
        let found = diagnostics::of_file(&self.documents, &self.checks, &self.client, file);
        PublishDiagnosticsParams {
            uri: self.documents.uri_of(file),
            version: self.documents.open.get(file).map(|document| document.version),
            diagnostics: found.into_iter().map(|(_, diagnostic)| diagnostic).collect(),
        }
    }

    /// Leaves out the stale documents, whose diagnostics are published when they are checked.
    fn publish(&mut self, files: HashSet<PathBuf>) {
        for file in files {
            if !self.checks.is_stale_document(&file) {
                self.send_diagnostics(&file, self.publication(&file));
            }
        }
    }

    /// The client hears nothing of a closed file that is in order, and was before.
    fn publish_closed(&mut self, file: &Path) {
        let publication = self.publication(file);
        if !publication.diagnostics.is_empty() || self.marked.contains_key(file) {
            self.send_diagnostics(file, publication);
        }
    }

    fn send_diagnostics(&mut self, file: &Path, publication: PublishDiagnosticsParams) {
        // The file may have been opened by another path since, or its folder may have moved.
        if let Some(uri) = self.marked.remove(file).filter(|uri| *uri != publication.uri) {
            notify(PublishDiagnosticsParams { uri, version: None, diagnostics: Vec::new() });
        }
        if !publication.diagnostics.is_empty() {
            self.marked.insert(file.into(), publication.uri.clone());
        }
        notify(publication);
    }
}

fn notify(publication: PublishDiagnosticsParams) {
    send(Notification::new("textDocument/publishDiagnostics".into(), publication));
}
