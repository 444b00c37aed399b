// The operator's list of the bearers that are in use or booked.
import { Described, Needs, SchemaPipe } from '@bmsc/http';
import { bearerSchema, type BearerView, field, resource } from '@bmsc/model';
import { Store, type BearerFilter } from '@bmsc/store';
import { Controller, Get, Query } from '@nestjs/common';
import { OPERATOR_ROOT } from './operator-root';

const ID = field.integer(0, 2 ** 31 - 1).optional();
const filterSchema = resource({ id: ID, session: ID.describe('Only the bearer of this session.') });

@Controller(`${OPERATOR_ROOT}/bearers`)
@Needs('operate')
export class BearersController {
  constructor(private readonly store: Store) {}

  @Get()
  @Described({
    summary: 'List the bearers of sessions that have not terminated',
    query: filterSchema,
    answer: [bearerSchema],
  })
  list(@Query(new SchemaPipe(filterSchema)) filter: BearerFilter): Promise<BearerView[]> {
    return this.store.overview.bearers(filter);
  }
}
