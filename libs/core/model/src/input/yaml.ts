// Reads a user's YAML, and remembers the line of each key.
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type Document, type Node } from 'yaml';

export type YamlPath = (string | number)[];

export class YamlError extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

const NULL = /^(~|null|)$/i;

export class YamlFile {
  /** Every scalar is text or null, so an MNC of 01 keeps its zero. The schemas read numbers and flags from text. */
  readonly value: unknown;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(text: string) {
    const options = { schema: 'failsafe', lineCounter: this.lines, prettyErrors: false, uniqueKeys: false };
    // YAML 1.2 (5.4) takes a lone CR as a line break, and the parser does not.
    this.document = parseDocument(text.replace(/\r(?!\n)/g, '\n'), { ...options, merge: true });
    const [fault] = this.document.errors;
    if (fault) throw new YamlError(this.lines.linePos(fault.pos[0]).line, `not valid YAML: ${fault.message}`);
    visit(this.document, {
      Scalar: (place, node) => {
        if (place !== 'key' && node.type === 'PLAIN' && NULL.test(String(node.value))) node.value = null;
      },
      Map: (_, { items }) => {
        const seen = new Set<string>();
        for (const { key } of items) {
          if (seen.has(String(key))) throw this.error(key, `${String(key)} is set twice; keep one`);
          seen.add(String(key));
        }
      },
      Alias: (_, node, above) => {
        const target = node.resolve(this.document);
        if (target && above.includes(target)) throw this.error(node, `*${node.source} stands inside what it refers to`);
        if (target) return;
        const pair = above.findLast((parent) => 'key' in parent);
        throw this.error(node, `${pair ? `${String(pair.key)} is ` : ''}not valid YAML; quote text that starts with *`);
      },
    });
    try {
      this.value = this.document.toJS();
    } catch (error) {
      throw new YamlError(1, `not valid YAML: ${(error as Error).message}`);
    }
  }

  /** The line of the last step of `path` that the file has. */
  lineOf(path: YamlPath): number {
    let node: unknown = this.document.contents;
    let found = node;
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      if (!pair && !node) break;
      found = pair?.key ?? node;
    }
    return this.lineAt(found);
  }

  private lineAt(node: unknown): number {
    return this.lines.linePos(isNode(node) ? ((node as Node).range?.[0] ?? 0) : 0).line || 1;
  }

  private error(node: unknown, message: string): YamlError {
    return new YamlError(this.lineAt(node), message);
  }
}
