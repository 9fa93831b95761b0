import { Controller, Get, Headers, Post } from '@nestjs/common';
import { type Actor, CurrentActor, Id, Operation, type Page, pageOf, ValidBody, ValidQuery } from '../platform/http';
import {
  type CommandDetail,
  commandDetailSchema,
  type CommandQuery,
  commandQuerySchema,
  commandSchema,
  type CommandView,
  type CommandDecision,
  decisionSchema,
  idempotencySchema,
  type NewCommand,
  newCommandSchema,
  type NewRing,
  newRingSchema,
  type CommandPreview,
  previewSchema,
} from './commands.schema';
import { type CommandRequest, CommandsService } from './commands.service';

const ofSteps = ({ steps, ...rest }: NewCommand): CommandRequest => ({ ...rest, action: { steps } });
const ofRing = ({ seconds, ...rest }: NewRing): CommandRequest => ({ ...rest, action: { ring: { seconds } } });

const PREVIEW = { access: 'operator', returns: previewSchema, effect: 'none', status: 200 } as const;
const CHANGE = { access: 'operator', returns: commandDetailSchema } as const;

@Controller('api/v1/commands')
export class CommandsController {
  constructor(private readonly commands: CommandsService) {}

  @Get()
  @Operation({ summary: 'List commands', access: 'viewer', returns: pageOf(commandSchema) })
  list(@ValidQuery(commandQuerySchema) query: CommandQuery): Promise<Page<CommandView>> {
    return this.commands.list(query);
  }

  @Get(':id')
  @Operation({ summary: 'Show a command and its timeline', access: 'viewer', returns: commandDetailSchema })
  get(@Id() id: number): Promise<CommandDetail> {
    return this.commands.detail(id);
  }

  @Post()
  @Operation({ summary: 'Send a command', ...CHANGE, headers: idempotencySchema })
  send(
    @CurrentActor() actor: Actor,
    @ValidBody(newCommandSchema) body: NewCommand,
    @Headers('idempotency-key') key?: string,
  ): Promise<CommandDetail> {
    return this.request(actor, ofSteps(body), key);
  }

  @Post('preview')
  @Operation({ summary: 'Show what a command would send', ...PREVIEW })
  preview(@CurrentActor() actor: Actor, @ValidBody(newCommandSchema) body: NewCommand): Promise<CommandPreview> {
    return this.commands.preview(actor, ofSteps(body));
  }

  @Post('ring')
  @Operation({ summary: 'Switch a site by letting it ring', ...CHANGE, headers: idempotencySchema })
  ring(
    @CurrentActor() actor: Actor,
    @ValidBody(newRingSchema) body: NewRing,
    @Headers('idempotency-key') key?: string,
  ): Promise<CommandDetail> {
    return this.request(actor, ofRing(body), key);
  }

  @Post('ring/preview')
  @Operation({ summary: 'Show how a site would be rung', ...PREVIEW })
  previewRing(@CurrentActor() actor: Actor, @ValidBody(newRingSchema) body: NewRing): Promise<CommandPreview> {
    return this.commands.preview(actor, ofRing(body));
  }

  @Post(':id/cancel')
  @Operation({ summary: 'Cancel a command that has not left', ...CHANGE, status: 200 })
  async cancel(@CurrentActor() actor: Actor, @Id() id: number): Promise<CommandDetail> {
    await this.commands.cancel(actor, id);
    return this.commands.detail(id);
  }

  @Post(':id/decide')
  @Operation({ summary: 'Decide on a command whose outcome is open', ...CHANGE, status: 200 })
  async decide(
    @CurrentActor() actor: Actor,
    @Id() id: number,
    @ValidBody(decisionSchema) decision: CommandDecision,
  ): Promise<CommandDetail> {
    return this.commands.detail(await this.commands.decide(actor, id, decision));
  }

  private async request(actor: Actor, request: CommandRequest, key?: string): Promise<CommandDetail> {
    return this.commands.detail((await this.commands.request(actor, request, key)).id);
  }
}
