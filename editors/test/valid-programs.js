// Writes the repository's programs that have no syntax error into the folder that the argument
// names. Run from the root.

const { readFileSync, readdirSync, writeFileSync } = require('node:fs');

// Files in these folders may have one on purpose.
const WRONG_SYNTAX = ['tests/wrong/syntax', 'tests/wrong/habits', 'tests/wrong/include/lib'];

function write(name, text) {
  writeFileSync(`${process.argv[2]}/${name.replaceAll('/', '-')}.gcl`, text);
}

function* filesIn(folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = `${folder}/${entry.name}`;
    if (entry.isFile()) yield path;
    if (entry.isDirectory() && !WRONG_SYNTAX.includes(path)) yield* filesIn(path);
  }
}

for (const path of [...filesIn('examples'), ...filesIn('tests')]) {
  if (path.endsWith('.gcl')) write(path, readFileSync(path));
}

for (const line of readFileSync('tests/corpus/cases.jsonl', 'utf8').trim().split('\n')) {
  const { name, source, error } = JSON.parse(line);
  if (!error) write(name, source);
}

readFileSync('docs/language.md', 'utf8')
  .split('\n```gcl\n')
  .slice(1)
  .forEach((block, index) => write(`language-${index}`, block.split('\n```')[0]));
