import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Coordination } from './database/coordination';
import { type AuthenticatedRequest, Operation } from './http';

const GATHER_MS = 250;
const HEARTBEAT_MS = 5000;
// The browser then connects again, which checks its login anew.
const LONGEST_STREAM_MS = 10 * 60_000;
const ABOUT_ACCESS = ['users', 'api_tokens'];

@Controller('api/v1/changes')
export class ChangesController {
  constructor(private readonly coordination: Coordination) {}

  /** Each event is a JSON list of the tables that changed (`*` for any); an empty one is a heartbeat. */
  @Get()
  @Operation({ summary: 'Follow which kinds of data change', access: 'viewer', produces: 'text/event-stream' })
  follow(@Req() request: AuthenticatedRequest, @Res() response: Response): void {
    const changed = new Set<string>();
    let gathering: NodeJS.Timeout | undefined;
    const flush = (): void => {
      gathering = undefined;
      if (response.writableEnded || response.writableNeedDrain) return;
      response.write(`data: ${JSON.stringify([...changed])}\n\n`);
      changed.clear();
    };
    const endIfRevoked = async (): Promise<void> => {
      if (!(await request.isStillValid?.().catch(() => false))) response.end();
    };

    response.writeHead(200, { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' });
    response.write('retry: 1000\n');
    flush();
    const stopListening = this.coordination.onAny((subject) => {
      // Subjects with a colon are signals between servers, and not names of tables.
      if (subject.includes(':')) return;
      if (ABOUT_ACCESS.includes(subject)) void endIfRevoked();
      changed.add(subject);
      gathering ??= setTimeout(flush, GATHER_MS);
    });
    const heartbeat = setInterval(() => this.coordination.isConnected && flush(), HEARTBEAT_MS);
    const expiry = setTimeout(() => response.end(), LONGEST_STREAM_MS);
    response.on('close', () => {
      stopListening();
      for (const timer of [gathering, heartbeat, expiry]) clearTimeout(timer);
    });
  }
}
