import { type GatewayMail, parseMailBySms } from '../gsm';
import { toDisplay } from './display';

/** Reads an SMS that asks for an e-mail. Brackets after a blank are part of the display if all the rest fits on one. */
export function parseGatewayText(message: string): GatewayMail | null {
  return parseMailBySms(message, (text) => toDisplay(text) !== null);
}
