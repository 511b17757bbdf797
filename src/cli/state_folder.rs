//! Where tombac keeps what it remembers between runs.

use std::path::PathBuf;

/// By the XDG Base Directory Specification. It may not exist yet.
pub fn state_folder() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("tombac"))
}
