import assert from 'node:assert/strict';
import { test } from 'node:test';

import { withoutIcons, withoutLinks } from '../src/plainText';

test('icons are escaped, and other dollars are not', () => {
  assert.equal(withoutIcons('$(zap) $(sync~spin) $(a b) $5'), '\\$(zap) \\$(sync~spin) $(a b) $5');
});

test('links are broken without a visible change', () => {
  const text = '[a](command:x) and [b](file:y)';
  assert.doesNotMatch(withoutLinks(text), /\]\(/);
  assert.equal(withoutLinks(text).replaceAll('\u200b', ''), text);
});
