sig Key { opens: one Door }
sig Door {}
fact { some Key and no Door }
check { lone Key }
