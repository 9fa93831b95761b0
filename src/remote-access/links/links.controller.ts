import { Controller, Delete, Get, Put } from '@nestjs/common';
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
import {
  type LinkQuery,
  linkQuerySchema,
  siteLinkSchema,
  type SiteLinkView,
  type NewLink,
  newLinkSchema,
  unaskedFrameSchema,
  type UnaskedFrameView,
} from './links.schema';
import { LinksService } from './links.service';

@Controller('api/v1')
export class LinksController {
  constructor(private readonly links: LinksService) {}

  @Get('links')
  @Operation({ summary: 'List links', access: 'viewer', returns: pageOf(siteLinkSchema) })
  list(@ValidQuery(linkQuerySchema) query: LinkQuery): Promise<Page<SiteLinkView>> {
    return this.links.list(query);
  }

  @Get('sites/:id/link')
  @Operation({ summary: "Show a site's link", access: 'viewer', returns: siteLinkSchema })
  get(@Id() id: number): Promise<SiteLinkView> {
    return this.links.view(id);
  }

  @Put('sites/:id/link')
  @Operation({ summary: "Set a site's link", access: 'administrator', returns: siteLinkSchema })
  async save(@Id() id: number, @ValidBody(newLinkSchema) link: NewLink): Promise<SiteLinkView> {
    await this.links.save(id, link);
    return this.links.view(id);
  }

  @Delete('sites/:id/link')
  @Operation({ summary: "Remove a site's link", access: 'administrator' })
  remove(@Id() id: number): Promise<void> {
    return this.links.remove(id);
  }

  @Get('sites/:id/link/unasked-frames')
  @Operation({ summary: 'List what a site sent unasked', access: 'viewer', returns: pageOf(unaskedFrameSchema) })
  unasked(@Id() id: number, @ValidQuery(pageQuerySchema) page: PageQuery): Promise<Page<UnaskedFrameView>> {
    return this.links.unaskedFrames(id, page);
  }
}
