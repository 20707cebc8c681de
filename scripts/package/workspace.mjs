import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { manifest, root } from '../support/project.mjs';
import { NEWER_NODE, PROJECTS } from './projects.mjs';
import { run } from './run.mjs';

export const writeJson = (path, value) => writeFileSync(path, JSON.stringify(value, null, 2));

/** The folder outside the checkout. Each thing in it is made when a case first needs it. */
export class Workspace {
  #folder;
  #made = new Map();

  constructor(folder) {
    this.#folder = folder;
  }

  /** Packing runs `prepare`, so this also builds dist/. */
  tarball() {
    return this.#once('tarball', (folder) => {
      run(root, 'npm', 'pack', '--pack-destination', folder);
      return join(folder, readdirSync(folder)[0]);
    });
  }

  /** A project with the packed library and the named set of packages installed. */
  project(name) {
    const { dependencies, flags = [] } = PROJECTS[name];
    return this.#install(name, { ...dependencies, [manifest.name]: `file:${this.tarball()}` }, [
      '--ignore-scripts',
      ...flags,
    ]);
  }

  /** A project that has the library from a git URL, which npm has to build. */
  projectFromGit() {
    const dependencies = { ...PROJECTS.nest12.dependencies, [manifest.name]: this.#gitUrl() };
    return this.#install('from-git', dependencies, []);
  }

  newerNode() {
    const { name, version } = NEWER_NODE;
    const folder = this.#install('node', { [name]: version }, ['--ignore-scripts']);
    return join(folder, 'node_modules', name, 'bin', 'node');
  }

  /** A repository of the working tree, so that changes not yet committed are checked too. */
  #gitUrl() {
    return this.#once('repository', (folder) => {
      const listed = run(
        root,
        'git',
        'ls-files',
        '-z',
        '--cached',
        '--others',
        '--exclude-standard',
      );
      for (const path of listed.split('\0')) {
        if (path && existsSync(join(root, path))) cpSync(join(root, path), join(folder, path));
      }
      const settings = [
        'user.name=check',
        'user.email=check@example.invalid',
        'commit.gpgSign=false',
      ];
      run(folder, 'git', 'init');
      run(folder, 'git', 'add', '.');
      run(
        folder,
        'git',
        ...settings.flatMap((setting) => ['-c', setting]),
        'commit',
        '-qm',
        'Copy',
      );
      return `git+${pathToFileURL(folder).href}`;
    });
  }

  #install(name, dependencies, flags) {
    return this.#once(name, (folder) => {
      writeJson(join(folder, 'package.json'), { private: true, dependencies });
      run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...flags);
      return folder;
    });
  }

  /** A failure is remembered too, so that later cases do not wait for it again. */
  #once(name, make) {
    if (!this.#made.has(name)) {
      const folder = join(this.#folder, name);
      mkdirSync(folder);
      try {
        this.#made.set(name, { value: make(folder) });
      } catch (error) {
        this.#made.set(name, { error });
      }
    }
    const { value, error } = this.#made.get(name);
    if (error) throw error;
    return value;
  }
}
