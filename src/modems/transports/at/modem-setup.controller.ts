import { Controller, Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { listSerialPorts } from '../../../../libs/link';
import { MODEM_PRESETS, type ModemIni, ModemIniError, parseModemIni } from '../../../../libs/modem';
import { Invalid } from '../../../platform/errors';
import { Operation, ValidBody } from '../../../platform/http';
import { fileContent } from '../../../platform/schemas';
import { ServerName } from '../../../platform/settings/server-name';

const presetsSchema = z.object({
  items: z
    .array(
      z.object({
        id: z.string(),
        name: z.string(),
        basis: z.string().describe('What the preset rests on.'),
        settings: z.object({
          kind: z.enum(['gsm', 'land-line']),
          baudRate: z.int(),
          initStrings: z.array(z.string()),
          quotePin: z.boolean(),
        }),
      }),
    )
    .readonly(),
});

const portsSchema = z.object({
  server: z.string(),
  items: z.array(
    z.object({ path: z.string(), stablePath: z.string().optional(), manufacturer: z.string().optional() }),
  ),
});

const iniFileSchema = z.strictObject({
  content: fileContent,
  codePage: z.string().max(40).optional().describe('Such as windows-1251. Guessed if left out.'),
});

const iniSchema = z.object({
  modems: z.array(z.object({ name: z.string(), initString: z.string() })),
  problems: z.array(z.object({ line: z.int(), message: z.string() })),
  encoding: z.string(),
});

/** What there is to choose from when an AT modem is added. */
@Controller('api/v1')
export class ModemSetupController {
  constructor(private readonly serverName: ServerName) {}

  @Get('modem-presets')
  @Operation({ summary: 'List the presets for known modems', access: 'viewer', returns: presetsSchema })
  presets(): z.output<typeof presetsSchema> {
    return { items: MODEM_PRESETS };
  }

  @Post('modem-presets/import')
  @Operation({
    summary: 'Read the init strings of a GSM.ini or Modem.ini',
    access: 'administrator',
    returns: iniSchema,
    status: 200,
    effect: 'none',
  })
  readIni(@ValidBody(iniFileSchema) { content, codePage }: z.output<typeof iniFileSchema>): ModemIni {
    try {
      return parseModemIni(content, { codePage });
    } catch (error) {
      throw error instanceof ModemIniError ? Invalid.field('content', error.message) : error;
    }
  }

  @Get('serial-ports')
  @Operation({
    summary: 'List the serial ports of the server that answers',
    access: 'administrator',
    returns: portsSchema,
  })
  async ports(): Promise<z.output<typeof portsSchema>> {
    return { server: this.serverName.value, items: await listSerialPorts() };
  }
}
