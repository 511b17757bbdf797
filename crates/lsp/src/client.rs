//! What the client can do, and the messages on their way to it.

use gen_lsp_types::{Notification, Request};
use lsp_server::{ErrorCode, RequestId};
use serde::Serialize;
use serde_json::{Value, json};

/// Why a request has no result.
pub struct Refusal(pub ErrorCode, pub String);

pub type Answer<T> = Result<T, Refusal>;

impl Refusal {
    pub fn failed(reason: impl ToString) -> Self {
        Self(ErrorCode::RequestFailed, reason.to_string())
    }
}

#[derive(Clone, Copy)]
pub enum Level {
    Error = 1,
    Info = 3,
}

#[derive(Default)]
pub struct Client {
    /// Untyped, so that one odd capability does not make the others unreadable.
    pub capabilities: Value,
    pub outbox: Vec<Value>,
    requests: i32,
}

impl Client {
    /// `capability` is a JSON pointer.
    pub fn can(&self, capability: &str) -> bool {
        self.capabilities.pointer(capability) == Some(&Value::Bool(true))
    }

    pub fn lists(&self, capability: &str, item: &str) -> bool {
        self.capabilities.pointer(capability).and_then(Value::as_array).is_some_and(|list| list.contains(&item.into()))
    }

    pub fn respond(&mut self, id: &RequestId, answer: Answer<Value>) {
        let mut response = json!({"jsonrpc": "2.0", "id": id});
        match answer {
            Ok(result) => response["result"] = result,
            Err(Refusal(code, message)) => response["error"] = json!({"code": code as i32, "message": message}),
        }
        self.outbox.push(response);
    }

    pub fn notify<N: Notification>(&mut self, params: impl Serialize) {
        self.outbox.push(json!({"jsonrpc": "2.0", "method": N::METHOD.as_str(), "params": params}));
    }

    pub fn request<R: Request>(&mut self, params: Value) -> RequestId {
        self.requests += 1;
        let mut request = json!({"jsonrpc": "2.0", "id": self.requests, "method": R::METHOD.as_str()});
        if !params.is_null() {
            request["params"] = params;
        }
        self.outbox.push(request);
        self.requests.into()
    }

    pub fn tell(&mut self, level: Level, message: &str) {
        self.notify::<gen_lsp_types::ShowMessageNotification>(json!({"type": level as u8, "message": message}));
    }
}
