// Generated from workbench/render/src/schema by `VGRAM_UPDATE_SCHEMA=1 cargo test --workspace --lib typescript`.

/** What every answer has. */
export type Answer = {
  /** The version of the grammar's text. It is missing if the request failed. */
  version?: number,
  /** Why the rest of the answer is missing. */
  problem?: string,
  /** Rule n is at index n - 1. */
  rules?: Array<Rule>,
  /** The URIs of the other files of the grammar, apart from those that are built in. */
  imports?: Array<string>,
};

export type Attribute = {
  depth: number,
  name: string,
  value?: string,
  /** A string's own text, where `value` quotes it. */
  text?: string,
  object?: number,
};

export type ConflictAnswer = {
  messages?: Array<string>,
  index?: number,
  range?: Range,
  location?: Location,
  notes?: Array<string>,
  derivations?: Array<Derivation>,
  /** The version of the grammar's text. It is missing if the request failed. */
  version?: number,
  /** Why the rest of the answer is missing. */
  problem?: string,
  /** Rule n is at index n - 1. */
  rules?: Array<Rule>,
  /** The URIs of the other files of the grammar, apart from those that are built in. */
  imports?: Array<string>,
};

/** A lens can be older than the text, so the message decides. The index only picks among equal messages. */
export type ConflictChoice = {
  index: number,
  message?: string,
};

export type Derivation = {
  title: string,
  /** The competing rule, or null for accepting. */
  rule: number | null,
  /** How many leaves stand before the conflict. */
  dot: number,
  nodes: Array<DerivationNode>,
  svg: string | null,
};

export type DerivationNode = {
  symbol: string,
  depth: number,
  rule: number | null,
  link: string | null,
  filler: boolean,
};

export type EngineChoice = {
  name: string,
  /** Whether the engine can begin at a chosen object. */
  starts: boolean,
};

export type Finding = {
  text: string,
  /** Its place in the picture's text. `range` is that of what declares it in the grammar. */
  place?: Range,
  range?: Range,
  location?: Location,
  /** Only a finding that the grammar declares has this, and what it is about. */
  severity?: string,
  marks?: Marks,
  why?: Array<WhyStep>,
};

/** The nodes of a tree in pre-order. A node has a rule, and a leaf an object. */
export type FlatTree = {
  cost: string,
  symbols: Array<string>,
  depths: Array<number>,
  rules: Array<number | null>,
  objects: Array<number | null>,
};

export type Graph = {
  dot: string,
  note?: string | null,
};

export type GridPage = {
  columns: Array<string>,
  count: number,
  pageSize: number,
  first: number,
  rows: Array<Row>,
};

/** The value of an expression, or of the declaration at the cursor, with its causes. */
export type Inspection = {
  /** What has the value, unless it is the expression that was asked about. */
  subject?: string,
  value: string,
  steps: Array<WhyStep>,
};

export type Item = {
  text: string,
  rule: number | null,
};

export type LayerTab = {
  number: number,
  name: string,
};

/** The result of `vgram.listSamples`. */
export type Listing = {
  /** The class is null if the grammar has errors. */
  class: string | null,
  notice: string | null,
  samples: Array<Sample>,
  /** For each sample, a word that changes whenever the grammar, an import or one of its pictures does. */
  stamps: Array<string>,
};

/** A place in another file than the one that was asked about. */
export type Location = {
  uri: string,
  range: Range,
};

/** Some objects and edges of the picture that is shown. */
export type Marks = {
  objects: Array<number>,
  edges: Array<number>,
};

export type Move = {
  symbol: string,
  state: number,
};

export type Objects = {
  ids: Array<string>,
  texts: Array<string>,
};

/** The result of `vgram.testSamples`. */
export type Outcome = {
  samples: Array<Sample>,
  rules?: Array<RuleCoverage>,
  /** False if a sample failed, or the command was refused. */
  ok: boolean,
  /** The outcome in one line. */
  summary: string,
  /** The whole outcome, as plain text for a fixed-width font. */
  text: string,
};

export type Position = {
  line: number,
  character: number,
};

/** A part of the grammar, as the editor counts lines and columns. */
export type Range = {
  start: Position,
  end: Position,
};

export type Repair = {
  message: string,
  /** The edits are to the text that has the `places`, if the repair can be written there. */
  edits: Array<TextEdit> | null,
};

/** What a command shows to the user. */
export type Report = {
  /** False if a sample failed, or the command was refused. */
  ok: boolean,
  /** The outcome in one line. */
  summary: string,
  /** The whole outcome, as plain text for a fixed-width font. */
  text: string,
};

export type Row = {
  /** The cells that are filled, each with its column. */
  cells: Array<[number, string]>,
  conflicts?: Array<number>,
  rule?: number,
};

export type Rule = {
  text: string,
  /** For an imported rule, this is the `import` that leads to it. */
  range: Range,
  /** Where an imported or built-in rule is written. */
  location?: Location,
};

export type RuleCoverage = {
  range: Range,
  /** The number of pictures that have the rule in a tree. */
  pictures: number,
};

export type RulesAnswer = {
  symbols: Array<string>,
  symbol: string | null,
  doc: string | null,
  svg: string | null,
  /** The numbers of the rules in the drawing, and of the one at the cursor. */
  drawn: Array<number>,
  current: number | null,
  /** The version of the grammar's text. It is missing if the request failed. */
  version?: number,
  /** Why the rest of the answer is missing. */
  problem?: string,
  /** Rule n is at index n - 1. */
  rules?: Array<Rule>,
  /** The URIs of the other files of the grammar, apart from those that are built in. */
  imports?: Array<string>,
};

export type Sample = {
  name: string,
  range: Range,
  status: "not_run" | "passed" | "failed" | "unreadable" | "undecided",
  summary: string | null,
  errors?: Array<SampleError>,
};

export type SampleAnswer = {
  engines?: Array<EngineChoice>,
  files?: Array<string>,
  file?: string,
  path?: string,
  pages?: Array<string>,
  page?: number,
  objects?: Objects,
  verdict?: Verdict,
  trees?: TreeCount,
  tree?: FlatTree,
  attributes?: Array<Attribute>,
  faulty?: Array<number>,
  /** The drawing is null if the picture is too large to draw. */
  svg?: string | null,
  trace?: TracePage,
  /** Where each object stands: in the picture's file, or in the grammar for an inline sample. */
  places?: Array<Range | null>,
  repairs?: Array<Repair>,
  /** Only a preview has its grammar and its start symbol, and the others that could be chosen. */
  grammar?: string,
  grammars?: Array<string>,
  start?: string,
  starts?: Array<string>,
  /** The sample that is shown. */
  sample?: SampleName,
  /** The layers that have read the picture, in their order. */
  layers?: Array<LayerTab>,
  /** The number of the layer whose picture is shown. With none, it is the one that the grammar itself reads. */
  layer?: number,
  /** The attributes that the symbol of the described node can have, and that are unset there. */
  unset?: Array<string>,
  /** What has been followed from another layer, or what the declaration at the cursor matches. */
  marked?: Marks,
  inspection?: Inspection,
  /** The version of the grammar's text. It is missing if the request failed. */
  version?: number,
  /** Why the rest of the answer is missing. */
  problem?: string,
  /** Rule n is at index n - 1. */
  rules?: Array<Rule>,
  /** The URIs of the other files of the grammar, apart from those that are built in. */
  imports?: Array<string>,
};

export type SampleError = {
  range: Range,
  message: string,
};

export type SampleName = {
  name: string,
  index: number,
  /** How many samples the grammar has. */
  count: number,
};

export type StateDetail = {
  state: number,
  items: Array<Item>,
  itemCount: number,
  moves: Array<Move>,
  conflicts: Array<ConflictChoice>,
};

export type Step = {
  operation: string,
  item: string,
  /** Each run of objects, as its first and its last. */
  cover: Array<[number, number]>,
  from: Array<number>,
  rule: number | null,
};

export type TableAnswer = {
  kinds?: Array<string>,
  kind?: string,
  conflictCount?: number,
  heading?: string,
  grid?: GridPage,
  /** The states that have a conflict. It is null on every page but the first. */
  contested?: Array<number> | null,
  detail?: StateDetail,
  graph?: Graph | null,
  /** The version of the grammar's text. It is missing if the request failed. */
  version?: number,
  /** Why the rest of the answer is missing. */
  problem?: string,
  /** Rule n is at index n - 1. */
  rules?: Array<Rule>,
  /** The URIs of the other files of the grammar, apart from those that are built in. */
  imports?: Array<string>,
};

export type TextEdit = {
  range: Range,
  text: string,
};

export type TracePage = {
  count: number,
  first: number,
  steps: Array<Step>,
};

export type TreeCount = {
  count: string,
  /** How many of the trees can be shown. */
  reachable: number,
  shown: number,
};

export type Verdict = {
  passed: boolean,
  summary: string,
  engine: string,
  findings: Array<Finding>,
};

export type WhyStep = {
  depth: number,
  text: string,
  value: string | null,
  context: string | null,
  objects: Array<number>,
  range?: Range,
  location?: Location,
};
