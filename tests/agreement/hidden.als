sig Key {}
check { #Key <= 7 } for 9
