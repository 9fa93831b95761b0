import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { SCREEN_VIEWS } from '../../devices/device-families';
import { useCan } from '../../kit';

export function TeachLink({ messageId, text }: { messageId: number; text: string }): ReactNode {
  const canTeach =
    useCan()('administrator') && text.trim() !== '' && SCREEN_VIEWS.some((screens) => screens.canTeach(text));
  return (
    canTeach && (
      <Link className="button" to={`/messages/${messageId}/teach`}>
        Teach this screen
      </Link>
    )
  );
}
