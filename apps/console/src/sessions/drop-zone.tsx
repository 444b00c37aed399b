// Takes files for a push session, dropped or chosen, and uploads them one after another.
import { useRef, useState, type DragEvent, type ReactNode } from 'react';
import { queryClient } from '../api/queries';
import { Button } from '../ui/button';
import { Field } from '../ui/field';
import { Notice } from '../ui/notice';
import type { SessionAddress } from './address';
import { upload } from './upload';

const MAX_FAILURES_SHOWN = 5;

export function DropZone({ at }: { at: SessionAddress }): ReactNode {
  const chooser = useRef<HTMLInputElement>(null);
  const queue = useRef(Promise.resolve());
  const [deadline, setDeadline] = useState('');
  const [over, setOver] = useState(false);
  const [current, setCurrent] = useState<{ name: string; share: number }>();
  const [failures, setFailures] = useState<string[]>([]);

  const send = async (file: File): Promise<void> => {
    const { name } = file;
    setCurrent({ name, share: 0 });
    await upload(at, file, deadline, (share) => setCurrent({ name, share })).catch(({ message }: Error) =>
      setFailures((earlier) => [...earlier, `${name}: ${message}`]),
    );
    setCurrent(undefined);
    void queryClient.invalidateQueries();
  };
  const take = (files: File[], folders: string[] = []): void => {
    setFailures(
      folders.map((name) => `${name} is a folder. Drop the files in it, or copy it to the push URL by WebDAV.`),
    );
    for (const file of files) queue.current = queue.current.then(() => send(file));
  };
  const drop = (event: DragEvent): void => {
    event.preventDefault();
    setOver(false);
    const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry());
    const folders = entries.flatMap((entry) => (entry?.isDirectory ? [entry.name] : []));
    take(
      [...event.dataTransfer.files].filter(({ name }) => !folders.includes(name)),
      folders,
    );
  };
  const hover = (event: DragEvent): void => {
    event.preventDefault();
    setOver(true);
  };
  return (
    <>
      <div
        className={over ? 'drop-zone over' : 'drop-zone'}
        onDragOver={hover}
        onDragLeave={() => setOver(false)}
        onDrop={drop}
      >
        <span role="status">{current ? `Uploading ${current.name}` : 'Drop files here to broadcast them'}</span>
        {current && <progress aria-label="Upload" value={current.share} />}
        <Button onClick={() => chooser.current?.click()}>Choose files</Button>
        <input
          ref={chooser}
          type="file"
          multiple
          hidden
          onChange={({ target }) => {
            take([...(target.files ?? [])]);
            target.value = '';
          }}
        />
      </div>
      <Field
        label="Deadline"
        hint="Seconds from the end of each upload. A file with one goes before those that can wait."
      >
        {(control) => (
          <input
            {...control}
            type="number"
            min={0}
            step="any"
            placeholder="None"
            value={deadline}
            onChange={({ target }) => setDeadline(target.value)}
          />
        )}
      </Field>
      {failures.slice(0, MAX_FAILURES_SHOWN).map((failure, index) => (
        <Notice key={index}>{failure}</Notice>
      ))}
      <Notice>{failures.length > MAX_FAILURES_SHOWN && `${failures.length - MAX_FAILURES_SHOWN} more failed.`}</Notice>
    </>
  );
}
