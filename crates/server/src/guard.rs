//! Keeps other web sites away from the model. Loopback alone does not, since the user's browser runs their scripts.

use super::http::Request;

/// Why a request is not from our own page, if it is not.
pub fn objection(request: &Request) -> Option<&'static str> {
    // A site that points its own name at 127.0.0.1 still sends that name.
    let [host] = request.values("Host").collect::<Vec<_>>()[..] else { return Some("expected one Host header") };
    // Any port will do, so that the page works through an SSH tunnel.
    let (name, port) = host.split_once(':').unwrap_or((host, "80"));
    if !(name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) || port.parse::<u16>().is_err() {
        return Some("the Host must be 127.0.0.1 or localhost");
    }
    if request.values("Origin").any(|origin| origin.strip_prefix("http://") != Some(host)) {
        return Some("the Origin must be this server");
    }
    // No form can send JSON, and no script elsewhere can without our leave.
    let is_json = request.values("Content-Type").any(|kind| kind.split(';').next() == Some("application/json"));
    (request.method != "GET" && !is_json).then_some("the Content-Type must be application/json")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn admits(method: &str, headers: &[(&str, &str)]) -> bool {
        let headers = headers.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
        objection(&Request { method: method.into(), target: "/".into(), headers, body: Vec::new() }).is_none()
    }

    #[test]
    fn only_a_loopback_host_is_admitted() {
        assert!(admits("GET", &[("host", "127.0.0.1:4000")]));
        assert!(admits("GET", &[("Host", "localhost:4000")]));
        assert!(!admits("GET", &[]));
        assert!(!admits("GET", &[("Host", "localhost:4000"), ("Host", "other.test")]));
        for host in
            ["other.test:4000", "localhost.other.test", "127.0.0.1.other.test:4000", "localhost:1@other.test", ""]
        {
            assert!(!admits("GET", &[("Host", host)]), "{host}");
        }
    }

    #[test]
    fn only_our_own_origin_is_admitted() {
        let from = |origin| admits("GET", &[("Host", "localhost:4000"), ("Origin", origin)]);
        assert!(from("http://localhost:4000"));
        for origin in
            ["null", "http://localhost:4001", "http://localhost:40000", "https://localhost:4000", "http://other.test"]
        {
            assert!(!from(origin), "{origin}");
        }
    }

    #[test]
    fn only_json_may_be_posted() {
        let posting = |kind| admits("POST", &[("Host", "localhost:4000"), ("Content-Type", kind)]);
        assert!(posting("application/json; charset=utf-8"));
        assert!(!posting("text/plain; application/json"));
    }
}
