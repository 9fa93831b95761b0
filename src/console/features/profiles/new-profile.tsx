import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { dataOf, http, type Site, useAll } from '../../api';
import { DEFAULT_KIND, KIND_OPTIONS } from '../../devices/device-families';
import { Banner, FileField, FormDialog, SelectField, TextField, useForm } from '../../kit';

/** Adds an empty profile or a copy of a shipped one, and opens it unless told to `stay`. */
export function NewProfileDialog({ stay }: { stay?: boolean }): ReactNode {
  const navigate = useNavigate();
  const examples = useAll('/api/v1/profile-examples').items ?? [];
  const { values, field, set } = useForm<{ example: string; name: string; kind: Site['kind'] }>({
    example: '',
    name: '',
    kind: DEFAULT_KIND,
  });
  const example = examples.find(({ name }) => name === values.example);
  const add = async (): Promise<void> => {
    const { id } = await dataOf(
      http.POST('/api/v1/profiles', { body: { kind: values.kind, ...example, name: values.name } }),
    );
    if (!stay) await navigate(`/profiles/${id}`);
  };
  return (
    <FormDialog title="Add profile" submit="Add profile" done={`${values.name} is added.`} action={add}>
      <SelectField
        label="Start from"
        hint={example?.description}
        options={[['', 'Nothing'], ...examples.map(({ name }) => [name, `Example: ${name}`] as const)]}
        {...field('example')}
        onChange={(name) => set({ example: name, ...(values.name === values.example && { name }) })}
      />
      <TextField label="Name" required {...field('name')} />
      {!example && <SelectField label="Device" options={KIND_OPTIONS} {...field('kind')} />}
    </FormDialog>
  );
}

type CodePage = 'windows-1250' | 'windows-1251' | 'windows-1252';

export function ImportDialog({ replaces, onDone }: { replaces?: number; onDone: (id: number) => unknown }): ReactNode {
  const { values, field, set } = useForm({ content: '', encoding: null as CodePage | null });
  const body = { content: values.content, encoding: values.encoding ?? undefined, replaces };
  return (
    <FormDialog
      title="Import a profile"
      submit="Import"
      done="The profile is imported."
      action={async () => onDone((await dataOf(http.POST('/api/v1/profiles/import', { body }))).id)}
    >
      {replaces && <Banner tone="warning">The file replaces all of this profile, for every site that has it.</Banner>}
      <FileField
        label="File"
        name="content"
        accept=".yaml,.yml,.json"
        hint="As Sitewire exports it."
        onChange={({ content }) => set({ content })}
      />
      <SelectField
        label="Encoding"
        options={[
          [null, 'Unicode'],
          ['windows-1250', 'Central European (1250)'],
          ['windows-1251', 'Cyrillic (1251)'],
          ['windows-1252', 'Western (1252)'],
        ]}
        {...field('encoding')}
      />
    </FormDialog>
  );
}
