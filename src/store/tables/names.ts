import pluralize from 'pluralize';

/** The words of a name, in ASCII: accents go, and any other letter becomes its code point, such as `u4e2d`. */
function wordsOf(name: string): string[] {
  const words = name
    .replaceAll('ß', 'ss')
    .replace(/\p{Script=Latin}\p{M}*/gu, (letter) => letter.normalize('NFKD').replace(/\p{M}/gu, ''))
    .replace(/([a-z0-9])([A-Z])/g, '$1 $2')
    .replace(/([A-Z]{2,})([A-Z][a-z]{2,})/g, '$1 $2')
    .replace(/(?![ -~])[\p{L}\p{M}\p{N}\p{S}]/gu, codePoint)
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return words ?? [name.replace(/./gsu, codePoint) || 'empty'];
}

function codePoint(character: string): string {
  return `u${character.codePointAt(0)?.toString(16)}`;
}

function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

function withoutLeadingDigit(name: string): string {
  return name.replace(/^\d/, '_$&');
}

export function camelCase(name: string): string {
  return withoutLeadingDigit(
    wordsOf(name)
      .map((word, index) => (index === 0 ? word : capitalised(word)))
      .join(''),
  );
}

export function pascalCase(name: string): string {
  return withoutLeadingDigit(wordsOf(name).map(capitalised).join(''));
}

export function constantCase(name: string): string {
  return withoutLeadingDigit(wordsOf(name).join('_').toUpperCase());
}

function inflected(name: string, inflect: (word: string) => string): string {
  const words = wordsOf(name);
  return [...words.slice(0, -1), inflect(words.at(-1) ?? '') || words.at(-1)].join(' ');
}

/** `order_items` gives `OrderItem`. */
export function typeNameOf(tableName: string): string {
  return pascalCase(inflected(tableName, pluralize.singular));
}

/** `OrderItem` gives `orderItems`, and `News` gives `newsList`. */
export function listNameOf(typeName: string): string {
  const plural = camelCase(inflected(typeName, pluralize.plural));
  return plural === camelCase(typeName) ? `${plural}List` : plural;
}

/** `id` is Relay's, and the others are every filter's. */
const RESERVED = new Set(['id', 'and', 'or', 'not']);

export function fieldNameOf(name: string): string {
  return RESERVED.has(name) ? `row${capitalised(name)}` : name;
}
