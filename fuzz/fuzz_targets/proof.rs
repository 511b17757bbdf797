//! Any bytes, as a formula and a proof, get an answer within the budget. No proof of a satisfiable formula passes.

#![no_main]

use std::time::Duration;

use tombac_budget::Budget;
use tombac_proof::check;

/// Its only model has 1 and 2 true and 3 false, so that few steps lie between it and a refutation.
const SATISFIABLE: &[u8] = b"p cnf 3 5\n1 2 0\n1 -2 0\n-1 2 3 0\n-3 -1 0\n-3 -2 0\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let budget = Budget::default().with_timeout(Duration::from_secs(1));
    assert!(check(SATISFIABLE, bytes, &budget).is_err());
    if let Some(end) = bytes.iter().position(|&byte| byte == b'%') {
        _ = check(&bytes[..end], &bytes[end + 1..], &budget);
    }
});
