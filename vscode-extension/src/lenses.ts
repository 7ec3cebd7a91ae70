import type { Middleware } from 'vscode-languageclient/node';

import { withoutIcons } from './plainText';

/** A lens's title may quote a picture. */
export const lensMiddleware: Middleware = {
  async provideCodeLenses(document, token, next) {
    const lenses = await next(document, token);
    for (const { command } of lenses ?? []) {
      if (command) command.title = withoutIcons(command.title);
    }
    return lenses;
  },
};
