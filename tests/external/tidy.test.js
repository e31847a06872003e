import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { tidy } from '../../dist/index.js';
import { launchChromium } from '../support/browser.js';
import { workspace } from '../support/cli.js';

// Tidying is judged by the programs that read the formats.

test('xsltproc writes the same with a tidied stylesheet', () => {
  const stylesheet = `<xsl:stylesheet xmlns:xsl="http://www.w3.org/1999/XSL/Transform" version="1.0"><xsl:output method="text"/>
    <xsl:template match="row"><xsl:value-of select="@a"/><xsl:text> </xsl:text><xsl:if test="@b" xml:space="preserve">
      <xsl:value-of select="@b"/></xsl:if><xsl:text>
</xsl:text></xsl:template></xsl:stylesheet>`;
  const { spawn } = workspace({
    'old.xsl': stylesheet,
    'new.xsl': tidy(stylesheet),
    'a.xml': '<r><row a="1"/><row a="2" b="3"/></r>',
  });
  const [old, fresh] = ['old.xsl', 'new.xsl'].map((file) => spawn('xsltproc', [file, 'a.xml']).stdout);
  assert.equal([old, fresh], ['1 \n2 \n      3\n', old]);
});

const NAMES = 'p div ul li h1 pre blockquote b a span time button label bdi made-up br script'.split(' ');
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      fc.constantFrom(...NAMES),
      fc.constantFrom('', '', ' ', '\n'),
      fc.oneof({ maxDepth: 3 }, fc.constant(['word']), fc.array(tie('element'), { minLength: 1, maxLength: 3 })),
    )
    .map(([name, gap, children]) =>
      /br|script/.test(name) ? `<${name}/>` : `<${name}>${gap}${children.join(gap)}${gap}</${name}>`,
    ),
}));

test('Chromium shows the same text in a tidied page', async () => {
  const pages = fc
    .sample(fc.array(element, { minLength: 2, maxLength: 3 }), { seed: 1, numRuns: 400 })
    .map((elements) => `<div xmlns="http://www.w3.org/1999/xhtml">${elements.join('')}</div>`);
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const textsOf = (all) =>
      all.map((xml) => {
        document.body.replaceChildren(new DOMParser().parseFromString(xml, 'application/xhtml+xml').documentElement);
        // biome-ignore lint/performance/useDomNodeTextContent: only this has the text as it is shown
        return document.body.innerText;
      });
    const tidied = pages.map((xml) => tidy(xml));
    const [olds, news] = [await page.evaluate(textsOf, pages), await page.evaluate(textsOf, tidied)];
    for (const [at, old] of olds.entries()) assert.is(news[at], old, pages[at]);
    assert.ok(tidied.filter((xml, at) => xml.trim() !== pages[at]).length > 40, 'many pages are laid out');
  } finally {
    await browser.close();
  }
});

test.run();
