// Peterson's mutual exclusion for two processes, over traces of up to ten states.

enum Stage { Idle, Flagged, Waiting, Critical }

abstract sig Process { var stage: Stage }
one sig P, Q extends Process {}

// The process that last gave way.
var one sig Yielding in Process {}

pred advance[process: Process, from, to: Stage] { process.stage = from and stage' = stage ++ process -> to }

pred mayEnter[process: Process] { (Process - process).stage = Idle or Yielding != process }

pred act[process: Process] {
  advance[process, Flagged, Waiting] and Yielding' = process
  or Yielding' = Yielding and (
    advance[process, Idle, Flagged]
    or advance[process, Waiting, Critical] and mayEnter[process]
    or advance[process, Critical, Idle])
}

pred pause { stage' = stage and Yielding' = Yielding }

fact behaviour {
  Process.stage = Idle
  always (pause or some process: Process | act[process])
}

// A process that can go on does so in the end. It may stay idle.
pred fair {
  all process: Process | always eventually
    (act[process] or process.stage = Idle or process.stage = Waiting and not mayEnter[process])
}

pred noStarvation { all process: Process | always (process.stage = Flagged implies eventually process.stage = Critical) }

run bothEnter { all process: Process | eventually process.stage = Critical } expect 1

check mutualExclusion { always lone stage.Critical } expect 0

check entryFollowsYielding {
  all process: Process | always (process.stage = Critical implies once Yielding = process)
} expect 0

// Fails: the system can pause for ever.
check progress { noStarvation } expect 1

check progressWhenFair { fair implies noStarvation } expect 0
