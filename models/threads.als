// From x = 23, one thread runs `x = x / 2` and another `x = x + 10`. As in IMP++, reading x and writing it are separate
// steps, so one thread's update can be lost. With the option Locked, a thread holds a lock from its read to its write.
?dim Locked

one sig Memory { var x: Int }

abstract sig Thread { var register: lone Int }
one sig Halver, Adder extends Thread {}
var sig Finished in Thread {}

pred read[thread: Thread] {
  thread not in Finished and no thread.register
  ?(Locked) { no register }
  register' = register + thread -> Memory.x
  x' = x and Finished' = Finished
}

pred write[thread: Thread] {
  some thread.register
  Memory.x' = (thread = Halver implies div[thread.register, 2] else plus[thread.register, 10])
  register' = register - thread -> Int
  Finished' = Finished + thread
}

pred rest { Finished = Thread and x' = x and register' = register and Finished' = Finished }

fact behaviour {
  Memory.x = 23 and no register and no Finished
  always (rest or some thread: Thread | read[thread] or write[thread])
}

pred endsWith[value: Int] { eventually (Finished = Thread and Memory.x = value) }

// Four steps make five states, and seven bits hold 33.
run halveThenAdd { endsWith[21] } for 7 Int, 5 steps expect 1
run addThenHalve { endsWith[16] } for 7 Int, 5 steps expect 1
run additionLost { endsWith[11] } for 7 Int, 5 steps ?expect (!Locked)
run halvingLost { endsWith[33] } for 7 Int, 5 steps ?expect (!Locked)
check noOtherOutcome { eventually (Finished = Thread and Memory.x in 11 + 16 + 21 + 33) } for 7 Int, 5 steps expect 0
