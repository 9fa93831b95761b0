import { z } from 'zod';
import { ipAddress } from '../links/line.schema';

const time = z.iso.datetime();
const switchCallBlock = z.boolean().default(false).describe("Dials even though the call switches the site's CD block.");

export const newSessionSchema = z.strictObject({ switchCallBlock });
export type NewSession = z.output<typeof newSessionSchema>;

export const newBridgeSchema = z
  .strictObject({
    host: ipAddress.default('127.0.0.1').describe('The address to listen on. Whoever can reach it has the device.'),
    port: z.int().min(0).max(65535).default(0).describe('0 takes a free one.'),
    minutes: z.int().min(1).max(240).default(30),
    switchCallBlock,
  })
  .meta({ id: 'NewBridge' });
export type NewBridge = z.output<typeof newBridgeSchema>;

export const bridgeSchema = z
  .object({
    server: z.string().describe('The server on which the port is open.'),
    host: z.string(),
    port: z.int(),
    openedBy: z.string(),
    endsAt: time,
    client: z.string().nullable(),
    bytesToSite: z.int(),
    bytesFromSite: z.int(),
  })
  .meta({ id: 'Bridge' });
export type BridgeView = z.output<typeof bridgeSchema>;

export const lineSessionSchema = z
  .object({
    state: z.enum(['closed', 'opening', 'open', 'bridged']),
    since: time.nullable(),
    endsAt: time.nullable().describe('When a call reaches its limit.'),
    counters: z
      .record(z.string(), z.int())
      .describe('Frames, time-outs, retries and damage since the line was opened.'),
    bridge: bridgeSchema.nullable(),
  })
  .meta({ id: 'LinkSession' });
export type LineSessionView = z.output<typeof lineSessionSchema>;

export const frameQuerySchema = z.object({
  after: z.coerce.number().int().min(0).default(0).describe('The number of the last frame that you have.'),
});

export const framesSchema = z
  .object({
    items: z.array(
      z.object({ number: z.int(), at: time, kind: z.enum(['sent', 'received', 'noise', 'corrupt']), hex: z.string() }),
    ),
  })
  .meta({ id: 'LinkFrames' });
export type FramesView = z.output<typeof framesSchema>;

export interface TaskView {
  state: 'running' | 'done' | 'stopped' | 'failed';
  problem: string | null;
  result: unknown;
}

export function taskSchemaOf(result: z.ZodType): z.ZodType<TaskView> {
  return z.object({
    state: z.enum(['running', 'done', 'stopped', 'failed']),
    problem: z.string().nullable(),
    result: result.nullable().describe('What it has found so far.'),
  });
}
