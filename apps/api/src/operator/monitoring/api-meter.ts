// The gauges that the api role reads from the tables. Every api process gives the same values.
import { SESSION_STATES } from '@bmsc/model';
import { Metrics } from '@bmsc/runtime';
import { Store } from '@bmsc/store';
import { Injectable } from '@nestjs/common';

@Injectable()
export class ApiMeter {
  constructor(metrics: Metrics, store: Store) {
    const services = metrics.gauge({ name: 'bmsc_services', help: 'Services.' });
    const sessions = metrics.gauge({ name: 'bmsc_sessions', help: 'Sessions in each state.', labelNames: ['state'] });
    const waiting = metrics.gauge({ name: 'bmsc_notifications_waiting', help: 'Notifications still to be pushed.' });
    metrics.onScrape(async () => {
      const totals = await store.overview.totals();
      services.set(totals.services);
      waiting.set(totals.unpushedNotifications);
      for (const state of SESSION_STATES) {
        sessions.set({ state: state.replace('Session ', '').toLowerCase() }, totals.sessions[state] ?? 0);
      }
    });
  }
}
