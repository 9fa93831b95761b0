import { Controller, Delete, Get, Post } from '@nestjs/common';
import { type Actor, CurrentActor, Id, Operation, ValidBody, ValidQuery } from '../../platform/http';
import { Bridges } from '../bridge/bridges';
import { LinksService } from '../links/links.service';
import { siteLinkSchema, type SiteLinkView } from '../links/links.schema';
import { LineSessions } from './line-sessions';
import {
  bridgeSchema,
  type BridgeView,
  frameQuerySchema,
  framesSchema,
  type FramesView,
  type NewBridge,
  newBridgeSchema,
  type NewSession,
  newSessionSchema,
  lineSessionSchema,
  type LineSessionView,
} from './sessions.schema';

const ON_THE_LINE = { access: 'operator', effect: 'outside' } as const;
const BRIDGE = { access: 'administrator', effect: 'outside' } as const;

@Controller('api/v1/sites/:id/link')
export class SessionsController {
  constructor(
    private readonly sessions: LineSessions,
    private readonly bridges: Bridges,
    private readonly links: LinksService,
  ) {}

  @Post('poll')
  @Operation({ summary: 'Poll a site now', ...ON_THE_LINE, returns: siteLinkSchema, status: 200 })
  async poll(@CurrentActor() { name }: Actor, @Id() id: number): Promise<SiteLinkView> {
    await this.sessions.poll(id, { requestedBy: name });
    return this.links.view(id);
  }

  @Get('session')
  @Operation({ summary: "Show the state of a site's line", access: 'viewer', returns: lineSessionSchema })
  show(@Id() id: number): Promise<LineSessionView> {
    return this.sessions.show(id, null);
  }

  @Post('session')
  @Operation({ summary: 'Connect to a site', ...ON_THE_LINE, returns: lineSessionSchema, status: 200 })
  open(
    @CurrentActor() { name }: Actor,
    @Id() id: number,
    @ValidBody(newSessionSchema) body: NewSession,
  ): Promise<LineSessionView> {
    return this.sessions.open(id, { ...body, requestedBy: name });
  }

  @Delete('session')
  @Operation({ summary: 'Hang up on a site', ...ON_THE_LINE })
  hangUp(@CurrentActor() { name }: Actor, @Id() id: number): Promise<void> {
    return this.sessions.hangUp(id, { requestedBy: name });
  }

  @Get('frames')
  @Operation({ summary: "Show the latest frames on a site's line", access: 'operator', returns: framesSchema })
  frames(@Id() id: number, @ValidQuery(frameQuerySchema) { after }: { after: number }): Promise<FramesView> {
    return this.sessions.frames(id, after);
  }

  @Post('bridge')
  @Operation({ summary: 'Open a bridge to a site', ...BRIDGE, returns: bridgeSchema })
  openBridge(
    @CurrentActor() { name }: Actor,
    @Id() id: number,
    @ValidBody(newBridgeSchema) body: NewBridge,
  ): Promise<BridgeView> {
    return this.bridges.open(id, { ...body, requestedBy: name });
  }

  @Delete('bridge')
  @Operation({ summary: 'Close the bridge to a site', ...BRIDGE })
  closeBridge(@CurrentActor() { name }: Actor, @Id() id: number): Promise<void> {
    return this.bridges.close(id, name);
  }
}
