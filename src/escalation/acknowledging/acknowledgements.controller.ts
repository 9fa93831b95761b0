import { Controller, Ip, Post } from '@nestjs/common';
import { Operation, ValidBody } from '../../platform/http';
import { Throttled } from '../../users/throttling';
import {
  type LinkAnswer,
  linkAnswerSchema,
  linkQuestionSchema,
  linkSchema,
  type LinkView,
} from './acknowledgements.schema';
import { LinkAnswers } from './link-answers';

const byLink = { access: 'public', returns: linkSchema, status: 200 } as const;

/** Both routes are POSTs, so the token stays out of logs, and a scanner that opens the link acknowledges nothing. */
@Controller('api/v1/acknowledgements')
export class AcknowledgementsController {
  constructor(private readonly links: LinkAnswers) {}

  @Post('preview')
  @Throttled()
  @Operation({ summary: 'Show the alarms that a link stands for', ...byLink, effect: 'none' })
  preview(@ValidBody(linkQuestionSchema) { token }: { token: string }): Promise<LinkView> {
    return this.links.preview(token);
  }

  @Post()
  @Throttled()
  @Operation({ summary: 'Acknowledge by link', ...byLink })
  acknowledge(@ValidBody(linkAnswerSchema) answer: LinkAnswer, @Ip() address: string): Promise<LinkView> {
    return this.links.acknowledge(answer, address);
  }
}
