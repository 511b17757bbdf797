sig Job {}
var sig Busy in Job {}
fun idle: set Job { Job - Busy }
pred start[j: Job] { j in idle and Busy' = Busy + j }
pred fail[j: Job] { j in idle & Busy and Busy' = Busy - j }
pred wait { Busy' = Busy }
fact { no Busy and always (wait or some j: Job | start[j] or fail[j]) }

run Work { eventually Busy = Job and eventually (some j: Job | j in Busy and some idle) } for exactly 2 Job
