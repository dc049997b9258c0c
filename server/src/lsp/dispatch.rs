//! Feeds messages to the tower-lsp service in the order they came.
//!
//! A notification is handled in full, and a request up to its first `await`, before the next
//! message is looked at. So edits apply in order, and each request takes the snapshot of the text
//! that it was asked about.

use std::future::poll_fn;
use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt, TryFutureExt};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, Url};
use tower_lsp::{ExitedError, LspService};
use tower_service::Service;

use super::backend::Backend;
use super::connection::Connection;
use super::server::Server;
use super::transport::{self, Incoming, Outbox};
use super::{capabilities, client_process, uri};

/// How many messages may be read ahead of the one being handled.
const READ_AHEAD: usize = 64;
/// How long the requests in hand may take once the client has left.
const LAST_ANSWERS_TIME: Duration = Duration::from_secs(2);

/// Serves until the client leaves. That is a success only if it asked for a shutdown first.
pub(super) async fn run(client_process: Option<u32>) -> ExitCode {
    let mut dispatcher = Dispatcher::new();
    let server = Arc::clone(&dispatcher.server);
    if let Some(id) = client_process {
        client_process::watch(id, &server.client_gone);
    }

    let (sender, mut messages) = mpsc::channel(READ_AHEAD);
    std::thread::spawn(move || {
        transport::read_messages(|message| sender.blocking_send(message).is_ok())
    });
    loop {
        let incoming = tokio::select! {
            incoming = messages.recv() => incoming,
            () = server.client_gone.notified() => None,
        };
        let Some(incoming) = incoming else {
            break;
        };
        if dispatcher.take(incoming).await.is_break() {
            break;
        }
    }

    // A client that sends its last messages all at once still gets the answers.
    let _ = tokio::time::timeout(LAST_ANSWERS_TIME, dispatcher.running.join_all()).await;
    server.connection.outbox.flush();
    if server.is_shut_down() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

struct Dispatcher {
    service: LspService<Backend>,
    server: Arc<Server>,
    outbox: Outbox,
    /// Takes the client's answers to the server's own requests.
    responses: mpsc::UnboundedSender<Response>,
    /// The requests that are yet to be answered.
    running: JoinSet<()>,
}

impl Dispatcher {
    fn new() -> Dispatcher {
        let outbox = Outbox::start();
        let builder = LspService::build(|client| {
            let connection = Connection::new(client, outbox.clone());
            Backend::new(Arc::new(Server::new(connection)))
        });
        let (service, socket) = builder
            .custom_method("part21/categoryTree", Backend::category_tree)
            .custom_method("part21/productTree", Backend::product_tree)
            .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress)
            .finish();

        let (mut requests_to_client, mut response_sink) = socket.split();
        let request_outbox = outbox.clone();
        tokio::spawn(async move {
            while let Some(request) = requests_to_client.next().await {
                request_outbox.send(&request);
            }
        });
        let (responses, mut responses_from_client) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            while let Some(response) = responses_from_client.recv().await {
                let _ = response_sink.send(response).await;
            }
        });

        Dispatcher {
            server: Arc::clone(&service.inner().server),
            service,
            outbox,
            responses,
            running: JoinSet::new(),
        }
    }

    /// Handles one message. It breaks when the session is over.
    async fn take(&mut self, incoming: Incoming) -> ControlFlow<()> {
        // Forget the requests that have been answered.
        while self.running.try_join_next().is_some() {}

        match incoming {
            Incoming::Message(message) if is_response(&message) => {
                if let Ok(response) = serde_json::from_value(message) {
                    let _ = self.responses.send(response);
                }
            }
            Incoming::Message(message) => {
                if let Some(request) = self.read_request(message) {
                    return self.call(request).await;
                }
            }
            Incoming::Malformed => self
                .outbox
                .reply_with_error(&Value::Null, &Error::parse_error()),
            Incoming::LostEdit(uri) => {
                self.outbox
                    .reply_with_error(&Value::Null, &Error::parse_error());
                self.server.lose_sync(uri.as_ref());
            }
        }
        ControlFlow::Continue(())
    }

    /// The request or notification in a message, or `None` after saying what is wrong with it.
    fn read_request(&self, mut message: Value) -> Option<Request> {
        prepare_params(&mut message);
        let id = message["id"].clone();
        let is_edit = message["method"] == "textDocument/didChange";
        let document = Url::deserialize(&message["params"]["textDocument"]["uri"]).ok();
        let request = serde_json::from_value::<Request>(message).ok();

        // tower-lsp would drop an edit with faulty parameters in silence.
        if is_edit && !request.as_ref().is_some_and(is_readable_edit) {
            self.server.lose_sync(document.as_ref());
            return None;
        }
        if request.is_none() {
            self.outbox.reply_with_error(&id, &Error::invalid_request());
        }
        request
    }

    async fn call(&mut self, request: Request) -> ControlFlow<()> {
        if request.method() == "exit" {
            return ControlFlow::Break(());
        }
        if poll_fn(|context| self.service.poll_ready(context))
            .await
            .is_err()
        {
            return ControlFlow::Break(());
        }

        let id = request.id().cloned();
        let must_finish = id.is_none() || matches!(request.method(), "initialize" | "shutdown");
        let is_initialize = request.method() == "initialize";
        let handler = self
            .service
            .call(request)
            .map_ok(move |response| match response {
                Some(response) if is_initialize => Some(with_type_hierarchy(response)),
                other => other,
            });
        let mut reply = Box::pin(reply(handler, id, self.outbox.clone()));

        if must_finish {
            reply.await;
        } else if futures::poll!(&mut reply).is_pending() {
            self.running.spawn(reply);
        }
        ControlFlow::Continue(())
    }
}

/// Runs a handler. If it has an `id`, that gets an answer whatever happens.
async fn reply(
    handler: impl Future<Output = Result<Option<Response>, ExitedError>>,
    id: Option<Id>,
    outbox: Outbox,
) {
    let error = match AssertUnwindSafe(handler).catch_unwind().await {
        Ok(Ok(Some(response))) => return outbox.send(&response),
        Ok(Err(_exited)) => return,
        // tower-lsp leaves an unknown `$/` request without the answer that the protocol requires.
        Ok(Ok(None)) => Error::method_not_found(),
        Err(_panic) => Error::internal_error(),
    };
    if let Some(id) = id {
        outbox.send(&Response::from_error(id, error));
    }
}

/// Adds a capability to the answer to `initialize` for which lsp-types 0.94 has no field.
fn with_type_hierarchy(response: Response) -> Response {
    let (id, mut outcome) = response.into_parts();
    if let Ok(result) = &mut outcome {
        result["capabilities"]["typeHierarchyProvider"] = json!(true);
    }
    Response::from_parts(id, outcome)
}

fn is_response(message: &Value) -> bool {
    let has_outcome = message.get("result").is_some() || message.get("error").is_some();
    has_outcome && message.get("method").is_none()
}

fn is_readable_edit(request: &Request) -> bool {
    request
        .params()
        .is_some_and(|params| DidChangeTextDocumentParams::deserialize(params).is_ok())
}

/// Brings a message's parameters into the form that tower-lsp accepts.
fn prepare_params(message: &mut Value) {
    let method = message["method"].as_str().unwrap_or_default().to_owned();
    let Some(fields) = message.as_object_mut() else {
        return;
    };

    // Clients differ on how they write "no parameters".
    if method == "shutdown" || method == "exit" {
        fields.remove("params");
    } else if method == "initialized" {
        fields.insert("params".to_owned(), json!({}));
    }

    if let Some(params) = fields.get_mut("params") {
        uri::wrap_all(params);
        if method == "initialize" {
            capabilities::shield_from_tower_lsp(params);
        }
    }
}
