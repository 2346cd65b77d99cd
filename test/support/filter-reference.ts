const INTRODUCTION = `# Filter reference

This page is generated from the operator tables in \`src/query/\`. To regenerate it and \`schema/schema.graphql\`, run
\`npx vitest run test/printed-schema.test.ts --update\`. [Filters](filters.md) explains paths and the rules that all
operators follow.
`;

/** The Markdown reference of an input type and of every type that it leads to. */
export function filterReference(root) {
  const types = new Map([[root.name, root]]);

  const link = (type) => {
    if (typeof type === 'string') return type;
    if (type.form === 'list') return `list of ${link(type.of)}`;
    if (!types.has(type.name)) types.set(type.name, type);
    return `[${type.name}](#${type.name.toLowerCase()})`;
  };
  const note = ({ required, defaultValue }) => {
    if (defaultValue !== undefined) return `, default ${defaultValue}`;
    return required ? ', required' : '';
  };
  const rowsOf = (type) =>
    type.form === 'enum'
      ? [
          ['Value', 'Meaning'],
          ...Object.entries(type.values).map(([name, value]) => [`\`${name}\``, value.description]),
        ]
      : [
          ['Field', 'Takes', 'Meaning'],
          ...Object.entries(type.fields()).map(([name, field]) => [
            `\`${name}\``,
            link(field.type) + note(field),
            field.description,
          ]),
        ];

  let page = INTRODUCTION;
  for (const type of types.values())
    page += `\n## ${type.name}\n\n${type.description}\n\n${table(rowsOf(type))}`;
  return page;
}

/** Padded as the formatter pads it, so that formatting leaves the page current. */
function table(rows) {
  const [head, ...body] = rows.map((cells) => cells.map((cell) => cell.replaceAll('|', '\\|')));
  const widths = head.map((_, column) => Math.max(...[head, ...body].map((cells) => cells[column].length)));
  return [head, widths.map((width) => '-'.repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |\n`)
    .join('');
}
