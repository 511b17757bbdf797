// A directory keeps the caches of one memory line coherent. It serves one request at a time, recalls the copies that
// stand in the way, and then grants a shared or an exclusive copy. Each message takes a step to arrive.

enum Mode { Shared, Exclusive }

sig Cache {
  var copy: lone Mode,
  // The messages under way: a request to the directory, and its grant.
  var request: lone Mode,
  var grant: lone Mode
}

// A recall is on its way to the cache, or the cache's answer is on its way back.
var sig Recalled, Answered in Cache {}

one sig Directory {
  var sharers: set Cache,
  var owned: set Exclusive,
  // The request being served, and the caches that have yet to be recalled for it.
  var client: lone Cache,
  var wanted: lone Mode,
  var toRecall: set Cache
}

pred sameDirectory {
  sharers' = sharers and owned' = owned and client' = client and wanted' = wanted and toRecall' = toRecall
}
pred sameRecalls { Recalled' = Recalled and Answered' = Answered }
pred isQuiet[cache: Cache] { no cache.grant and cache not in Recalled }

pred ask[cache: Cache, mode: Mode] {
  no cache.request and no cache.copy & (mode + Exclusive)
  request' = request + cache -> mode
  copy' = copy and grant' = grant and sameRecalls and sameDirectory
}

pred serve[cache: Cache] {
  no Directory.client and some cache.request
  Directory.client' = cache and Directory.wanted' = cache.request and Directory.toRecall' = Directory.sharers
  request' = request - cache -> Mode
  copy' = copy and grant' = grant and sameRecalls and sharers' = sharers and owned' = owned
}

pred recall[cache: Cache] {
  cache in Directory.toRecall and isQuiet[cache]
  Directory.wanted = Exclusive or some Directory.wanted and some Directory.owned
  Recalled' = Recalled + cache and Directory.toRecall' = Directory.toRecall - cache
  copy' = copy and request' = request and grant' = grant and Answered' = Answered
  sharers' = sharers and owned' = owned and client' = client and wanted' = wanted
}

pred giveUp[cache: Cache] {
  cache in Recalled - Answered
  Recalled' = Recalled - cache and Answered' = Answered + cache and copy' = copy - cache -> Mode
  request' = request and grant' = grant and sameDirectory
}

pred hear[cache: Cache] {
  cache in Answered and some Directory.client
  Answered' = Answered - cache and Directory.sharers' = Directory.sharers - cache and no owned'
  copy' = copy and request' = request and grant' = grant and Recalled' = Recalled
  client' = client and wanted' = wanted and toRecall' = toRecall
}

pred answer {
  some Directory.client and isQuiet[Directory.client] and no owned
  Directory.wanted = Exclusive implies no sharers
  grant' = grant + Directory.client -> Directory.wanted
  Directory.sharers' = Directory.sharers + Directory.client and Directory.owned' = Directory.wanted & Exclusive
  no client' and no wanted'
  copy' = copy and request' = request and sameRecalls and toRecall' = toRecall
}

pred receive[cache: Cache] {
  some cache.grant
  copy' = copy ++ cache -> cache.grant and grant' = grant - cache -> Mode
  request' = request and sameRecalls and sameDirectory
}

pred pause { copy' = copy and request' = request and grant' = grant and sameRecalls and sameDirectory }

fact behaviour {
  no copy + request + grant and no Recalled + Answered
  no sharers and no owned and no client and no wanted and no toRecall
  always (pause or answer or some cache: Cache |
    serve[cache] or recall[cache] or giveUp[cache] or hear[cache] or receive[cache] or some mode: Mode | ask[cache, mode])
}

check coherence {
  always all disj writer, other: Cache | writer.copy = Exclusive implies no other.copy
} for exactly 3 Cache, 1.. steps expect 0

// The shortest way is longer than the ten steps that a command gets by default.
run handOver {
  some disj first, second: Cache | eventually (first.copy = Exclusive and eventually second.copy = Exclusive)
} for exactly 2 Cache, 1.. steps expect 1
