// A family, whose witnesses have what only some configurations declare.
?dim Tagged
?dim Full
sig Crate { ?(Tagged) tag: Tag }
?(Tagged) sig Tag {}

run stock { ?(Full)[#Crate = 2, one Crate] }
