// Under which resources can a client and a server agree on a cipher suite? The dimensions are the resources, the solver
// looks for the suite, and the answer is a condition.
?dim Server { legacy, standard, full }
?dim Client { legacy, standard, compact }
?dim OnBattery
?dim AesHardware
// The mission needs a mode that detects tampering.
?dim Authenticated

enum Cipher { Des, Aes, ChaCha }
enum Mode { Cbc, Gcm, Poly1305 }
enum KeySize { Bits56, Bits128, Bits256 }

// A library is the set of suites that it implements.
fun legacy: Cipher -> Mode -> KeySize { Des -> Cbc -> Bits56 + Aes -> Cbc -> Bits128 }
fun standard: Cipher -> Mode -> KeySize { Aes -> (Cbc + Gcm) -> (Bits128 + Bits256) }
fun compact: Cipher -> Mode -> KeySize { ChaCha -> Poly1305 -> Bits256 }

fun offered: Cipher -> Mode -> KeySize { ?Client[legacy: legacy, standard: standard, compact: compact] }
fun accepted: Cipher -> Mode -> KeySize {
  ?Server[legacy: legacy, standard: standard, full: legacy + standard + compact]
}

one sig Session { cipher: Cipher, mode: Mode, key: KeySize }

pred agreed {
  Session.cipher -> Session.mode -> Session.key in offered & accepted
  Session.key != Bits56
  ?(Authenticated) { Session.mode != Cbc }
  // AES in software drains the battery.
  ?(OnBattery && !AesHardware) { Session.cipher != Aes }
}

run agreed ?expect (
  Client.compact && Server.full
  || !Client.compact && (OnBattery => AesHardware) && (Authenticated => Client.standard && !Server.legacy)
)

// Where can an attacker who steers the negotiation force the weaker mode?
check noDowngrade { agreed implies Session.mode != Cbc }
  ?with (Client.standard && !Server.legacy)
  ?expect (!Authenticated && (OnBattery => AesHardware))
