-- Time as an ordered signature, which is what projection is for.
open util/ordering[Time]
sig Time {}
sig Room {}
sig Guest { at: Room one -> Time, rested: set Time }

run Wander {
  all g: Guest, t: Time - last | g.at.t != g.at.(t.next)
  Guest.rested = last
} for 3 Time, exactly 2 Room, exactly 1 Guest
