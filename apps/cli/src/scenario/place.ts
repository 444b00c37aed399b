// A place in a scenario file. It turns a refusal, ours or the BM-SC's, into a message with the line that caused it.
import { Problem, YamlError, YamlFile, type YamlPath } from '@bmsc/model';
import { XmbError } from '@bmsc/xmb-client';

export class Place {
  private constructor(
    private readonly fileName: string,
    private readonly file: YamlFile,
    private readonly path: YamlPath,
  ) {}

  static open(fileName: string, text: string): [root: Place, value: unknown] {
    try {
      const file = new YamlFile(text);
      return [new Place(fileName, file, []), file.value];
    } catch (cause) {
      throw cause instanceof YamlError
        ? new Error(`${fileName}, line ${cause.line}: ${cause.message}`, { cause })
        : cause;
    }
  }

  below(...steps: YamlPath): Place {
    return new Place(this.fileName, this.file, [...this.path, ...steps]);
  }

  error(reason: string): Error {
    const name = this.path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
    return new Error(`${this.fileName}, line ${this.file.lineOf(this.path)}: ${name && `${name.slice(1)}: `}${reason}`);
  }

  check<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      return this.refuse(error);
    }
  }

  readonly refuse = (error: unknown): never => {
    if (!(error instanceof Problem || error instanceof XmbError)) throw error;
    const [first] = error.invalidParams;
    if (!first) throw this.error(error.message);
    const steps = [...first.name.matchAll(/\[(\d+)\]|[^.[]+/g)].map(([key, index]) => (index ? Number(index) : key));
    throw this.below(...steps).error(first.reason);
  };
}
