// Names an operation after its method and path. Generated clients take their methods' names from these.

const VERBS: Record<string, string> = { get: 'get', post: 'post', patch: 'update', put: 'replace', delete: 'delete' };
/** The root of each API, with the word that its names begin with. Those of xMB have none. */
const ROOTS = /^\/(?:xmb\/v[\d.]+|(operator)\/v\d+|(nmbstf)-distsession\/v\d+|(console)\/api|(oauth2))(?=\/)/;

export const pascalCase = (text: string): string =>
  text.replace(/(?:^|[^a-z\d]+)([a-z\d]?)/gi, (_, first: string) => first.toUpperCase());

const singular = (noun: string): string => noun.replace(/ies$/, 'y').replace(/s$/, '');
const isParameter = (step: string | undefined): boolean => step?.startsWith('{') ?? false;

/** `path` has its parameters in braces. `lists` is set when the answer is a list. */
export function operationId(method: string, path: string, lists: boolean): string {
  const [root = '', ...apis] = ROOTS.exec(path) ?? [];
  const steps = path.slice(root.length + 1).split('/');
  const creates = method === 'post' && path.endsWith('s');
  const nouns = steps.flatMap((step, at) => {
    if (isParameter(step)) return [];
    return isParameter(steps[at + 1]) || (creates && at === steps.length - 1) ? singular(step) : step;
  });
  // A session is always a service's, so its name leaves the service out.
  if (nouns[0] === 'service' && nouns[1]?.startsWith('session')) nouns.shift();
  const verb = creates ? 'create' : method === 'get' && lists ? 'list' : VERBS[method];
  const [first, ...rest] = [...apis.filter(Boolean), verb, ...nouns];
  return first + rest.map(pascalCase).join('');
}
