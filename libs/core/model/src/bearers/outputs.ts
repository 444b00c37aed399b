// Which of the operator's named outputs a session may use.
import type { Entitlement } from '../access/entitlement';
import { quote } from '../problem';
import { refuse } from '../types/refusal';

/** The default outputs are open to every provider. */
export function checkOutputs(wanted: string[], known: string[], defaults: string[], { outputs }: Entitlement): void {
  const open = known.filter((name) => !outputs || outputs.includes(name) || defaults.includes(name));
  const refused = wanted.find((name) => !open.includes(name));
  if (refused === undefined) return;
  const [fault, status] = known.includes(refused) ? ['outside your entitlement', 403] : ['not an output', 400];
  throw refuse('outputs', `${quote(refused)} is ${fault}; you may use ${open.join(', ')}`, status);
}
