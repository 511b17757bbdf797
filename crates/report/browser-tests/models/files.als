-- A file system in which a link can lead back to a directory above it.
enum Mode { ReadOnly, ReadWrite }
abstract sig Object { name: one String }
sig Dir extends Object { entries: set Object }
one sig Root extends Dir {}
sig File extends Object { size: one Int, mode: one Mode }
sig Link extends Object { target: one Object }
sig Open in File {}

fact tree {
  Object = Root.*entries
  no entries.Root
  all o: Object - Root | one entries.o
}
fact names {
  Root.name = "/"
  Dir.name in "/" + "home" + "docs"
  File.name in "todo.txt" + "paper.tex" + "notes.md"
  Link.name in "up" + "latest"
  all disj a, b: Object | a.name != b.name
}
fact { all f: File | f.size > 0 }
fact { all d: Dir | #d.entries >= 2 }
fact { one Open and some Link.target & File and no Link.target & Link }

assert WalksEnd { all d: Dir - Root | d not in d.^(entries + target) }
check WalksEnd for 8 but exactly 3 Dir, exactly 3 File, exactly 2 Link, 5 Int

assert RootIsTop { no entries.Root }
check RootIsTop for 8 but 5 Int
