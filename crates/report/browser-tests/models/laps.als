-- The lamp starts off and is then switched on. After that it may do anything.
one sig Lamp {}
var sig On in Lamp {}
run Light { no On and after some On and after after some On } for 6 steps
