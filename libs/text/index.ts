export { decodeLabelled } from './decode-labelled';
export { decodeText, isKnownCodePage } from './decode-text';
export { decodeQuotedPrintable } from './quoted-printable';
