/** HTML that is safe as it stands. Only `markup` and this folder's own constants make one. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (part === false || part === undefined) return '';
  if (typeof part === 'object') return part.map(render).join('');
  return String(part).replaceAll(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template in which a string can only become text. */
export function markup(fixed: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(
    fixed.map((text, index) => text.replaceAll(/\n */g, '\n') + render(parts[index])).join(''),
  );
}
