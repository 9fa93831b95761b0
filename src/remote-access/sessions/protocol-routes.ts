import { Controller, Delete, Get, Headers, Inject, Injectable, Post, type Type } from '@nestjs/common';
import { type CommandDetail, commandDetailSchema, idempotencySchema } from '../../commands/commands.schema';
import { CommandsService } from '../../commands/commands.service';
import { Conflict } from '../../platform/errors';
import { type Actor, CurrentActor, Id, Operation, type OperationSpec, ValidBody } from '../../platform/http';
import type { z } from 'zod';
import type { DeviceOperation, LinkProtocol } from '../link-protocol';
import { LinkPlans } from '../links/link-plans';
import { DeviceOperations } from './device-operations';
import { taskSchemaOf } from './sessions.schema';

interface Request {
  siteId: number;
  actor: Actor;
  input: unknown;
  idempotencyKey?: string;
}

interface Route {
  method: typeof Get;
  name: string;
  /** Names the route in the API description. */
  handler: string;
  spec: OperationSpec;
  body?: z.ZodType;
  handle(services: ProtocolRoutes, request: Request): Promise<unknown>;
}

/** The services behind the routes that `controllerOf` makes. */
@Injectable()
export class ProtocolRoutes {
  constructor(
    readonly operations: DeviceOperations,
    private readonly plans: LinkPlans,
    private readonly commands: CommandsService,
  ) {}

  async checkFamily(siteId: number, wanted: LinkProtocol): Promise<void> {
    const { site, whyMute } = await this.plans.get(siteId);
    if (site.kind !== wanted.kind) throw new Conflict(`${site.name} is of the kind ${site.kind}, not ${wanted.kind}.`);
    if (whyMute) throw new Conflict(whyMute);
  }

  async command({ siteId, actor, idempotencyKey }: Request, steps: string[]): Promise<CommandDetail> {
    const { id } = await this.commands.request(actor, { siteId, action: { steps } }, idempotencyKey);
    return this.commands.detail(id);
  }
}

function routesOfOperation(name: string, { summary, effect, input: body, output }: DeviceOperation): Route[] {
  const post = { method: Post, name, handler: name, body };
  const asked = ({ actor, input }: Request): { name: string; input: unknown; requestedBy: string } => ({
    name,
    input,
    requestedBy: actor.name,
  });
  if (effect !== 'task') {
    const guard =
      effect === 'read'
        ? ({ access: 'operator', effect: 'none' } as const)
        : ({ access: 'administrator', effect: 'outside' } as const);
    const spec = { summary, ...guard, returns: output, status: 200 };
    return [{ ...post, spec, handle: ({ operations }, request) => operations.run(request.siteId, asked(request)) }];
  }
  const spec = { access: 'operator', effect: 'outside', returns: taskSchemaOf(output) } as const;
  const follow = (method: typeof Get, verb: string, stop: boolean): Route => ({
    method,
    name,
    handler: `${verb.toLowerCase()}-${name}`,
    spec: { ...spec, summary: `${verb} the ${name} on a site's line` },
    handle: ({ operations }, { siteId }) => operations.showTask(siteId, { stop }),
  });
  return [
    {
      ...post,
      spec: { ...spec, summary, status: 202 },
      handle: ({ operations }, request) => operations.startTask(request.siteId, asked(request)),
    },
    follow(Get, 'Show', false),
    follow(Delete, 'Stop', true),
  ];
}

function routesOf({ operations, commandForms }: LinkProtocol): Route[] {
  const forms = Object.entries(commandForms).map(([name, form]): Route => ({
    method: Post,
    name,
    handler: name,
    body: form.input,
    spec: { summary: form.summary, access: 'administrator', returns: commandDetailSchema, headers: idempotencySchema },
    handle: (routes, request) => routes.command(request, form.steps(request.input)),
  }));
  return [...Object.entries(operations).flatMap(([name, operation]) => routesOfOperation(name, operation)), ...forms];
}

/** A controller with a route for each of a family's operations, so that the API and the command line cannot differ. */
export function controllerOf(protocol: LinkProtocol): Type {
  @Controller(`api/v1/sites/:id/${protocol.kind}`)
  class FamilyController {
    constructor(@Inject(ProtocolRoutes) readonly routes: ProtocolRoutes) {}
  }
  const { prototype } = FamilyController;
  for (const route of routesOf(protocol)) {
    const key = route.handler.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    async function value(
      this: FamilyController,
      siteId: number,
      actor: Actor,
      idempotencyKey: string | undefined,
      input: unknown,
    ): Promise<unknown> {
      await this.routes.checkFamily(siteId, protocol);
      return route.handle(this.routes, { siteId, actor, input, idempotencyKey });
    }
    Object.defineProperty(prototype, key, { value });
    [Id(), CurrentActor(), Headers('idempotency-key'), ...(route.body ? [ValidBody(route.body)] : [])].forEach(
      (decorate, index) => decorate(prototype, key, index),
    );
    for (const decorate of [route.method(route.name), Operation(route.spec)]) decorate(prototype, key, { value });
  }
  return Object.defineProperty(FamilyController, 'name', {
    value: `${protocol.kind.replace(/^./, (first) => first.toUpperCase())}Controller`,
  });
}
