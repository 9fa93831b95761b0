import { Controller, Get, Patch } from '@nestjs/common';
import { Id, Operation, ValidBody } from '../../../platform/http';
import { type WatchChanges, watchChangesSchema, watchSchema, type WatchView } from './watches.schema';
import { WatchesService } from './watches.service';

@Controller('api/v1/sites')
export class WatchesController {
  constructor(private readonly watches: WatchesService) {}

  @Get(':id/silence-watch')
  @Operation({ summary: "Show what would notice a site's silence", access: 'viewer', returns: watchSchema })
  get(@Id() id: number): Promise<WatchView> {
    return this.watches.get(id);
  }

  @Patch(':id/silence-watch')
  @Operation({
    summary: 'Switch watching a site by its rhythm on or off',
    access: 'administrator',
    returns: watchSchema,
  })
  change(@Id() id: number, @ValidBody(watchChangesSchema) changes: WatchChanges): Promise<WatchView> {
    return this.watches.change(id, changes);
  }
}
