// Checks that the imports of lib/ go one way and have no cycles. Imports of types count too.
// Usage: npm run check:imports [-- another/lib]
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import ts from 'typescript';
import { manifest, report, root } from './support/project.mjs';

/** From the bottom up: a layer imports only from those above it in this list. */
const LAYERS = [
  'core/issues/',
  'core/values/',
  'core/declarations/',
  'core/interop/',
  'core/access/',
  'core/fields/',
  'core/convert/',
  'core/expression/',
  'core/policies/',
  'core/profile/',
  'core/options.ts',
  'core/objects/',
  'core/plan/',
  'core/planner/',
  'core/runtime/',
  'core/interpret/',
  'core/compile/',
  'core/json/',
  'core/engine/',
  'core/inspect/',
  'core/mapper.ts',
  'core/index.ts',
  'core/door/',
  'nest/refused-updates.ts',
  'nest/mapper.service.ts',
  'nest/routes/',
  'nest/module/',
  'nest/request/',
  'nest/response/',
  'nest/audit/',
  'nest/wiring/',
  'index.ts',
  'integrations/',
  'testing/',
];

const peers = Object.keys(manifest.peerDependencies);
const requiredPeers = peers.filter((name) => !manifest.peerDependenciesMeta[name]?.optional);

/** The packages that each part may import beside the dependencies. The first match counts. */
const PACKAGES = [
  [
    'core/interop/class-transformer/load-class-transformer.cts',
    ['class-transformer', 'class-transformer/cjs/storage.js'],
  ],
  ['core/', []],
  ['integrations/', peers],
  ['', requiredPeers],
];

/** The names by which other libraries' stores and private members are reached. Nest's own are for lib/nest. */
const FOREIGN_STATE = [
  /MetadataStorage|MetadataArgsStorage|_OPENAPI_METADATA_FACTORY|_GRAPHQL_METADATA_FACTORY/,
  /^(?:swagger\/api|graphql:|cache_module:|automap:)/,
  /^(?:\$__|\$isMongoose|__helper$|__meta$|__promise_|dataValues$|_zod$|isZodDto$)/,
];

/** The names and strings in a file's code, without its comments and the paths that it imports. */
function wordsOf(path, text) {
  const words = new Set();
  const visit = (node) => {
    if (node.moduleSpecifier) return;
    if (ts.isIdentifier(node) || ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node))
      words.add(node.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest));
  return words;
}

/** Each file's imports: files by their path inside `folder`, and packages by their specifier. */
function readImports(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((path) => path.replaceAll(sep, '/'));
  paths.sort((a, b) => a.localeCompare(b, 'en'));
  const graph = new Map();
  for (const path of paths.filter((name) => /\.[cm]?ts$/.test(name))) {
    const text = readFileSync(join(folder, path), 'utf8');
    const imports = { files: new Set(), packages: new Set() };
    for (const { fileName } of ts.preProcessFile(text, true, true).importedFiles) {
      if (!fileName.startsWith('.')) imports.packages.add(fileName);
      else imports.files.add(posix.join(posix.dirname(path), fileName).replace(/js$/, 'ts'));
    }
    graph.set(path, { ...imports, text });
  }
  return graph;
}

function* backEdges(graph) {
  const layerOf = (path) => LAYERS.findIndex((layer) => path.startsWith(layer));
  const integrationOf = (path) => /^integrations\/([^/]+)\//.exec(path)?.[1];
  for (const [path, { files }] of graph) {
    if (layerOf(path) === -1) {
      yield `${path} is in no layer. Add its folder to LAYERS.`;
      continue;
    }
    for (const file of files) {
      if (!graph.has(file)) yield `${path} imports ${file}, which is no file of the library`;
      else if (layerOf(file) > layerOf(path)) yield `${path} imports ${file}, of a later layer`;
      else if (integrationOf(path) && integrationOf(file)) {
        // It would load that integration's optional peer too.
        if (integrationOf(path) !== integrationOf(file)) {
          yield `${path} imports ${file}, of another integration`;
        }
      }
    }
  }
}

function* pastTheDoor(graph) {
  const isDoor = (file) => file === 'core/index.ts' || file.startsWith('core/door/');
  if (![...graph.keys()].some(isDoor)) return;
  for (const [path, { files }] of graph) {
    for (const file of path.startsWith('core/') ? [] : files)
      if (file.startsWith('core/') && !isDoor(file))
        yield `${path} imports ${file}. Use core/door/ instead.`;
  }
}

function* unnamedExports(graph) {
  for (const [path, { text }] of graph)
    if (path.startsWith('core/door/') && /^export (?:type )?\*/m.test(text))
      yield `${path} has an export *. Name each export.`;
}

function* foreignState(graph) {
  for (const [path, { text }] of graph) {
    for (const word of path.startsWith('core/interop/') ? [] : wordsOf(path, text))
      if (FOREIGN_STATE.some((pattern) => pattern.test(word)))
        yield `${path} reaches into another library by ${word}. Do that in core/interop/.`;
  }
}

function* cycles(graph) {
  const done = new Set();
  function* visit(path, trail) {
    if (trail.includes(path)) yield [...trail.slice(trail.indexOf(path)), path].join(' -> ');
    else if (!done.has(path)) {
      for (const file of graph.get(path)?.files ?? []) yield* visit(file, [...trail, path]);
      done.add(path);
    }
  }
  for (const path of graph.keys()) yield* visit(path, []);
}

function* forbiddenPackages(graph) {
  for (const [path, { packages }] of graph) {
    const [, allowed] = PACKAGES.find(([prefix]) => path.startsWith(prefix));
    for (const name of packages) {
      // The whole specifier must match, so a path into a package's insides never does.
      if (name.startsWith('node:') || name in manifest.dependencies) continue;
      if (!allowed.includes(name)) yield `${path} may not import ${name}`;
    }
  }
}

const graph = readImports(process.argv[2] ?? join(root, 'lib'));
report('imports go one way', [...backEdges(graph)]);
report('outer folders use the door of core', [...pastTheDoor(graph)]);
report('the door names what it exports', [...unnamedExports(graph)]);
report("only core/interop touches another library's state", [...foreignState(graph)]);
report('no cycles', [...cycles(graph)]);
report('only public entry points of the allowed packages', [...forbiddenPackages(graph)]);
