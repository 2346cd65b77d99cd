export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

export const HEAD_BYTES = 1024;
export const NOT_UTF8 =
  'the bytes there are not UTF-8. The file may be Windows-1252: convert it with iconv -f WINDOWS-1252 -t UTF-8';
export const NOT_UTF16 = 'the file starts as UTF-16, but the bytes there are not. Save it again as UTF-8';

/** JSON starts with an ASCII character, so without a BOM the zero beside it gives UTF-16 away. */
export function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}
