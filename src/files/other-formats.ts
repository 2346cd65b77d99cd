import { RequestError } from '../errors.js';

const UNPACK = 'unpack it first';
const CONVERT = 'convert it to JSON or JSON Lines first';

/** Matched against the first bytes, in hexadecimal. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^504b0[357]0[468]/, 'a ZIP archive or an Excel workbook (xlsx): unpack or convert it first'],
  [/^d0cf11e0/, `an Excel workbook (xls): ${CONVERT}`],
  [/^28b52ffd/, `compressed with zstd: ${UNPACK}`],
  [/^425a683/, `compressed with bzip2: ${UNPACK}`],
  [/^fd377a585a/, `compressed with xz: ${UNPACK}`],
  [/^1f8b/, `compressed with gzip twice: ${UNPACK}`],
  [/^.{514}7573746172(00|202000)/, `a tar archive: ${UNPACK}`],
  [/^50415231/, `Parquet: ${CONVERT}`],
  [/^53514c69746520666f726d6174/, `an SQLite database: ${CONVERT}`],
  [/^255044462d/, `a PDF document: ${CONVERT}`],
  [
    /^(fffe0000|0000feff|([02-7][1-9a-f]|[23]0)000000....0000|000000([02-7][1-9a-f]|[23]0)0000)/,
    'UTF-32 text: convert it with iconv -f UTF-32 -t UTF-8',
  ],
];

/** Matched against one line. None matches the first line of JSON, but for scalars with tabs between them. */
const LINES: readonly (readonly [RegExp, string])[] = [
  [/^```/, 'Markdown: remove the ``` lines around the JSON'],
  [/^</, `XML or HTML: ${CONVERT}`],
  [
    /^(\/[/*]|(var|let|const|export) .*[[{]|module\.exports)/,
    `JavaScript, or JSON with comments: ${CONVERT}`,
  ],
  [/^(---|%YAML|- |[\w.-]+:( |$))/, `YAML: ${CONVERT}`],
  [/^(("[^"\\]*")+|[^"{[\t]+)\t/, `TSV: ${CONVERT}`],
  [/^(("[^"\\]*")+|[^"{[#]*)[,;|]/, `CSV: ${CONVERT}`],
];

const JSON_START = /^(["{[]|(true|false|null|-?[0-9][-+.0-9eE]*)([\s"{[]|$))/;
const CONTROL_CHARACTER = /[^\P{Cc}\t\n\r]/u;

/** Throws if the start of a file, given as bytes and as text, shows that it is something other than JSON. */
export function refuseOtherFormats(head: Uint8Array, text: string): void {
  const hex = Array.from(head, (byte) => byte.toString(16).padStart(2, '0')).join('');
  const format = SIGNATURES.find(([pattern]) => pattern.test(hex))?.[1] ?? textFormat(text.trim());
  if (format) throw new RequestError('BAD_USER_INPUT', `The file is not JSON. It seems to be ${format}.`);
}

function textFormat(text: string): string | undefined {
  const startsAsJson = JSON_START.test(text);
  if (!startsAsJson && CONTROL_CHARACTER.test(text)) return `binary data: ${CONVERT}`;

  // A title or a comment may stand above the line that tells.
  for (const line of text.split(/[\r\n]+/, startsAsJson ? 1 : 5)) {
    if (/^[[{]/.test(line)) break;
    const format = LINES.find(([pattern]) => pattern.test(line.trim()))?.[1];
    if (format) return format;
  }
  return undefined;
}
