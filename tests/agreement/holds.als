sig Key { opens: one Door }
sig Door {}
check { some Key implies some Door }
