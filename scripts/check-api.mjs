// Compares the public API in dist/ with the reports in api/, and compiles its declarations.
// Usage: npm run check:api [-- --update]
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { checkDeclarations, CONSUMERS } from './support/declarations.mjs';
import { entries, report, requireBuild, root, scratchFolder } from './support/project.mjs';

const { update } = parseArgs({ options: { update: { type: 'boolean' } } }).values;
const scratch = scratchFolder('api');
const reports = join(root, 'api');
const core = entries.find(({ name }) => name === 'core');
const allTypes = entries.map(({ types }) => types);

function configFor({ name, types }) {
  const compilerOptions = { module: 'nodenext', target: 'es2023', strict: true, types: ['node'] };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: allTypes } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: scratch,
        reportTempFolder: join(scratch, 'temp'),
        // A type that a public signature uses is public, whether or not it has an exported name.
        includeForgottenExports: true,
      },
    },
  });
}

/** The entry's declarations, sorted and without comments. */
function extract(entry, compilerState) {
  Extractor.invoke(configFor(entry), {
    compilerState,
    localBuild: true,
    messageCallback: (message) => (message.handled = true),
  });
  const text = readFileSync(join(scratch, `${entry.name}.api.md`), 'utf8');
  const code = /^```ts\n(.*)^```/ms.exec(text)[1].replace(/^ *\/\/.*\n/gm, '');
  return [...ts.createSourceFile('api.d.ts', code, ts.ScriptTarget.Latest, true).statements];
}

function findAny(statements) {
  const hasAny = (node) => node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, hasAny);
  return statements.filter(hasAny).map((node) => `\`any\` in: ${node.getText()}`);
}

/** Leaves out what core's report already shows, so that one change makes one difference. */
function print(statements, shown) {
  const bare = (node) => node.getText().replace(/^export /, '');
  const known = new Set(shown.map(bare));
  const own = statements.filter((node) => !known.has(bare(node))).map((node) => node.getText());
  const names = statements
    .filter((node) => known.has(bare(node)) && node.getText().startsWith('export '))
    .map((node) => (node.declarationList?.declarations[0] ?? node).name.text);
  if (names.length > 0) {
    own.push(`export { ${[...new Set(names)].join(', ')} } from '${core.specifier}';`);
  }
  return `${own.join('\n\n')}\n`;
}

async function compare({ name, specifier }, code) {
  const path = join(reports, `${name}.api.md`);
  const text = await format(
    `# ${specifier}\n\nWritten by \`npm run check:api -- --update\`.\n\n\`\`\`ts\n${code}\`\`\`\n`,
    { ...(await resolveConfig(path)), filepath: path },
  );
  if (update) writeFileSync(path, text);
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return [];

  const fresh = join(scratch, `${name}.md`);
  writeFileSync(fresh, text);
  const { stdout } = spawnSync('git', ['diff', '--no-index', path, fresh], { encoding: 'utf8' });
  const mend = 'If that is meant, run `npm run check:api -- --update`.';
  return [`The API differs from api/${name}.api.md. ${mend}\n${stdout ?? ''}`];
}

requireBuild();
if (update) rmSync(reports, { recursive: true, force: true });
mkdirSync(reports, { recursive: true });

const compilerState = CompilerState.create(configFor(entries[0]));
const coreStatements = extract(core, compilerState);
for (const entry of entries) {
  const statements = entry === core ? coreStatements : extract(entry, compilerState);
  const code = print(statements, entry === core ? [] : coreStatements);
  report(entry.specifier, [...findAny(statements), ...(await compare(entry, code))]);
}
report(
  'every report has an entry point',
  readdirSync(reports).filter((file) => !entries.some(({ name }) => file === `${name}.api.md`)),
);
report(
  'the declarations compile, and MappingContext can be augmented',
  checkDeclarations(ts, scratch, [CONSUMERS.esm, CONSUMERS.commonjs]),
);
