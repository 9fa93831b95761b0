import { Controller, Get, Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Operation } from './http';

const warningSchema = z.object({ code: z.string(), message: z.string() }).meta({ id: 'Warning' });
type Warning = z.output<typeof warningSchema>;

/** Gaps in the set-up because of which a site is not watched or nobody is told. The console shows them on every page. */
@Injectable()
export class Warnings {
  private readonly checks = new Map<string, () => Promise<string | undefined>>();

  /** The check gives a sentence for as long as the gap is there. */
  register(code: string, check: () => Promise<string | undefined>): void {
    this.checks.set(code, check);
  }

  async current(): Promise<Warning[]> {
    const warnings: Warning[] = [];
    for (const [code, check] of this.checks) {
      const message = await check();
      if (message) warnings.push({ code, message });
    }
    return warnings;
  }
}

@Controller('api/v1/warnings')
export class WarningsController {
  constructor(private readonly warnings: Warnings) {}

  @Get()
  @Operation({
    summary: 'List gaps in the set-up',
    access: 'viewer',
    returns: z.object({ items: z.array(warningSchema) }),
  })
  async list(): Promise<{ items: Warning[] }> {
    return { items: await this.warnings.current() };
  }
}
