import { useMutation } from '@tanstack/react-query';
import type { ComponentProps, ReactNode } from 'react';
import { refresh } from '../api';
import { FormDialog, useDialogs } from './dialog';
import type { FormProps } from './form';
import { type Role, useCan } from './session';
import { toast } from './toast';

interface ButtonProps extends ComponentProps<'button'> {
  variant?: 'primary' | 'quiet';
  /** Users with a lower role do not see the button. */
  needs?: Role;
}

export function Button({ variant, needs, ...props }: ButtonProps): ReactNode {
  return useCan()(needs) && <button type="button" className={variant} {...props} />;
}

export function DialogButton({ dialog, ...props }: ButtonProps & { dialog: ReactNode }): ReactNode {
  const { open } = useDialogs();
  return <Button aria-haspopup="dialog" onClick={() => open(dialog)} {...props} />;
}

interface ActionProps extends ButtonProps {
  action: () => Promise<unknown>;
  /** The message that is shown when it has succeeded. */
  done?: string;
}

/** Runs its action without asking, and ignores further clicks until that has ended. */
export function ActionButton({ action, done, ...props }: ActionProps): ReactNode {
  const { mutate, isPending } = useMutation({
    mutationFn: action,
    onSuccess: () => done && toast(done),
    onError: (error) => toast(error),
    onSettled: refresh,
  });
  return <Button aria-disabled={isPending} onClick={() => !isPending && mutate()} {...props} />;
}

interface ConfirmProps extends ButtonProps, Pick<FormProps, 'action' | 'done'> {
  /** Names the action and what it is done to. */
  question: string;
  consequence: ReactNode;
  children: string;
}

export function ConfirmButton({ question, consequence, action, done, ...props }: ConfirmProps): ReactNode {
  const dialog = (
    <FormDialog title={question} submit={props.children} action={action} done={done}>
      <p>{consequence}</p>
    </FormDialog>
  );
  return <DialogButton dialog={dialog} {...props} />;
}
