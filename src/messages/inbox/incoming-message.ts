import type { Profile } from '../../profiles/profiles.service';
import type { Site } from '../../sites/site.entity';
import type { Message } from '../message.entity';
import type { StoredPdu } from './pdu.entity';

/** The `meaning` of a stored message that the pipeline has not read yet. */
export const UNREAD = 'unread';
export const UNRECOGNISED = 'unrecognised';
export const UNKNOWN_SENDER = 'unknown-sender';

/** A whole message as it arrived, before anything is read into it. */
export interface Arrival {
  from: string;
  text: string;
  /** In UTF-8, where `text` could not hold it because of a NUL. */
  exactText?: Buffer | null;
  channel: Message['channel'];
  modemId: number | null;
  data?: Buffer | null;
  /** When it was sent, as far as that is known. */
  at: Date;
  /** The service centre's time stamp, even if it lies in the future. */
  stamp?: Date;
  receivedAt: Date;
  /** Parts are missing, or it could not be decoded. Nothing is read into such a message. */
  incomplete: boolean;
  problem: string | null;
  /** The stored PDUs that it is made of. */
  pdus?: StoredPdu[];
  /** For a message that has its row already. Its site is looked up again only if it had none. */
  stored?: Pick<Message, 'id' | 'siteId' | 'body'>;
  /** It was read before, when its number was not yet a site's. Only its content is read now. */
  isAdopted?: boolean;
}

/** A message with what it was read as. */
export interface ReadMessage extends Arrival {
  site?: Site;
  profile?: Profile;
  /** The text without an e-mail address that stood in front of it, if there was one. */
  body: string | null;
  meaning: string;
}

export interface IncomingMessage extends ReadMessage {
  id: number;
}

export type SiteMessage = IncomingMessage & { site: Site };

/** Recognises the answers to something that Sitewire has sent, and acts on them. */
export interface AnswerReader {
  /** For a reader that needs the database to tell: picks the possible answers of a batch in one query. */
  candidatesAmong?(messages: IncomingMessage[]): Promise<IncomingMessage[]>;
  /** Gives the message's meaning if it was an answer. The row of its site is locked. */
  read(message: IncomingMessage): Promise<string | undefined>;
}
