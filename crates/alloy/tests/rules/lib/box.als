module lib/box[exactly Item]
open lib/shared
sig Box { content: lone Item }
private fun hidden: set Box { Box }
fun boxes: set Box { hidden }
