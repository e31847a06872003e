// Random documents with a few pieces of syntax thrown in or cut out, of which about half are still well-formed.
import fc from 'fast-check';
import { model, xmlOf } from './documents.js';

const PIECES = [
  ...'< > & " \' = / ] ]]> -- --> ?> <! <? <![ </a> <a> <a/> <p:a/> <!----> <!--é--> <?t?> <?xml?> <![CDATA[ <![CDATA[]]>'.split(
    ' ',
  ),
  ...'<![CDATA[<&a;]]]]> &amp; &lt;&gt; &quot;&apos; &#10; &#xD; &#x20; &#233; &#x20AC; &#x1F600; &#0; &#xFFFE; &#x; &#1a; &e; &amp'.split(
    ' ',
  ),
  ...[' ', '\t', '\n', '\r', '\r\n', '\0', '\x01', '\uFFFD', '\uFFFF', '\uFB01', '😀', '<?t  a\r\nb?>', '<!--\r\n-->'],
  ...[' k="1"', ' xmlns:p="urn:a" xmlns:q="urn:a" p:k="1"', ' q:k="2"', ' xmlns=""', '<i k="a\r\n\tb&#9;"/>'],
];

const DOCTYPES = [
  '',
  '',
  '',
  '<!DOCTYPE a [<!ENTITY e "v">]>',
  '<!DOCTYPE a [<!ATTLIST a xmlns:p CDATA "urn:d">]>',
  '<!DOCTYPE a SYSTEM "a">',
];

const damage = fc.tuple(
  fc.nat(),
  fc.constantFrom(0, 0, 0, 0, 1, 5, 1000),
  fc.constantFrom(...PIECES),
  fc.constantFrom('', '>', '>', '"'),
);

export const damaged = fc
  .tuple(model, fc.constantFrom(...DOCTYPES), fc.array(damage, { maxLength: 3 }))
  .map(([document, doctype, damages]) => {
    let xml = xmlOf(document);
    for (const [place, cut, piece, after] of damages) {
      // A piece is more often allowed right after a tag or a quote.
      const at = xml.indexOf(after, place % (xml.length + 1)) + after.length;
      xml = xml.slice(0, at) + piece + xml.slice(at + cut);
    }
    return (xml.includes('<?xml ') || xml.includes('<!DOCTYPE') ? xml : doctype + xml).toWellFormed();
  });
