open util/time

pred early[t: Time] { t != last }
pred tick[t, u: Time] { u = t.next }

run twoTicks { then[tick, tick, first, last] } for 3 expect 1
run twoTicksFallShort { then[tick, tick, first, last] } for 4 expect 0
run threeRounds { while[early, tick, first, last] } for 4 expect 1
run fourRoundsAreTooMany { while[early, tick, first, last] } for 5 expect 0
run nineRounds { while9[early, tick, first, last] } for 3 expect 1
