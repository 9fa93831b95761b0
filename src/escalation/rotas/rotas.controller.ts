import { Controller, Delete, Get, Patch, Post } from '@nestjs/common';
import {
  Id,
  Operation,
  type Page,
  pageOf,
  type PageQuery,
  pageQuerySchema,
  ValidBody,
  ValidQuery,
} from '../../platform/http';
import type { Rota, RotaOverride } from './rota.entity';
import {
  calendarQuerySchema,
  calendarSchema,
  type NewOverride,
  newOverrideSchema,
  type NewRota,
  newRotaSchema,
  type OnCall,
  onCallListSchema,
  overrideSchema,
  type Period,
  type RotaChanges,
  rotaChangesSchema,
  rotaSchema,
  type RotaWarning,
  rotaWarningsSchema,
  type Span,
} from './rotas.schema';
import { RotasService } from './rotas.service';

@Controller('api/v1')
export class RotasController {
  constructor(private readonly rotas: RotasService) {}

  @Get('on-call')
  @Operation({ summary: 'Show who is on call now', access: 'viewer', returns: onCallListSchema })
  async onCall(): Promise<{ items: OnCall[] }> {
    return { items: await this.rotas.onCall() };
  }

  @Get('rotas')
  @Operation({ summary: 'List rotas', access: 'viewer', returns: pageOf(rotaSchema) })
  list(@ValidQuery(pageQuerySchema) page: PageQuery): Promise<Page<Rota>> {
    return this.rotas.list(page);
  }

  @Get('rotas/:id')
  @Operation({ summary: 'Show a rota', access: 'viewer', returns: rotaSchema })
  get(@Id() id: number): Promise<Rota> {
    return this.rotas.get(id);
  }

  @Post('rotas')
  @Operation({ summary: 'Add a rota', access: 'administrator', returns: rotaSchema })
  create(@ValidBody(newRotaSchema) rota: NewRota): Promise<Rota> {
    return this.rotas.create(rota);
  }

  @Patch('rotas/:id')
  @Operation({ summary: 'Change a rota', access: 'administrator', returns: rotaSchema })
  update(@Id() id: number, @ValidBody(rotaChangesSchema) changes: RotaChanges): Promise<Rota> {
    return this.rotas.update(id, changes);
  }

  @Delete('rotas/:id')
  @Operation({ summary: 'Remove a rota', access: 'administrator' })
  remove(@Id() id: number): Promise<void> {
    return this.rotas.remove(id);
  }

  @Get('rotas/:id/calendar')
  @Operation({ summary: 'Show who is on call when', access: 'viewer', returns: calendarSchema })
  async calendar(@Id() id: number, @ValidQuery(calendarQuerySchema) span: Span): Promise<{ items: Period[] }> {
    return { items: await this.rotas.calendar(id, span) };
  }

  @Get('rotas/:id/warnings')
  @Operation({ summary: 'Show who never gets a turn on a rota', access: 'viewer', returns: rotaWarningsSchema })
  async warnings(@Id() id: number): Promise<{ items: RotaWarning[] }> {
    return { items: await this.rotas.warnings(id) };
  }

  @Get('rotas/:id/overrides')
  @Operation({ summary: 'List present and planned overrides', access: 'viewer', returns: pageOf(overrideSchema) })
  overrides(@Id() id: number, @ValidQuery(pageQuerySchema) page: PageQuery): Promise<Page<RotaOverride>> {
    return this.rotas.overrides(id, page);
  }

  @Post('rotas/:id/overrides')
  @Operation({ summary: 'Let a contact stand in on a rota', access: 'operator', returns: overrideSchema })
  addOverride(@Id() id: number, @ValidBody(newOverrideSchema) override: NewOverride): Promise<RotaOverride> {
    return this.rotas.addOverride(id, override);
  }

  @Delete('rotas/:id/overrides/:overrideId')
  @Operation({ summary: 'Remove an override', access: 'operator' })
  removeOverride(@Id() id: number, @Id('overrideId') overrideId: number): Promise<void> {
    return this.rotas.removeOverride(id, overrideId);
  }
}
