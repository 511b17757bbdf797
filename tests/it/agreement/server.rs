use super::for_each_case;
use crate::support::{Folder, Served};

#[test]
fn the_server_agrees_with_the_table() {
    for_each_case(|case| {
        let arguments = case.arguments();
        let folder = Folder::new();
        let served = Served::start(&folder, &arguments.iter().map(String::as_str).collect::<Vec<_>>());
        let session = served.settled_session();
        match case.is_unloadable() {
            true => case.assert_refusal(&session["diagnostics"]),
            false => case.assert_result(&session["result"]),
        }
    });
}
