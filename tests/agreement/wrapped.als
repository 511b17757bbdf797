sig Key {}
check { #Key >= 0 } for 9
