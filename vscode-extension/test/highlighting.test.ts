import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { test } from 'node:test';
import { OnigScanner, OnigString, loadWASM } from 'vscode-oniguruma';
import { INITIAL, Registry, parseRawGrammar } from 'vscode-textmate';

const GRAMMAR = 'syntaxes/vgram.tmLanguage.json';
const registry = new Registry({
  onigLib: loadWASM(fs.readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm'))).then(() => ({
    createOnigScanner: (patterns: string[]) => new OnigScanner(patterns),
    createOnigString: (text: string) => new OnigString(text),
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(fs.readFileSync(GRAMMAR, 'utf8'), GRAMMAR)),
});

/** The pieces of `text` whose innermost scope starts with `scope`, and how many scopes are open at its end. */
async function highlight(text: string, scope: string): Promise<{ pieces: string[]; depth: number }> {
  const grammar = await registry.loadGrammar('source.vgram');
  assert.ok(grammar);
  let state = INITIAL;
  const pieces = text.split('\n').flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const wanted = tokens.filter((token) => token.scopes.at(-1)?.startsWith(scope));
    return wanted.map((token) => line.slice(token.startIndex, token.endIndex).trim());
  });
  return { pieces, depth: state.depth };
}

async function assertPieces(text: string, scope: string, expected: string[]): Promise<void> {
  assert.deepEqual((await highlight(text, scope)).pieces, expected);
}

test('keywords are names wherever a name can stand', async () => {
  const text = 'start start;\nstart -> cost:edge, table { cost cost.w; self.check = 1; cost.w = 2; };';
  await assertPieces(text, 'keyword.other', ['start']);
  await assertPieces(text, 'keyword.control', ['cost']);
  await assertPieces(text, 'entity.name.type', ['start', 'start', 'edge', 'table']);
});

test('links, labels and names in any script', async () => {
  const text = '式\n  -> 左:式 <~下> ^"+" <右> é;';
  await assertPieces(text, 'entity.name.type', ['式', '式', 'é']);
  await assertPieces(text, 'entity.name.function', ['下', '右']);
  await assertPieces(text, 'variable.parameter', ['左']);
});

test('pictures and regexes hold no comments or escapes', async () => {
  const text = 'terminal a = re"\\" | "\\q//";\nsample "s" accepts text """\nS -> a; // "\n"""; // end';
  await assertPieces(text, 'comment', ['// end']);
  await assertPieces(text, 'string.regexp', ['re"\\"']);
  await assertPieces(text, 'invalid', ['\\q']);
});

test('a half-typed statement does not colour the next', async () => {
  await assertPieces('S -> a { check (\nterminal a\nrelation r = edge "x";', 'keyword.other', [
    'terminal',
    'relation',
    'edge',
  ]);
});

test('patterns, findings, imports and conditions', async () => {
  const text = [
    'import "std:tree"; tokens; precedence left "+", negate;',
    'override terminal t = o if o is u; ignore edge e if e.in;',
    'error lost: o.text for o in objects if !has(o.by);',
    'extend S -> xs:[t]+, u? { self.r = {check: [x for x in xs by x.id]};',
    '    warning few: "" if true; check true else ""; };',
    'sample "s" as S accepts text "t";',
  ].join('\n');
  const statements = 'import,tokens,precedence,left,override,terminal,ignore edge,error,extend,sample';
  await assertPieces(text, 'keyword.other', statements.split(','));
  const words = 'if is if for in if for in by warning if check else as accepts';
  await assertPieces(text, 'keyword.control', words.split(' '));
  await assertPieces(text, 'support.constant', ['lost', 'few']);
  await assertPieces(text, 'entity.name.type', ['negate', 't', 'S', 't', 'u', 'S']);
});

test('every example ends outside all statements, with nothing marked invalid', async () => {
  const examples = fs.readdirSync('../examples').filter((name) => name.endsWith('.vgram'));
  assert.notEqual(examples.length, 0);
  for (const name of examples) {
    const text = fs.readFileSync(`../examples/${name}`, 'utf8');
    assert.deepEqual(await highlight(text, 'invalid'), { pieces: [], depth: 1 }, name);
  }
});

test('layers, local names and greedy grammars', async () => {
  const text = [
    'greedy; private let rec f(x) = let y = x in y;',
    'through { terminal t; emit edge e for e in edges let k = 1; } if format == "dot";',
    'through "other.vgram"; S -> t { let n = 1; };',
  ].join('\n');
  const statements = 'greedy,private,let rec,through,terminal,emit edge,through';
  await assertPieces(text, 'keyword.other', statements.split(','));
  await assertPieces(text, 'keyword.control', 'let in for in let if let'.split(' '));
});
