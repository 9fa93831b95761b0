import { z } from 'zod';
import { version } from '../../../package.json';
import type { OperationSpec } from './operation';
import { portablePattern } from './portable-pattern';
import { problemSchema } from './problem.filter';
import type { Route } from './routes';

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** The OpenAPI 3.1 description, made from the same schemas that check requests and filter replies. */
export function describeApi(routes: Route[]): object {
  const components = new Components();
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    if (!route.operation) continue;
    const methods = (paths[route.path.replace(/:(\w+)/g, '{$1}')] ??= {});
    methods[route.method.toLowerCase()] = describeOperation(route, route.operation, components);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Sitewire', version },
    paths,
    security: [{ token: [] }, { session: [] }],
    components: {
      schemas: components.schemas,
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer' },
        session: { type: 'apiKey', in: 'cookie', name: 'sitewire_session' },
      },
    },
  };
}

function describeOperation(route: Route, operation: OperationSpec, components: Components): object {
  const { summary, access, returns, produces } = operation;
  const status = operation.status ?? (!returns && !produces ? 204 : route.method === 'POST' ? 201 : 200);
  const content = produces
    ? { [produces]: { schema: { type: 'string' } } }
    : returns && { 'application/json': { schema: components.convert(returns, 'output') } };
  return {
    operationId: `${route.controller}_${route.handler}`,
    tags: [route.controller],
    summary,
    description: access === 'public' ? 'Needs no login.' : `Needs at least the role ${access}.`,
    security: access === 'public' ? [] : undefined,
    parameters: [
      ...describePath(route),
      ...describeFields('query', route.query, components),
      ...describeFields('header', operation.headers, components),
    ],
    requestBody: route.body && {
      required: true,
      content: { 'application/json': { schema: components.convert(route.body, 'input') } },
    },
    responses: {
      [status]: { description: 'Done', content },
      default: {
        description: 'Refused or failed',
        content: { 'application/problem+json': { schema: components.convert(problemSchema, 'output') } },
      },
    },
  };
}

function describePath({ path, ids = [] }: Route): object[] {
  return [...path.matchAll(/:(\w+)/g)].map(([, name = '']) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: ids.includes(name) ? 'integer' : 'string' },
  }));
}

function describeFields(place: 'query' | 'header', fields: z.ZodType | undefined, components: Components): object[] {
  const { properties = {}, required = [] } = fields ? components.convert(fields, 'input') : {};
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: place,
    required: required.includes(name),
    schema,
  }));
}

/** Collects the schemas that were given a name by `.meta({ id })`. What is sent in gets the suffix `Input`. */
class Components {
  readonly schemas: Record<string, unknown> = {};

  convert(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
    const suffix = io === 'input' ? 'Input' : '';
    // Wrapped, so that a named schema at the top becomes a reference like any other.
    const wrapped = z.toJSONSchema(z.object({ schema }), {
      io,
      unrepresentable: 'any',
      override: ({ zodSchema, jsonSchema }) => {
        if (zodSchema._zod.def.type === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' });
        makePatternsPortable(jsonSchema, zodSchema);
      },
    });
    const relinked = JSON.stringify(wrapped).replace(/"#\/\$defs\/([^"]+)"/g, `"#/components/schemas/$1${suffix}"`);
    const { properties, $defs = {} } = JSON.parse(relinked) as JsonSchema;
    for (const [name, definition] of Object.entries($defs)) this.schemas[name + suffix] = definition;
    return properties?.schema as JsonSchema;
  }
}

function makePatternsPortable(schema: JsonSchema, origin: z.core.$ZodType): void {
  // JSON Schema has no flags, and without its `i`, `m` or `s` a pattern would refuse valid values.
  const needingFlags = (origin._zod.def.checks ?? []).flatMap(({ _zod: { def } }) =>
    'pattern' in def && def.pattern instanceof RegExp && /[ims]/.test(def.pattern.flags) ? def.pattern.source : [],
  );
  // Several patterns of one string are listed under `allOf`.
  for (const part of [schema, ...(schema.allOf ?? [])]) {
    if (part.pattern === undefined) continue;
    part.pattern = needingFlags.includes(part.pattern) ? undefined : portablePattern(part.pattern);
  }
  schema.patternProperties &&= Object.fromEntries(
    Object.entries(schema.patternProperties).flatMap(([source, value]) => {
      const pattern = portablePattern(source);
      return pattern === undefined ? [] : [[pattern, value]];
    }),
  );
}
