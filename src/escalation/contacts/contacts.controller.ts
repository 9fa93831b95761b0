import { Controller, Delete, Get, Patch, Post } from '@nestjs/common';
import { Id, Operation, type Page, pageOf, ValidBody, ValidQuery } from '../../platform/http';
import { NoticeSender } from '../notices/notice-sender';
import type { Contact } from './contact.entity';
import {
  type ContactChanges,
  contactChangesSchema,
  type ContactQuery,
  contactQuerySchema,
  contactSchema,
  type NewContact,
  newContactSchema,
  type TestNotice,
  type TestNoticeRequest,
  testNoticeRequestSchema,
  testNoticeSchema,
} from './contacts.schema';
import { ContactsService } from './contacts.service';

@Controller('api/v1/contacts')
export class ContactsController {
  constructor(
    private readonly contacts: ContactsService,
    private readonly sender: NoticeSender,
  ) {}

  @Get()
  @Operation({ summary: 'List contacts', access: 'viewer', returns: pageOf(contactSchema) })
  list(@ValidQuery(contactQuerySchema) query: ContactQuery): Promise<Page<Contact>> {
    return this.contacts.list(query);
  }

  @Get(':id')
  @Operation({ summary: 'Show a contact', access: 'viewer', returns: contactSchema })
  get(@Id() id: number): Promise<Contact> {
    return this.contacts.get(id);
  }

  @Post()
  @Operation({ summary: 'Add a contact', access: 'administrator', returns: contactSchema })
  create(@ValidBody(newContactSchema) contact: NewContact): Promise<Contact> {
    return this.contacts.create(contact);
  }

  @Patch(':id')
  @Operation({ summary: 'Change a contact', access: 'administrator', returns: contactSchema })
  update(@Id() id: number, @ValidBody(contactChangesSchema) changes: ContactChanges): Promise<Contact> {
    return this.contacts.update(id, changes);
  }

  @Delete(':id')
  @Operation({ summary: 'Remove a contact', access: 'administrator' })
  remove(@Id() id: number): Promise<void> {
    return this.contacts.remove(id);
  }

  @Post(':id/test-notices')
  @Operation({ summary: 'Send a test notice', access: 'operator', returns: testNoticeSchema })
  test(@Id() id: number, @ValidBody(testNoticeRequestSchema) { channel }: TestNoticeRequest): Promise<TestNotice> {
    return this.sender.sendTest(id, channel);
  }

  @Get(':id/test-notices/:noticeId')
  @Operation({ summary: 'Show how a test notice went', access: 'operator', returns: testNoticeSchema })
  testResult(@Id() id: number, @Id('noticeId') noticeId: number): Promise<TestNotice> {
    return this.sender.testResult(id, noticeId);
  }
}
