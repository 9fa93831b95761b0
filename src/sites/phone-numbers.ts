import { Injectable } from '@nestjs/common';
import { normaliseNumber, numberCandidates, toE164 } from '../../libs/gsm';
import { Invalid } from '../platform/errors';
import { Installation } from '../platform/settings/installation';

const SHORT_CODE = /^[1-9]\d{2,5}$/;

/** Reads phone numbers in the installation's country. */
@Injectable()
export class PhoneNumbers {
  constructor(private readonly installation: Installation) {}

  /** What a person typed, in the form that is stored: E.164 or a short code. */
  async parse(typed: string, field: string): Promise<string> {
    const country = await this.countryFor(typed);
    const number = normaliseNumber(typed, country);
    if (toE164(typed, country) !== null || SHORT_CODE.test(number) || /^\+[1-9]\d{4,14}$/.test(number)) return number;
    throw Invalid.field(
      field,
      country === null && /^\d+$/.test(number)
        ? 'needs its country code, as in +49151…, since no country is set for this installation'
        : 'must be a phone number such as +4915112345678',
    );
  }

  /** The stored forms that a number given by the network can stand for, the likeliest first. */
  async candidates(given: string): Promise<string[]> {
    return numberCandidates(given, await this.countryFor(given));
  }

  /** Like `candidates`, with one query at most. */
  async candidatesOfEach(given: string[]): Promise<Map<string, string[]>> {
    const country = await this.countryFor(given.find((number) => !number.startsWith('+')) ?? '+');
    return new Map(
      [...new Set(given)].map((one) => [one, numberCandidates(one, one.startsWith('+') ? null : country)]),
    );
  }

  private async countryFor(number: string): Promise<string | null> {
    return number.startsWith('+') ? null : (await this.installation.get()).country;
  }
}
