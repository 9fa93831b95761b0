import { Controller, Get, Patch } from '@nestjs/common';
import { Id, Operation, ValidBody } from '../platform/http';
import { SitesService } from '../sites/sites.service';
import { CommandPlanner } from './command-planner';
import { type AvailableCommands, availableSchema } from './commands.schema';
import {
  type CommandSettings,
  commandSettingsSchema,
  CommandSettingsService,
  settingChangesSchema,
} from './command-settings';

@Controller('api/v1/sites/:id')
export class SiteCommandsController {
  constructor(
    private readonly sites: SitesService,
    private readonly planner: CommandPlanner,
    private readonly settings: CommandSettingsService,
  ) {}

  @Get('available-commands')
  @Operation({ summary: 'List the commands that a site takes', access: 'viewer', returns: availableSchema })
  async available(@Id() id: number): Promise<AvailableCommands> {
    return this.planner.available(await this.sites.get(id));
  }

  @Get('command-settings')
  @Operation({ summary: 'Show how a site takes commands', access: 'viewer', returns: commandSettingsSchema })
  async get(@Id() id: number): Promise<CommandSettings> {
    return this.settings.of((await this.sites.get(id)).id);
  }

  @Patch('command-settings')
  @Operation({ summary: 'Change how a site takes commands', access: 'administrator', returns: commandSettingsSchema })
  async change(
    @Id() id: number,
    @ValidBody(settingChangesSchema) changes: Partial<CommandSettings>,
  ): Promise<CommandSettings> {
    return this.settings.change((await this.sites.get(id, { lock: true })).id, changes);
  }
}
