// VS Code reads markup in places that look like plain text. Names and labels from grammars and pictures are not markup.

/** A lens title draws `$(name)` as an icon. */
export function withoutIcons(text: string): string {
  return text.replace(/\$\([A-Za-z0-9-]+(~[A-Za-z]+)?\)/g, '\\$&');
}

/** A notification makes `[label](command:name)` a link. It knows no escapes, so a zero-width space breaks the link. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}
