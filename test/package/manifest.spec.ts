import { existsSync, readdirSync, readFileSync } from 'node:fs';

interface Manifest {
  name: string;
  main: string;
  types: string;
  files: string[];
  scripts: Record<string, string>;
  exports: Record<string, string | object>;
  typesVersions: Record<string, Record<string, string[]>>;
  dependencies: Record<string, string>;
  devDependencies: Record<string, string>;
  peerDependencies: Record<string, string>;
  peerDependenciesMeta: Record<string, { optional: boolean }>;
}

const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));
const manifest: Manifest = readJson('package.json');

/** Each subpath, with the folder of lib/ that holds it. */
const subpaths = [
  ['core', 'core'],
  ...readdirSync('lib/integrations').map((name) => [name, `integrations/${name}`]),
  ['testing', 'testing'],
];

const build = (format: string, path: string) => ({
  types: `./dist/${format}/${path}.d.ts`,
  default: `./dist/${format}/${path}.js`,
});
const bothBuilds = (path: string) => ({ import: build('esm', path), require: build('cjs', path) });

describe('the package manifest', () => {
  it('exports each entry point in both formats, and nothing of the insides', () => {
    expect(manifest.exports).toEqual({
      '.': bothBuilds('index'),
      ...Object.fromEntries(
        subpaths.map(([name, folder]) => [`./${name}`, bothBuilds(`${folder}/index`)]),
      ),
      './mapping.schema.json': './mapping.schema.json',
      './package.json': './package.json',
    });
  });

  it('gives the CommonJS build to resolvers that do not read `exports`', () => {
    expect({ types: manifest.types, default: manifest.main }).toEqual(build('cjs', 'index'));
    expect(manifest.typesVersions['*']).toEqual(
      Object.fromEntries(
        subpaths.map(([name, folder]) => [name, [build('cjs', `${folder}/index`).types]]),
      ),
    );
  });

  it('ships only the build and the schema of mapping files', () => {
    expect(manifest.files).toEqual(['dist', 'mapping.schema.json']);
    expect(existsSync('mapping.schema.json')).toBe(true);
  });

  it('builds when installed from git, and runs nothing when installed from a registry', () => {
    expect(manifest.scripts.prepare).toBe('npm run build');
    expect(Object.keys(manifest.scripts).filter((name) => name.endsWith('install'))).toEqual([]);
  });

  it('requires no peer that a Nest app lacks', () => {
    const required = Object.keys(manifest.peerDependencies).filter(
      (name) => !manifest.peerDependenciesMeta[name]?.optional,
    );
    expect(required).toEqual(['@nestjs/common', '@nestjs/core', 'reflect-metadata', 'rxjs']);
  });

  it.each(['@nestjs/common', '@nestjs/core'])('accepts %s 10, 11 and 12', (name) => {
    expect(manifest.peerDependencies[name]).toBe('^10.0.0 || ^11.0.0 || ^12.0.0');
  });

  it.each(Object.keys(manifest.peerDependencies))(
    'has %s to test with, but no copy to ship',
    (name) => {
      expect(manifest.devDependencies).toHaveProperty([name]);
      expect(manifest.dependencies).not.toHaveProperty([name]);
    },
  );

  it('agrees with the lock file', () => {
    const { dependencies, devDependencies, peerDependencies } = manifest;
    expect(readJson('package-lock.json').packages['']).toEqual(
      expect.objectContaining({ dependencies, devDependencies, peerDependencies }),
    );
  });
});
