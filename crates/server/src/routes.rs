//! What each address does. No request names a file.

use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use tombac_report::html;

use super::guard;
use super::http::{Request, Response};
use super::shown::Basis;
use super::trail::Change;
use super::viewer::{Refusal, Viewer};

const JSON: &str = "application/json";

#[derive(Deserialize)]
struct Run {
    command: usize,
}

#[derive(Deserialize)]
struct Next {
    change: Change,
}

#[derive(Deserialize)]
struct Evaluate {
    expression: String,
}

#[derive(Deserialize)]
struct View {
    view: serde_json::Value,
}

#[derive(Deserialize)]
struct Theme {
    text: String,
    replaces: Option<String>,
}

pub fn route(viewer: &Arc<Viewer>, request: &Request) -> Response {
    match guard::objection(request) {
        Some(objection) => Response::plain("403 Forbidden", objection),
        None => obey(viewer, request).unwrap_or_else(Response::bad_request),
    }
}

fn obey(viewer: &Arc<Viewer>, request: &Request) -> serde_json::Result<Response> {
    let (path, query) = request.target.split_once('?').unwrap_or((&request.target, ""));
    let parameter = |name: &str| query.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
    let session = || match viewer.snapshot(parameter("after").and_then(|it| it.parse().ok()), parameter("server")) {
        Some(snapshot) => Response::ok(JSON, snapshot),
        None => no_content(),
    };
    let basis = &if request.body.is_empty() { Basis::default() } else { body(request)? };
    let answer = match (request.method.as_str(), path) {
        ("GET", "/") => Ok(Response::ok("text/html", html::live_page())),
        ("GET", "/api/session") => Ok(session()),
        ("GET", "/api/progress") => Ok(Response::ok("text/plain", viewer.progress())),
        ("GET", "/api/view") => Ok(Response::ok(JSON, viewer.page_view().to_string())),
        ("POST", "/api/run") => viewer.run(basis, body::<Run>(request)?.command).map(|()| session()),
        ("POST", "/api/next") => {
            viewer.explore(basis, body::<Next>(request)?.change, body(request)?).map(|()| session())
        }
        ("POST", "/api/core") => viewer.find_core(basis).map(|()| session()),
        ("POST", "/api/cancel") => viewer.cancel_search(basis).map(|()| session()),
        ("POST", "/api/evaluate") => {
            let value = viewer.evaluate(basis, &body::<Evaluate>(request)?.expression, body(request)?);
            value.map(|value| Response::ok(JSON, serde_json::json!(value).to_string()))
        }
        ("POST", "/api/evaluate/cancel") => viewer.cancel_evaluations(basis).map(|()| no_content()),
        ("POST", "/api/view") => viewer.set_page_view(basis, body::<View>(request)?.view).map(|()| no_content()),
        ("POST", "/api/theme") => {
            let Theme { text, replaces } = body(request)?;
            viewer.save_theme(basis, &text, replaces.as_deref()).map(|()| session())
        }
        _ => Ok(Response::plain("404 Not Found", "there is nothing at this address")),
    };
    Ok(answer.unwrap_or_else(|refusal| match refusal {
        // The session is what the page has missed.
        Refusal::Outdated => Response::new("409 Conflict", JSON, viewer.snapshot(None, None).unwrap_or_default()),
        Refusal::Invalid(message) => Response::bad_request(message),
        Refusal::Failed(message) => Response::plain("500 Internal Server Error", message),
    }))
}

fn no_content() -> Response {
    Response::plain("204 No Content", "")
}

/// Some of the body's keys. Each type ignores the others.
fn body<T: DeserializeOwned>(request: &Request) -> serde_json::Result<T> {
    serde_json::from_slice(&request.body)
}
