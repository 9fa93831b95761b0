import { useEffect, useState } from 'react';
import { type FormState, useForm } from '../../kit';
import { documentOf, draftOf, type ProfileDraft } from './profile-draft';
import { readProfile, replaceProfile, type StoredProfile } from './stored-profile';

interface ProfileEdit {
  form: FormState<ProfileDraft>;
  isChanged: boolean;
  /** Somebody else has saved since these changes began. */
  isOvertaken: boolean;
  save: () => Promise<void>;
  overwrite: () => Promise<void>;
  discard: () => void;
}

/** Unsaved changes are kept here while the user is on another page, for example to handle an alarm. */
const unsaved = new Map<number, { base: StoredProfile; draft: ProfileDraft }>();

addEventListener('beforeunload', (event) => {
  if (unsaved.size > 0) event.preventDefault();
});

export function forgetEdit(id: number): void {
  unsaved.delete(id);
}

export function useProfileEdit(stored: StoredProfile, mayEdit: boolean): ProfileEdit {
  const { id } = stored;
  const resumed = mayEdit ? unsaved.get(id) : undefined;
  const [base, setBase] = useState(resumed?.base ?? stored);
  const form = useForm(() => resumed?.draft ?? draftOf(stored.document));
  const draft = form.values;
  const isChanged = JSON.stringify(draft) !== JSON.stringify(draftOf(base.document));
  useEffect(() => {
    if (isChanged) unsaved.set(id, { base, draft });
    else forgetEdit(id);
  }, [id, base, draft, isChanged]);

  const startFrom = (profile: StoredProfile): void => {
    setBase(profile);
    form.set(draftOf(profile.document));
  };
  const [seen, setSeen] = useState(stored.revision);
  if (seen !== stored.revision) {
    setSeen(stored.revision);
    if (!isChanged) startFrom(stored);
  }
  const [isSaving, setSaving] = useState(false);
  const saveOver = async ({ revision }: StoredProfile): Promise<void> => {
    setSaving(true);
    try {
      await replaceProfile({ id, revision, document: documentOf(draft) });
      // New rules have been given their keys, which they must keep when renamed.
      startFrom(await readProfile(id));
    } finally {
      setSaving(false);
    }
  };
  return {
    form,
    isChanged,
    isOvertaken: isChanged && !isSaving && base.revision !== stored.revision,
    save: () => saveOver(base),
    overwrite: () => saveOver(stored),
    discard: () => startFrom(stored),
  };
}
