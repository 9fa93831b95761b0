import { LinkError } from './link-error';
import { describeHolders, portHolders } from './port-holders';

const FREE_THE_PORT =
  'Stop that program, and check that the port is not set up twice here. If it is ModemManager, run ' +
  '"sudo systemctl disable --now ModemManager", or set ID_MM_DEVICE_IGNORE=1 for this device in a udev rule.';

/** The serial port library gives only the C library's error text and no error code, so the text is matched. */
export async function explainOpenFailure(path: string, reason: string): Promise<LinkError> {
  if (/no such (file|device)|not found|not a directory/i.test(reason)) {
    return new LinkError(
      'missing',
      `${path} does not exist`,
      'Check the cable and the power. A USB device can return under another name: use its path in /dev/serial/by-id.',
    );
  }
  if (/permission denied|not permitted/i.test(reason)) {
    return new LinkError(
      'permission',
      `This user may not open ${path}`,
      'Add the user to the group that owns the port ("sudo usermod -aG dialout USER") and log in again.',
    );
  }
  if (/busy|cannot lock|access denied/i.test(reason)) {
    const holder = describeHolders(await portHolders(path)) || 'another program';
    return new LinkError('held', `${path} is held by ${holder}`, FREE_THE_PORT);
  }
  return new LinkError(
    'failed',
    `${path} cannot be opened as a serial port: ${reason}`,
    'Check that the path names a serial port and that it supports this speed and line format.',
  );
}
