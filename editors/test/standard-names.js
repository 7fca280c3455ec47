// Fails if an editor's colours lack a standard function or a directive. Run from the root.

const assert = require('node:assert');
const { readFileSync } = require('node:fs');

const COLOURS = [
  'editors/emacs/gcl-mode.el',
  'editors/tree-sitter/queries/gcl/highlights.scm',
  'editors/vim/syntax/gcl.vim',
  'editors/vscode/syntaxes/gcl.tmLanguage.json',
];

function namesIn(file, pattern) {
  const names = [...readFileSync(file, 'utf8').matchAll(pattern)].map((match) => match[1]);
  assert(names.length > 0, `${file} has no ${pattern}`);
  return names;
}

const names = [
  ...namesIn('src/eval/stdlib/mod.rs', /^ +function\("(\w+)"/gm),
  ...namesIn('docs/tools.md', /^\| `#:([\w-]+)/gm),
];
for (const file of COLOURS) {
  const words = new Set(namesIn(file, /([\w-]+)/g));
  assert.deepStrictEqual(names.filter((name) => !words.has(name)), [], `missing from ${file}`);
}
