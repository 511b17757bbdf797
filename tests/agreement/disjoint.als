sig Key {}
sig Door {}
check { no Key & Door }
