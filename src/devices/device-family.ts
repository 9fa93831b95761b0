/**
 * All that the core knows about a kind of device without asking a service. It holds only data and pure functions,
 * because the API's schemas are built from it while the modules load.
 */
export interface DeviceFamily {
  /** The `kind` of its sites and profiles. */
  kind: string;
  /** The ways in which people write its name in a spreadsheet, in small letters and without blanks or punctuation. */
  spellings: RegExp;
  /** For a device whose messages are a copy of its character display. */
  display?: CharacterDisplay;
  /** For a device that wants a password in its commands by SMS. */
  password?: PasswordMasks;
}

export interface CharacterDisplay {
  rows: number;
  columns: number;
  /** The text as rows of the full width, or null if it does not fit. */
  toRows(text: string): string[] | null;
}

/** Each method gives the text with asterisks in place of passwords, and keeps its length. */
export interface PasswordMasks {
  /** A quick test of an incoming text. If it is false, no site's password is decrypted to look for it. */
  mayBeIn(text: string): boolean;
  /** For a text that may be a command. It hides `password` if that is given, and else whatever has its form. */
  inCommand(text: string, password?: string): string;
  /** For a text from a site, whose readings must stay readable. */
  fromSite(text: string, password: string | undefined): string;
  /** For a text from any other number. It takes the passwords of all sites. */
  fromStranger(text: string, passwords: ReadonlySet<string>): string;
  /** For a text that leaves Sitewire as a mail, and so is also cleared of passwords that Sitewire does not know. */
  inMail(text: string, isFromSite: boolean): string;
}
