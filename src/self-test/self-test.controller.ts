import { Controller, Get, Patch, Post } from '@nestjs/common';
import { type Actor, CurrentActor, Operation, ValidBody } from '../platform/http';
import { type SelfTestChanges, selfTestChangesSchema, selfTestSchema, type SelfTestView } from './self-test.schema';
import { SelfTestService } from './self-test.service';

@Controller('api/v1/self-test')
export class SelfTestController {
  constructor(private readonly selfTest: SelfTestService) {}

  @Get()
  @Operation({ summary: 'Show the self-test and its results', access: 'viewer', returns: selfTestSchema })
  view(): Promise<SelfTestView> {
    return this.selfTest.view();
  }

  @Patch()
  @Operation({ summary: 'Change the self-test', access: 'administrator', returns: selfTestSchema })
  change(@ValidBody(selfTestChangesSchema) changes: SelfTestChanges): Promise<SelfTestView> {
    return this.selfTest.change(changes);
  }

  @Post('runs')
  @Operation({ summary: 'Run the self-test now', access: 'operator', returns: selfTestSchema, status: 202 })
  run(@CurrentActor() actor: Actor): Promise<SelfTestView> {
    return this.selfTest.runNow(actor);
  }
}
