import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Button, useStored } from '../../kit';

const REPEAT_MS = 20_000;
let audio: AudioContext | undefined;

function chime(): void {
  const context = (audio ??= new AudioContext());
  void context.resume();
  for (const [index, frequency] of [880, 660, 880].entries()) {
    const start = context.currentTime + index * 0.22;
    const tone = new OscillatorNode(context, { frequency, type: 'triangle' });
    const volume = new GainNode(context);
    volume.gain.setValueAtTime(0.4, start).exponentialRampToValueAtTime(0.001, start + 0.2);
    tone.connect(volume).connect(context.destination);
    tone.start(start);
    tone.stop(start + 0.2);
  }
}

/** Sounds for each new alarm, and again for as long as any waits. */
export function AlarmSound({ waiting }: { waiting: number }): ReactNode {
  const [setting, setSetting] = useStored('sound', 'off');
  // Browsers play no sound until the user has clicked on the page. Until then, the button must show sound as off.
  const [touched, setTouched] = useState(() => 'userActivation' in navigator && navigator.userActivation.hasBeenActive);
  const isOn = setting === 'on' && touched;
  const before = useRef(0);

  useEffect(() => {
    const touch = (): void => setTouched(true);
    addEventListener('click', touch, { once: true });
    return () => removeEventListener('click', touch);
  }, []);
  useEffect(() => {
    if (!isOn) return;
    if (waiting > before.current) chime();
    before.current = waiting;
    const timer = waiting > 0 ? setInterval(chime, REPEAT_MS) : undefined;
    return () => clearInterval(timer);
  }, [isOn, waiting]);

  const toggle = (): void => {
    setSetting(isOn ? 'off' : 'on');
    before.current = waiting;
    if (!isOn) chime();
  };
  const label = isOn ? 'Sound on' : setting === 'on' ? 'Click to resume sound' : 'Sound off';
  return (
    <Button variant="quiet" id="alarm-sound" title={label} onClick={toggle}>
      <svg viewBox="0 0 20 20" aria-hidden>
        <path d={`M2 8h3l4-4v12l-4-4H2z${isOn ? 'M12 7q2 3 0 6M15 5q4 5 0 10' : 'M13 7.5l5 5m0-5-5 5'}`} />
      </svg>
      <span>{label}</span>
    </Button>
  );
}
