/** Decodes the `=XX` escapes of quoted-printable (RFC 2045 §6.7). Each character of the result stands for one byte. */
export function decodeQuotedPrintable(text: string): string {
  return text.replace(/=([\dA-F]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}
