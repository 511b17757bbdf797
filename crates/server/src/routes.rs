//! What each address does. None of them names a file.

use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use tombac_report::html;

use super::guard;
use super::http::{Request, Response};
use super::state::Viewer;

const JSON: &str = "application/json";

#[derive(Deserialize)]
struct Run {
    command: usize,
}

pub fn route(viewer: &Arc<Viewer>, request: &Request) -> Response {
    match guard::objection(request) {
        Some(objection) => Response::plain("403 Forbidden", objection),
        None => obey(viewer, request).unwrap_or_else(Response::bad_request),
    }
}

fn obey(viewer: &Arc<Viewer>, request: &Request) -> Result<Response, String> {
    let (path, query) = request.target.split_once('?').unwrap_or((&request.target, ""));
    match (request.method.as_str(), path) {
        ("GET", "/") => return Ok(Response::ok("text/html", html::live_page())),
        ("GET", "/api/session") => {}
        ("POST", "/api/run") => viewer.run(body::<Run>(request)?.command)?,
        ("POST", "/api/cancel") => viewer.cancel(),
        ("POST", "/api/next") => viewer.explore(body(request)?)?,
        ("POST", "/api/evaluate") => {
            let value = viewer.evaluate(body(request)?)?;
            return Ok(Response::ok(JSON, serde_json::json!(value).to_string()));
        }
        _ => return Ok(Response::plain("404 Not Found", "there is nothing at this address")),
    }
    let known = query.strip_prefix("after=").and_then(|version| version.parse().ok());
    Ok(match viewer.snapshot(known) {
        Some(snapshot) => Response::ok(JSON, snapshot),
        None => Response::plain("204 No Content", ""),
    })
}

fn body<T: DeserializeOwned>(request: &Request) -> Result<T, String> {
    serde_json::from_slice(&request.body).map_err(|error| error.to_string())
}
