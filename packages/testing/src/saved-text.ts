/** A text as Windows and other editors save it, by the name of each form. */
export function savedForms(text: string): [name: string, bytes: Uint8Array][] {
  const crlf = text.replaceAll("\n", "\r\n");
  return [
    ["CRLF", Buffer.from(crlf)],
    ["UTF-8 with a BOM", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE", Buffer.from(`\ufeff${crlf}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["blank lines around it", Buffer.from(`\n\n${text}\n\n`)],
    ["no final newline", Buffer.from(text.trimEnd())],
  ];
}
