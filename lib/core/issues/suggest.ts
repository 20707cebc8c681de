const LONGEST_NAME = 64;

function editDistance(left: string, right: string): number {
  let previous = Array.from({ length: right.length + 1 }, (_, index) => index);
  for (let row = 1; row <= left.length; row++) {
    const current = [row];
    for (let column = 1; column <= right.length; column++) {
      const swap = previous[column - 1] + (left[row - 1] === right[column - 1] ? 0 : 1);
      current[column] = Math.min(swap, previous[column] + 1, current[column - 1] + 1);
    }
    previous = current;
  }
  return previous[right.length];
}

/** A sentence that offers the nearest known name, with a leading space; empty when none is near. */
export function suggest(name: string, known: Iterable<string>): string {
  if (name.length > LONGEST_NAME) return '';
  let nearest: string | undefined;
  let shortest = Math.max(2, Math.floor(name.length / 2)) + 1;
  for (const candidate of known) {
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < shortest && distance < name.length && candidate !== name) {
      nearest = candidate;
      shortest = distance;
    }
  }
  return nearest === undefined ? '' : ` Did you mean '${nearest}'?`;
}
