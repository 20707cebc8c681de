import type ts from 'typescript';
import { capitalize } from '../../core/door/helpers.js';
import type { Project } from './project.js';
import { classDeclarationOf, typeArgumentsOf } from './type-tests.js';

const LONGEST_TEXT = 80;

/** As a message quotes it. */
export function textOfType(checker: ts.TypeChecker, type: ts.Type): string {
  const text = checker.typeToString(type);
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
}

/** Such as `Address` or `PageDtoOfUserDto`. Undefined for a type that the project gave no name. */
export function nameOfType(
  project: Project,
  type: ts.Type,
  withArguments = true,
): string | undefined {
  const symbol = type.aliasSymbol ?? type.getSymbol();
  const file = symbol?.declarations?.[0]?.getSourceFile();
  if (!symbol || symbol.name.startsWith('__') || !file) return undefined;
  if (!project.isOwn(file) && !(classDeclarationOf(type) && project.isShared(file)))
    return undefined;
  const given = type.aliasTypeArguments ?? typeArgumentsOf(project.checker, type);
  if (given.length === 0 || !withArguments) return symbol.name;
  const names = given.map(
    (part) => nameOfType(project, part, false) ?? capitalize(textOfType(project.checker, part)),
  );
  return `${symbol.name}Of${names.join('And')}`;
}
