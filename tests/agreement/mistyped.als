sig Key {}
check { some Lock }
