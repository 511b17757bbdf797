?dim Spare
sig Key {}
?(Spare) fact { lone Key }
check { lone Key }
