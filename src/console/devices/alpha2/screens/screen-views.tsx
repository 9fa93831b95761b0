import type { ReactNode } from 'react';
import { toDisplay } from '../../../../../libs/alpha2/display';
import { Field, ListField, TextField } from '../../../kit';
import type { ScreenListProps, ScreenViews } from '../../family-views';
import { LessonForm } from './lesson-form';
import { draftOfScreen, type ScreenDraft, screenOf } from './screen-draft';
import { ScreenEditor } from './screen-editor';
import './screens.css';

export const displayScreenViews: ScreenViews<ScreenDraft> = {
  draftOf: draftOfScreen,
  screenOf,
  Editor: ScreenList,
  canTeach: (text) => toDisplay(text) !== null,
  cannotTeach: {
    title: 'This message is not the display of an α2',
    reason: 'Only a display of 4 × 12 characters can be taught.',
  },
  LessonForm,
};

function ScreenList(list: ScreenListProps<ScreenDraft>): ReactNode {
  return (
    <ListField noun="screen" fresh={() => ({ name: '', example: [''], fields: [] })} {...list}>
      {({ values, field, set }) => (
        <ScreenEditor
          screen={values}
          path={field('name').name.replace(/\.name$/, '')}
          onChange={(fields) => set({ fields })}
        >
          <TextField label="Screen name" required {...field('name')} />
          <Field
            label="Example"
            name={field('example').name}
            hint="Four rows of up to 12 characters, as the display shows them."
          >
            {(control) => (
              <textarea
                className="mono"
                rows={4}
                spellCheck={false}
                {...control}
                value={values.example.join('\n')}
                onChange={({ target }) => set({ example: target.value.split('\n') })}
              />
            )}
          </Field>
        </ScreenEditor>
      )}
    </ListField>
  );
}
