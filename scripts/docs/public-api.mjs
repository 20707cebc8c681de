// Checks the published declarations against the reference, and for doc comments.
import { join } from 'node:path';
import ts from 'typescript';
import { entries, root } from '../support/project.mjs';
import { APP_OPTIONS } from '../support/typescript.mjs';
import { readPage, sectionsOf } from './markdown.mjs';

const OPTIONS_PAGE = 'docs/options.md';
const CODES_PAGE = 'docs/errors.md';

const isOurs = (node) => node.getSourceFile().fileName.includes('/dist/esm/');
const sectionsIn = (page) => sectionsOf(readPage(join(root, page)).prose);

function isPublicMember(node) {
  const isHidden =
    ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  return isOurs(node) && !isHidden && node.name !== undefined && ts.isIdentifier(node.name);
}

function holdsOptions({ name, type }) {
  return name.text === 'options' || /Options|Settings|Strategy/.test(type?.getText() ?? '');
}

export class PublicApi {
  #checker;
  /** Each exported name, with the symbol that it stands for. */
  #exports = new Map();

  constructor() {
    const files = entries.map(({ types }) => types);
    const program = ts.createProgram(files, APP_OPTIONS);
    const checker = (this.#checker = program.getTypeChecker());
    for (const file of files) {
      const module = checker.getSymbolAtLocation(program.getSourceFile(file));
      for (const symbol of checker.getExportsOfModule(module)) {
        const isAlias = symbol.flags & ts.SymbolFlags.Alias;
        this.#exports.set(symbol.name, isAlias ? checker.getAliasedSymbol(symbol) : symbol);
      }
    }
  }

  /** The exports, and their members, that show no description in an editor. */
  undescribed() {
    const names = new Set();
    const check = (name, symbol) => {
      if (symbol.getDocumentationComment(this.#checker).length === 0) names.add(name);
    };
    for (const [name, symbol] of this.#exports) {
      check(name, symbol);
      for (const member of this.#membersOf(symbol))
        check(`${member.declarations[0].parent.name?.text ?? name}.${member.name}`, member);
    }
    return [...names].map((name) => `${name} has no doc comment that says what it is for.`);
  }

  /** A class, function or constant must be named in the manual. An editor is enough for a type. */
  unmentioned(pages) {
    const shown = pages.flatMap((page) => {
      const { prose, blocks } = readPage(join(root, page));
      return [...prose, ...blocks.flatMap(({ hidden, lines }) => (hidden ? [] : lines))];
    });
    const words = new Set(shown.join(' ').match(/\w+/g));
    return [...this.#exports]
      .filter(([name, { flags }]) => flags & ts.SymbolFlags.Value && !words.has(name))
      .map(([name]) => `No page names the export \`${name}\`.`);
  }

  /** Each option needs a table row in a section that names the option's type, or what takes it. */
  unlistedOptions() {
    const sections = sectionsIn(OPTIONS_PAGE);
    const options = this.#options();
    const missing = options.flatMap(({ owners, name }) =>
      sections.some(
        ({ names, rows }) => rows.includes(name) && owners.some((owner) => names.includes(owner)),
      )
        ? []
        : `${OPTIONS_PAGE} has no row for \`${name}\` in a section that names \`${owners[0]}\`.`,
    );
    const stale = sections
      .flatMap(({ rows }) => rows)
      .filter((row) => !options.some(({ name }) => name === row))
      .map((row) => `${OPTIONS_PAGE} lists \`${row}\`, which is no option.`);
    return [...new Set([...missing, ...stale])];
  }

  /** `IssueCode` includes the codes of warnings. */
  unlistedCodes() {
    const { types } = this.#checker.getDeclaredTypeOfSymbol(this.#exports.get('IssueCode'));
    const codes = types.map(({ value }) => value);
    const rows = sectionsIn(CODES_PAGE).flatMap((section) => section.rows);
    return [
      ...codes
        .filter((code) => !rows.includes(code))
        .map((code) => `${CODES_PAGE} has no row for \`${code}\`.`),
      ...rows
        .filter((row) => !codes.includes(row))
        .map((row) => `${CODES_PAGE} lists \`${row}\`, which is no code.`),
    ];
  }

  /** Of a class or an interface: the inherited and the static ones too. */
  #membersOf(symbol) {
    if (!(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return [];
    const types = [this.#checker.getDeclaredTypeOfSymbol(symbol)];
    if (symbol.flags & ts.SymbolFlags.Class) types.push(this.#checker.getTypeOfSymbol(symbol));
    return types
      .flatMap((type) => type.getProperties())
      .filter(({ declarations }) => declarations?.some(isPublicMember));
  }

  /** The properties of each parameter that holds options. */
  #options() {
    const checker = this.#checker;
    const found = new Map();
    const collect = (type, user) => {
      if (type.isUnion()) return type.types.forEach((member) => collect(member, user));
      for (const property of type.getProperties()) {
        const declaration = property.declarations?.find(isOurs);
        // A property of type `never` only keeps overloads apart.
        if (declaration === undefined || declaration.type?.getText() === 'never') continue;
        if (!found.has(declaration)) found.set(declaration, { name: property.name, owners: [] });
        const { owners } = found.get(declaration);
        if (owners.includes(user)) continue;
        owners.push(declaration.parent.name?.text ?? user, user);
        // An option such as `collection` has options of its own.
        if (holdsOptions(declaration)) collect(checker.getTypeOfSymbol(property), property.name);
      }
    };
    const reachable = new Set(this.#exports.values());
    for (const symbol of reachable) {
      for (const member of this.#membersOf(symbol)) reachable.add(member);
      for (const { parameters = [], type } of symbol.declarations) {
        for (const parameter of parameters.filter(holdsOptions))
          collect(checker.getTypeAtLocation(parameter), symbol.name);
        // A builder's next step, as in `from().to()`, need not be exported.
        const result = type && checker.getTypeAtLocation(type).symbol;
        if (result?.declarations?.some(isOurs)) reachable.add(result);
      }
    }
    return [...found.values()];
  }
}
