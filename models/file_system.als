// A file system as a tree of named entries, and what can go wrong when one is moved.

sig Name {}

abstract sig Node {}
sig File extends Node {}
sig Directory extends Node {}
one sig Root extends Directory {}

// One state of the disk.
sig Disk { entries: Directory -> Name -> lone Node }

fun children[disk: Disk]: Directory -> Node {
  { parent: Directory, child: Node | child in disk.entries[parent][Name] }
}

fun reachable[disk: Disk]: set Node { Root.*(disk.children) }

pred wellFormed[disk: Disk] {
  // Nothing is stored in a directory that is cut off from the root.
  disk.entries.Node.Name in disk.reachable
  // A file may have several links, but a directory has one, and the root has none.
  all directory: Directory | lone disk.entries.directory
  no disk.entries.Root
}

// Takes the entry `name` out of `source`, and puts it in `target`.
pred move[old, new: Disk, source, target: Directory, name: Name] {
  source + target in old.reachable
  no old.entries[target][name]
  some moved: old.entries[source][name] |
    new.entries = old.entries - source -> name -> moved + target -> name -> moved
}

pred safeMove[old, new: Disk, source, target: Directory, name: Name] {
  move[old, new, source, target, name]
  target not in old.entries[source][name].*(old.children)
}

run example {
  some disk: Disk | disk.wellFormed and Node in disk.reachable and some Root.(disk.children).(disk.children) & File
} for 4 but 1 Disk, 2 Name expect 1

check noCycles {
  all disk: Disk | disk.wellFormed implies no node: Node | node in node.^(disk.children)
} for 5 but 1 Disk expect 0

// Fails: a directory can be moved into itself, which cuts it off.
check moveLosesNothing {
  all old, new: Disk, source, target: Directory, name: Name |
    old.wellFormed and move[old, new, source, target, name] implies new.reachable = old.reachable
} for 4 but 2 Disk expect 1

check safeMoveLosesNothing {
  all old, new: Disk, source, target: Directory, name: Name |
    old.wellFormed and safeMove[old, new, source, target, name] implies new.wellFormed and new.reachable = old.reachable
} for 4 but 2 Disk expect 0
