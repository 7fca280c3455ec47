//! The messages that have come in. A thread of its own reads them, so that it can cancel the request
//! which is being answered.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use lsp_server::{Message, RequestId};
use serde_json::{Value, json};

use super::transport::{self, Incoming};
use crate::ide::Cancellation;

const CANCEL: &str = "$/cancelRequest";

/// The id of the latest request that the server has begun to answer, and what stops it.
type Running = Arc<Mutex<(Value, Cancellation)>>;

pub(super) struct Inbox {
    input: Receiver<Incoming>,
    /// What has been looked at, and is yet to be handled.
    queue: VecDeque<Incoming>,
    running: Running,
}

impl Inbox {
    /// Starts to read standard input.
    pub(super) fn listen() -> Self {
        let (sender, input) = channel();
        let running = Running::default();
        let shared = running.clone();
        std::thread::spawn(move || {
            let mut input = io::stdin().lock();
            while let Some(incoming) = transport::read(&mut input) {
                // Under the lock, a request either has begun, or will find this among the messages.
                let Ok(running) = shared.lock() else { break };
                if params_of(&incoming, CANCEL).is_some_and(|params| params["id"] == running.0) {
                    running.1.cancel();
                }
                if sender.send(incoming).is_err() {
                    break;
                }
            }
        });
        Self { input, queue: VecDeque::new(), running }
    }

    /// Takes the next message. It is `Disconnected` once the input has closed.
    pub(super) fn receive(&mut self, patience: Duration) -> Result<Incoming, RecvTimeoutError> {
        match self.queue.pop_front() {
            Some(incoming) => Ok(incoming),
            None => self.input.recv_timeout(patience),
        }
    }

    pub(super) fn is_empty(&mut self) -> bool {
        self.queue.extend(self.input.try_iter());
        self.queue.is_empty()
    }

    /// The parameters of the notifications of this kind that have come in, without taking them.
    pub(super) fn notifications(&mut self, method: &str) -> impl Iterator<Item = &Value> {
        self.queue.extend(self.input.try_iter());
        self.queue.iter().filter_map(move |incoming| params_of(incoming, method))
    }

    /// Gives what tells whether the client has cancelled this request, by now or later.
    pub(super) fn begin(&mut self, id: &RequestId) -> Cancellation {
        let (id, cancellation) = (json!(id), Cancellation::default());
        if let Ok(mut running) = self.running.lock() {
            *running = (id.clone(), cancellation.clone());
        }
        if self.notifications(CANCEL).any(|params| params["id"] == id) {
            cancellation.cancel();
        }
        cancellation
    }
}

fn params_of<'a>(incoming: &'a Incoming, method: &str) -> Option<&'a Value> {
    match incoming {
        Incoming::Message(Message::Notification(it)) if it.method == method => Some(&it.params),
        _ => None,
    }
}
