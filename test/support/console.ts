// Finds the parts of the console's pages, as their user does.
import type { Locator, Page } from 'playwright-core';

export type Scope = Page | Locator;

export const button = (scope: Scope, name: string) => scope.getByRole('button', { name, exact: true });
export const field = (scope: Scope, label: string) => scope.getByLabel(label, { exact: true });
export const shows = (scope: Scope, text: string | RegExp) => scope.getByText(text, { exact: true }).first().waitFor();
export const heading = (page: Page, name: string | RegExp) => page.getByRole('heading', { level: 1, name }).waitFor();
export const card = (page: Page, name: string) => page.getByRole('region', { name, exact: true });

export async function confirm(page: Page, name: string) {
  await button(page, name).click();
  await button(page.getByRole('dialog'), name).click();
}

/** What a screen reader says after the name of a field that is marked invalid. */
export async function errorBeside(scope: Scope, label: string) {
  const control = field(scope, label).and(scope.locator('[aria-invalid="true"]'));
  return control
    .page()
    .locator(`[id="${await control.getAttribute('aria-describedby')}"]`)
    .textContent();
}
