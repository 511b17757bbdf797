sig Key { opens: one Door }
sig Door {}
check { some Door implies some Key }
