// The control of one entry of a form.
import type { ChangeEvent, ReactNode } from 'react';
import { Field, type ControlProps } from '../ui/field';
import type { Entry } from './entries';

const OPTIONS_OF_KIND: Partial<Record<string, Entry['options']>> = {
  flag: { false: 'No', true: 'Yes' },
  presence: { '': 'No', true: 'Yes' },
};

interface EntryFieldProps {
  entry: Entry;
  text: string;
  error?: string;
  onChange: (text: string) => void;
}

export function EntryField({ entry, text, error, onChange }: EntryFieldProps): ReactNode {
  const { label, kind, hint, placeholder } = entry;
  const options = entry.options ?? (kind && OPTIONS_OF_KIND[kind]);
  const tall = kind === 'lines' || kind === 'files';
  const control = (tied: ControlProps): ReactNode => {
    const props = {
      ...tied,
      value: text,
      onChange: ({ target }: ChangeEvent<{ value: string }>) => onChange(target.value),
    };
    if (options) {
      return (
        <select {...props}>
          {Object.entries(options).map(([value, name]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
        </select>
      );
    }
    if (tall) return <textarea {...props} rows={4} placeholder={placeholder} spellCheck={false} />;
    if (kind === 'time') return <input {...props} type="datetime-local" step={1} />;
    const inputMode = kind === 'number' ? 'decimal' : undefined;
    return <input {...props} inputMode={inputMode} placeholder={placeholder} autoComplete="off" spellCheck={false} />;
  };
  return (
    <Field label={label} hint={hint} error={error} wide={tall || entry.wide}>
      {control}
    </Field>
  );
}
