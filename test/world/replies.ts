// Finds the type of a reply from the method and the path of a request, such as 'GET' and `/alarms/${id}/events`.
// `npm run api-types` generates the description of the API that this reads.
import type { components, paths } from '../../src/console/api/schema';

export type Schemas = components['schemas'];

/** It is `unknown` for a path that the API does not have, or that the compiler only knows as `string`. */
export type Reply<M extends string, Path extends string> = BodyOf<
  OperationOf<Lowercase<M>, RouteOf<FullPath<WithoutQuery<Path>>>>
>;

/** One item of the list at this path. */
export type Item<Path extends string> = Reply<'GET', Path> extends { items: (infer Each)[] } ? Each : unknown;

/** Properties of an item to look for, each with its value or a pattern. */
export type Wanted<Each> = { [Key in keyof Each]?: Each[Key] | RegExp };

type WithoutQuery<Path extends string> = Path extends `${infer Start}?${string}` ? Start : Path;

type FullPath<Path extends string> = Path extends `/${'api' | 'health' | 'metrics'}${string}` ? Path : `/api/v1${Path}`;

/** A route without parameters comes first: `/profiles/try` is not `/profiles/{id}`. */
type RouteOf<Path extends string> = Path extends keyof paths
  ? Path
  : { [Route in keyof paths]: Matches<Segments<Path>, Segments<Route>> extends true ? Route : never }[keyof paths];

type Segments<Path extends string> = Path extends `${infer First}/${infer Rest}` ? [First, ...Segments<Rest>] : [Path];

type Matches<Path, Route> = [Path, Route] extends [[infer Given, ...infer PathRest], [infer Part, ...infer RouteRest]]
  ? [Part, Given] extends [`{${string}}`, string] | [Given, Part]
    ? Matches<PathRest, RouteRest>
    : false
  : [Path, Route] extends [[], []]
    ? true
    : false;

type OperationOf<M extends string, Route extends keyof paths> = Route extends unknown
  ? NonNullable<paths[Route][M & keyof paths[Route]]>
  : never;

type BodyOf<Operation> = [Operation] extends [never]
  ? unknown
  : Operation extends { responses: infer Responses }
    ? ContentOf<Responses[Exclude<keyof Responses, 'default'>]>
    : never;

type ContentOf<Response> = Response extends { content: infer Content }
  ? Content extends { 'application/json': infer Json }
    ? Json
    : string
  : '';
