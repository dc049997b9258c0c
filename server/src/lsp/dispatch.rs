//! Feeds messages to the tower-lsp service in the order they came.
//!
//! A notification is handled in full, and a request up to its first `await`, before the next message is looked at.
//! So edits apply in order, and each request takes the snapshot of the text that it was asked about.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::task::JoinSet;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, Url};
use tower_service::Service;

use super::backend::Backend;
use super::server::Server;
use super::transport::{self, Incoming, Outbox};
use super::uri;

const DID_CHANGE: &str = "textDocument/didChange";

/// Tells whether the client asked for a shutdown before it left.
pub(super) async fn run() -> bool {
    let outbox = Outbox::start();
    let (mut service, socket) =
        LspService::build(|client| Backend(Server::new(client, outbox.clone())))
            .custom_method("part21/categoryTree", Backend::category_tree)
            .finish();
    let server = Arc::clone(&service.inner().0);
    let (mut requests_to_client, mut responses_from_client) = socket.split();
    let forwarder = outbox.clone();
    tokio::spawn(async move {
        while let Some(request) = requests_to_client.next().await {
            forwarder.send(&request);
        }
    });
    let (sender, mut messages) = tokio::sync::mpsc::channel(64);
    std::thread::spawn(move || {
        transport::read_messages(|message| sender.blocking_send(message).is_ok())
    });

    let mut running = JoinSet::new();
    while let Some(incoming) = messages.recv().await {
        while running.try_join_next().is_some() {}
        let Incoming::Message(message) = incoming else {
            outbox.reply_with_error(&Value::Null, &Error::parse_error());
            if let Incoming::LostEdit(uri) = incoming {
                server.lose_sync(uri.as_ref());
            }
            continue;
        };
        if message.get("method").is_none()
            && (message.get("result").is_some() || message.get("error").is_some())
        {
            if let Ok(response) = serde_json::from_value::<Response>(message) {
                let _ = responses_from_client.send(response).await;
            }
            continue;
        }
        let Some(request) = checked(message, &server) else {
            continue;
        };
        if request.method() == "exit" {
            break;
        }
        if std::future::poll_fn(|context| service.poll_ready(context))
            .await
            .is_err()
        {
            break;
        }
        let id = request.id().cloned();
        let is_ordered = id.is_none() || matches!(request.method(), "initialize" | "shutdown");
        let outbox = outbox.clone();
        let mut reply = Box::pin(AssertUnwindSafe(service.call(request)).catch_unwind().map(
            move |outcome| match (outcome, id) {
                (Ok(Ok(Some(response))), _) => outbox.send(&response),
                // tower-lsp leaves an unknown `$/` request without the answer that the protocol requires.
                (Ok(Ok(None)), Some(id)) => {
                    outbox.send(&Response::from_error(id, Error::method_not_found()))
                }
                (Err(_), Some(id)) => {
                    outbox.send(&Response::from_error(id, Error::internal_error()))
                }
                _ => {}
            },
        ));
        if is_ordered {
            reply.await;
        } else if futures::poll!(&mut reply) == Poll::Pending {
            running.spawn(reply);
        }
    }
    // A client that sends its last messages all at once still gets the answers.
    let _ = tokio::time::timeout(Duration::from_secs(2), running.join_all()).await;
    outbox.flush();
    server.is_shut_down()
}

/// The request or notification in a message, or `None` after saying what is wrong with it.
fn checked(mut message: Value, server: &Server) -> Option<Request> {
    let id = message.get("id").cloned();
    let method = message
        .get("method")
        .and_then(Value::as_str)
        .unwrap_or("")
        .to_owned();
    if let Some(fields) = message.as_object_mut() {
        // Clients differ on how they write "no parameters".
        match method.as_str() {
            "shutdown" | "exit" => drop(fields.remove("params")),
            "initialized" => drop(fields.insert("params".into(), json!({}))),
            _ => {}
        }
    }
    if let Some(params) = message.get_mut("params") {
        uri::wrap_all(params);
    }
    let uri = (method == DID_CHANGE)
        .then(|| Url::deserialize(&message["params"]["textDocument"]["uri"]).ok());
    let request = serde_json::from_value::<Request>(message);
    // tower-lsp drops a notification with faulty parameters in silence.
    let is_readable = |request: &Request| {
        request
            .params()
            .is_some_and(|params| DidChangeTextDocumentParams::deserialize(params).is_ok())
    };
    if let Some(uri) = uri.filter(|_| !request.as_ref().is_ok_and(is_readable)) {
        server.lose_sync(uri.as_ref());
        return None;
    }
    request
        .inspect_err(|_| {
            server
                .outbox
                .reply_with_error(&id.unwrap_or_default(), &Error::invalid_request())
        })
        .ok()
}
