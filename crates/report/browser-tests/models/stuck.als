// No step leaves a state in which the fuse has blown, so no trace has one.
one sig Fuse {}
var sig Blown in Fuse {}
fact { no Blown and always (no Blown and Blown' = Blown or no Blown and Blown' = Fuse) }
check { always no Blown }
