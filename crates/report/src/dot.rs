//! Graphviz's DOT. A trace has one cluster for each state.

use std::collections::HashMap;

use indexmap::IndexMap;

use crate::escape::dot_string as escape;
use crate::relations::{Kind, Relation};
use crate::{Atom, AtomKind, Instance, State};

const FILLS: [&str; 8] = ["#dbeafe", "#fef3c7", "#dcfce7", "#fce7f3", "#ede9fe", "#cffafe", "#ffedd5", "#e5e7eb"];
const STROKES: [&str; 8] = ["#1d4ed8", "#b45309", "#15803d", "#be185d", "#6d28d9", "#0e7490", "#b91c1c", "#374151"];

/// One `digraph`, with `title` above it.
pub fn instance(instance: &Instance, title: &str) -> String {
    let mut out =
        format!("digraph instance {{\n  label=\"{}\";\n  labelloc=t;\n  fontname=Helvetica;\n", escape(title));
    out += "  node [shape=box, style=\"rounded,filled\", fontname=Helvetica];\n  edge [fontname=Helvetica];\n";
    let relations = instance.visible_relations();
    let mut colours = HashMap::new();
    let mut fills = HashMap::new();
    for (atom, home) in instance.homes() {
        let unused = colours.len();
        fills.insert(atom, FILLS[*colours.entry(home).or_insert(unused) % FILLS.len()]);
    }
    let is_trace = instance.loop_state.is_some() || instance.states.len() > 1;
    for (index, state) in instance.states.iter().enumerate() {
        let statements = Graph::of(&relations, state).statements(index, &fills);
        if is_trace {
            let next = instance.loop_state.filter(|_| index + 1 == instance.states.len());
            let closing = next.map(|target| format!(", then back to state {target}")).unwrap_or_default();
            out += &format!("  subgraph cluster_{index} {{\n    label=\"State {index}{closing}\";\n");
            // Graphviz draws nothing for a cluster with no nodes.
            if statements.is_empty() {
                out += &format!("    s{index} [style=invis, label=\"\"];\n");
            }
            out.extend(statements.iter().map(|statement| format!("    {statement};\n")));
            out += "  }\n";
        } else {
            out.extend(statements.iter().map(|statement| format!("  {statement};\n")));
        }
    }
    out + "}\n"
}

#[derive(Default)]
struct Node {
    lines: Vec<String>,
    is_skolem: bool,
}

struct Edge {
    from: usize,
    to: usize,
    label: String,
    colour: &'static str,
    is_skolem: bool,
}

#[derive(Default)]
struct Graph<'a> {
    nodes: IndexMap<&'a str, Node>,
    edges: Vec<Edge>,
}

impl<'a> Graph<'a> {
    fn of(relations: &[Relation], state: &'a State) -> Self {
        let mut graph = Self::default();
        let mut strokes = STROKES.iter().cycle();
        for relation in relations {
            let is_edge = matches!(relation.kind, Kind::Field | Kind::Skolem);
            let colour = if is_edge { strokes.next() } else { None }.unwrap_or(&STROKES[0]);
            for tuple in relation.tuples(state) {
                graph.add(relation, tuple, colour);
            }
        }
        graph
    }

    /// A tuple is an edge between its first and last named atoms. With only one, it is a line in that atom's box.
    fn add(&mut self, relation: &Relation, tuple: &'a [Atom], colour: &'static str) {
        let is_skolem = relation.kind == Kind::Skolem;
        let is_named = |atom: &Atom| AtomKind::of(atom) == AtomKind::Named;
        let first = tuple.iter().position(is_named).unwrap_or(0);
        let last = tuple.iter().rposition(is_named).unwrap_or(0);
        let Some(owner) = tuple.get(first) else { return };
        let others = tuple.iter().enumerate().filter(|&(column, _)| column != first && column != last);
        let others: Vec<&str> = others.map(|(_, atom)| atom.as_str()).collect();
        let from = self.node(owner);
        if first != last {
            let to = self.node(&tuple[last]);
            let columns = if others.is_empty() { String::new() } else { format!("[{}]", others.join(", ")) };
            self.edges.push(Edge { from, to, label: format!("{}{columns}", relation.name), colour, is_skolem });
        } else if relation.kind != Kind::Signature {
            let node = &mut self.nodes[from];
            node.is_skolem |= is_skolem;
            node.lines.push(if others.is_empty() {
                format!("({})", relation.name)
            } else {
                format!("{}: {}", relation.name, others.join(" -> "))
            });
        }
    }

    fn node(&mut self, atom: &'a str) -> usize {
        let entry = self.nodes.entry(atom);
        let index = entry.index();
        entry.or_default();
        index
    }

    fn statements(&self, state: usize, fills: &HashMap<&str, &str>) -> Vec<String> {
        let nodes = self.nodes.iter().enumerate().map(|(index, (&atom, node))| {
            let lines: Vec<String> = [atom].into_iter().chain(node.lines.iter().map(|l| &**l)).map(escape).collect();
            let fill = fills.get(atom).unwrap_or(&"#ffffff");
            let mark = if node.is_skolem { ", penwidth=2.5" } else { "" };
            format!("s{state}_{index} [label=\"{}\", fillcolor=\"{fill}\"{mark}]", lines.join("\\n"))
        });
        let edges = self.edges.iter().map(|Edge { from, to, label, colour, is_skolem }| {
            let (label, mark) = (escape(label), if *is_skolem { ", style=dashed" } else { "" });
            format!(
                "s{state}_{from} -> s{state}_{to} [label=\"{label}\", color=\"{colour}\", fontcolor=\"{colour}\"{mark}]"
            )
        });
        nodes.chain(edges).collect()
    }
}
