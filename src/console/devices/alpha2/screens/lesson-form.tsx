import type { ReactNode } from 'react';
import { toDisplay } from '../../../../../libs/alpha2/display';
import { dataOf, http, usePaged } from '../../../api';
import { readProfile, replaceProfile } from '../../../features/profiles/stored-profile';
import { TrialPanel } from '../../../features/profiles/trial';
import {
  asLabel,
  CheckField,
  CheckList,
  FieldGroup,
  Form,
  optionsOf,
  Panel,
  PRIORITIES,
  SelectField,
  TextField,
  useForm,
} from '../../../kit';
import type { LessonProps } from '../../family-views';
import { displaysLike, type Lesson, nameFor, taught } from './lesson';
import { ScreenEditor } from './screen-editor';

export function LessonForm({ site, text, stored, onSaved }: LessonProps): ReactNode {
  const rows = toDisplay(text) ?? [];
  const profile = stored?.document;
  const screens = profile?.screens?.map(({ name }) => name) ?? [];
  const { values, field, set } = useForm<Lesson>(() => {
    const name = nameFor(rows, screens);
    return {
      name,
      example: rows.map((row) => row.trimEnd()),
      fields: [],
      isAlarm: false,
      alarmName: asLabel(name),
      clearedBy: [],
      priority: 'high',
      intoNew: !profile,
      profileName: site.name,
    };
  });
  const recent = usePaged('/api/v1/messages', { query: { siteId: site.id, direction: 'in' } }).items ?? [];
  const save = async (): Promise<void> => {
    if (stored && !values.intoNew) {
      // A lesson only adds to the profile, so it is added to the newest revision and nobody's changes are lost.
      const latest = await readProfile(stored.id);
      await replaceProfile({ ...latest, document: taught(latest.document, values) });
      return onSaved(stored.id);
    }
    const { id } = await dataOf(http.POST('/api/v1/profiles', { body: taught(profile, values) }));
    await http.PATCH('/api/v1/sites/{id}', { params: { path: { id: site.id } }, body: { profileId: id } });
    onSaved(id);
  };
  const path = `screens.${screens.length}`;
  const hasAlarms = values.isAlarm || values.fields.some(({ above, below }) => above !== null || below !== null);
  return (
    <div className="with-trial">
      <Form submit="Save screen" action={save}>
        <Panel title="Mark the values">
          <ScreenEditor
            screen={values}
            path={path}
            withLimits
            alike={displaysLike(
              rows,
              recent.map((message) => message.body ?? message.text),
            )}
            onChange={(fields) => set({ fields })}
          >
            <TextField label="Screen name" required {...field('name')} name={`${path}.name`} />
            <CheckField label="This screen is an alarm" {...field('isAlarm')} />
            {values.isAlarm && (
              <TextField
                label="Alarm name"
                required
                {...field('alarmName')}
                name={`alarms.${profile?.alarms?.length ?? 0}`}
              />
            )}
            {values.isAlarm && screens.length > 0 && (
              <CheckList
                label="Cleared by"
                hint="With none, a person clears it."
                options={screens.map((name) => [name, name])}
                {...field('clearedBy')}
              />
            )}
            {hasAlarms && <SelectField label="Priority" options={optionsOf(PRIORITIES)} {...field('priority')} />}
          </ScreenEditor>
        </Panel>
        <Panel title="Where it is kept">
          <FieldGroup>
            {profile && (
              <SelectField
                label="Save in"
                name="intoNew"
                options={[
                  ['own', `${profile.name}, for all its sites`],
                  ['new', `A copy of it, for ${site.name} alone`],
                ]}
                value={values.intoNew ? 'new' : 'own'}
                onChange={(choice) => set({ intoNew: choice === 'new' })}
              />
            )}
            {values.intoNew && (
              <TextField label="Name of the new profile" required {...field('profileName')} name="name" />
            )}
          </FieldGroup>
        </Panel>
      </Form>
      <TrialPanel
        request={() => ({ profile: taught(profile, values), siteId: site.id, limit: 50 })}
        about={values.name}
      />
    </div>
  );
}
