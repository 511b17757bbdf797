//! URIs as paths, and back.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use gen_lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const ESCAPED_IN_NAME: &AsciiSet = &ESCAPED.add(b'/');
/// The folder of buffers that are no files. It does not exist, so they open only what is built in or on the module path.
const NOWHERE: &str = "/(unsaved)";

/// Every spelling of one file's URI gives the same path, which is absolute.
pub fn to_path(uri: &Uri) -> PathBuf {
    let Some(path) = file_path(&uri.0) else {
        return Path::new(NOWHERE).join(utf8_percent_encode(&uri.0, ESCAPED_IN_NAME).to_string());
    };
    let mut normal = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir { _ = normal.pop() } else { normal.push(component) }
    }
    normal
}

fn file_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let host = if host.eq_ignore_ascii_case("localhost") { "" } else { host };
    let mut bytes: Vec<u8> = percent_decode_str(path).collect();
    match bytes[..] {
        _ if !host.is_empty() && !cfg!(windows) => return None,
        _ if !host.is_empty() => drop(bytes.splice(..0, format!("//{host}").into_bytes())),
        [b'/', drive, b':', ..] if cfg!(windows) => drop(bytes.splice(..2, [drive.to_ascii_uppercase()])),
        [b'/', ..] => {}
        _ => return None,
    }
    Some(os_string(bytes).into())
}

#[cfg(unix)]
fn os_string(bytes: Vec<u8>) -> OsString {
    std::os::unix::ffi::OsStringExt::from_vec(bytes)
}

#[cfg(not(unix))]
fn os_string(bytes: Vec<u8>) -> OsString {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

pub fn of_path(path: &Path) -> Uri {
    let mut bytes = path.as_os_str().as_encoded_bytes().to_vec();
    bytes.iter_mut().filter(|byte| cfg!(windows) && **byte == b'\\').for_each(|byte| *byte = b'/');
    let start = match bytes[..] {
        [b'/', b'/', ..] if cfg!(windows) => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    Uri(format!("{start}{}", percent_encode(&bytes, ESCAPED)))
}
