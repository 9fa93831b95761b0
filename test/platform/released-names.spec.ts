import { apiDescription } from '../../src/app.module';
import released from './released-names.json';

// Generated clients and other programs use these names. Add the new ones at each release, and never remove one.

const { paths, components } = apiDescription() as {
  paths: Record<string, Record<string, { operationId: string }>>;
  components: { schemas: object };
};

const missing = (wanted: string[], found: string[]) => wanted.filter((name) => !found.includes(name));

it('keeps every released operationId, which is made of the names of a controller and its method', () => {
  const wanted = Object.entries(released.operations).flatMap(([controller, methods]) =>
    methods.map((method) => `${controller}_${method}`),
  );
  const found = Object.values(paths).flatMap((path) => Object.values(path).map(({ operationId }) => operationId));
  expect(missing(wanted, found)).toEqual([]);
});

it('keeps every released schema name', () => {
  expect(missing(released.schemas, Object.keys(components.schemas))).toEqual([]);
});

it.each(Object.entries(released.libraries))('keeps every released export of libs/%s', (library, wanted) => {
  expect(missing(wanted, Object.keys(jest.requireActual(`../../libs/${library}`)))).toEqual([]);
});
