// The JSON that the page is given. docs/formats.md describes each key.

export type Atom = string;
export type Tuple = Atom[];
export type Verdict = "sat" | "unsat" | "unknown" | "error";
export type Status = "pass" | "undecided" | "fail" | "invalid" | "internal";

export interface Signature {
  name: string;
  extends?: string;
  subset_of?: string[];
  multiplicity?: "one" | "lone" | "some";
  abstract?: boolean;
  enum?: boolean;
  var?: boolean;
  private?: boolean;
  meta?: boolean;
}

export interface State {
  signatures: Record<string, Atom[]>;
  fields: Record<string, Tuple[]>;
  skolems: Record<string, Tuple[]>;
}

export interface Instance {
  signatures: Signature[];
  fields: { name: string; owner: string; types: string[][]; var?: boolean; private?: boolean; meta?: boolean }[];
  skolems: { name: string; types: string[][]; counterexample?: boolean }[];
  states: State[];
  loop: number | null;
  /** Each leads from the state with its index. */
  steps?: { label: string; actions: { predicate: string; arguments: Tuple[][] }[]; more?: true }[];
  omitted?: { name: string; reason: string }[];
  bitwidth?: number;
  max_seq?: number;
  strings?: Atom[];
  functions?: { name: string; types: string[][]; private?: boolean; library?: boolean; values: Tuple[][] }[];
  witnesses?: { name: string; types: string[][]; state: number; time?: number; tuples: Tuple[] }[];
}

export interface Value {
  boolean?: boolean;
  integer?: string;
  tuples?: Tuple[];
  error?: string;
}

export interface Evaluation extends Value {
  expression: string;
  instance: number;
  state: number;
}

export interface Diagnostic {
  severity: "error" | "warning" | "note";
  code?: string;
  file: string;
  line: number;
  column: number;
  message: string;
  notes?: string[];
  /** Only the server gives it. */
  excerpt?: string;
}

export interface Excerpt {
  file: string;
  line: number;
  column: number;
  text: string;
}

export interface Conflict {
  constraints: Excerpt[];
  rows: { relation: string; tuple: Tuple }[];
}

export interface CoverageItem extends Excerpt {
  kind: string;
  status: "used" | "never" | "undecided";
  within?: string;
  implied?: true;
}

export interface Command {
  file: string;
  index: number;
  kind: "run" | "check";
  name: string;
  scope?: string;
}

export interface Result extends Command {
  line: number;
  column: number;
  verdict: Verdict;
  as_expected: boolean;
  expect?: boolean;
  reason?: string;
  status: Status;
  stop?: "timeout" | "cancelled" | "memory" | "work" | "gave-up";
  shortest?: false;
  unbounded?: true;
  no_trace_up_to?: number;
  invariant?: { formulas: string[]; sufficient: boolean; with_property: boolean; reason?: string };
  sweep?: { range: string; covered: string[] };
  certified?: boolean;
  certificate?: { proofs: number; steps: number; trusted: string[]; manifests?: string[]; reason?: string };
  translate_ms: number;
  solve_ms: number;
  certify_ms?: number;
  instance_count: number;
  instances: Instance[];
  inductive?: true;
  dead_end?: Instance;
  candidates?: Instance[];
  candidates_tried?: number;
  core?: Excerpt[];
  conflict?: Conflict;
  evaluations?: Evaluation[];
  configurations?: { condition: string; count: string; total: string; expect?: string; unexpected?: string };
  regions?: { condition: string; count: string; verdict: Verdict; witness?: number }[];
  coverage?: { no_instance?: true; items: CoverageItem[] };
  diagnostics?: Diagnostic[];
}

export interface ThemeFile {
  file: string;
  text: string | null;
  revision: string | null;
  parsed: import("./picture.js").ThemeElement | null;
  error: string | null;
}

/** What `tombac serve` is doing. crates/server/src/shown.rs describes each key. */
export interface Session {
  server: string;
  version: number;
  load: number;
  run: number;
  trail: string;
  file: string;
  commands: Command[];
  selected: number;
  running: boolean;
  activity: "verdict" | "replay" | "instance" | "core" | null;
  notice: string;
  announcement: string | null;
  storage_note: string | null;
  result: Result | null;
  diagnostics: Diagnostic[];
  theme: ThemeFile | null;
}
