// Lets a face answer the model's refusals in its own names.
import { Refusal, type Problem } from '@bmsc/model';
import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { catchError, type Observable } from 'rxjs';

export class FieldNames implements NestInterceptor {
  constructor(private readonly name: (refusal: Refusal) => Problem) {}

  intercept(_: ExecutionContext, next: CallHandler): Observable<unknown> {
    return next.handle().pipe(
      catchError((error: unknown) => {
        throw error instanceof Refusal ? this.name(error) : error;
      }),
    );
  }
}
