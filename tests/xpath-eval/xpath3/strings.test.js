import { cases } from './cases.js';

const HTML = '"http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive"';
const uca = (parameters) => `"http://www.w3.org/2013/collation/UCA?${parameters}"`;
const analysis = (content) =>
  `<analyze-string-result xmlns="http://www.w3.org/2005/xpath-functions">${content}</analyze-string-result>`;

cases('string functions', [
  ['default-language()', 'en'],
  ['normalize-unicode("e\u0301"), normalize-unicode("\uFB01", " nfkc "), normalize-unicode(())', '\u00E9', 'fi', ''],
  ['normalize-unicode("a", "FULLY-NORMALIZED")', /FOCH0003/],
  ['normalize-space(" a \n b\u00A0 "), " c " ! normalize-space()', 'a b\u00A0', 'c'],
  ['substring("12345", 1.5, 2.6), substring("12345", -3, 5), substring("12345", -3, 2)', '234', '1', ''],
  ['substring("12345", 0e0 div 0), substring("12345", -42, 1e0 div 0)', '', '12345'],
  ['string-to-codepoints("a\u{1F600}")', 97, 0x1f600],
]);

cases('collations', [
  ['default-collation()', 'http://www.w3.org/2005/xpath-functions/collation/codepoint'],
  ['compare("abc", "abc"), compare("\uE000", "\u{10000}"), compare((), "a")', 0, -1],
  [`compare("Strasse", "Straße", ${uca('lang=de;strength=primary')})`, 0],
  [`sort(("a10", "B", "a9"), ${uca('numeric=yes')})`, 'a9', 'a10', 'B'],
  ['contains-token("red green blue ", "red"), contains-token(("red", "green"), " red ")', true, true],
  ['contains-token("red, green, blue", "red"), contains-token("a", "")', false, false],
  [`contains-token("red green blue", "RED", ${HTML})`, true],
  [`contains("Tattoo", "tAT", ${HTML}), starts-with("Ab", "a", ${HTML}), ends-with("Ab", "B")`, true, true, false],
  [`substring-before("TatToo", "tto", ${HTML}), substring-after("TatToo", "A", ${HTML})`, 'Ta', 'tToo'],
  ['substring-before("a", "b"), substring-after("a", "b"), substring-after("a", "")', '', '', 'a'],
  [`map { collation-key("A", ${HTML}): 1 }(collation-key("a", ${HTML}))`, 1],
  ['collation-key("A") eq collation-key("a"), collation-key("z") lt collation-key("é")', false, true],
  ['deep-equal(1, 1, default-collation())', true],
  [`deep-equal("a", "A", ${HTML})`, /FOCH0002/],
  [`collation-key("a", ${uca('')})`, /FOCH0004/],
  [`compare("a", "b", ${uca('reorder=Grek')})`, /FOCH0002/],
  ['compare("a", "b", "urn:none")', /FOCH0002/],
]);

cases('regular expressions', [
  ['matches("abracadabra", "^a.*a$"), matches("abracadabra", "^bra"), matches((), "")', true, false, true],
  ['matches("a\nb", "a.b"), matches("a\nb", "a.b", "s")', false, true],
  ['matches("a\nb", "^b$"), matches("a\nb", "^b$", "m"), matches("a\u2028b", "^b", "m")', false, true, false],
  ['matches("helloworld", "hello world", "x"), matches("helloworld", "hello[ ]world", "x")', true, false],
  ['matches("hello world", "hello\\ sworld", "x")', true],
  ['matches("abcd", ".*", "q"), matches("Mr. B. Obama", "B. OBAMA", "iq")', false, true],
  ['replace("abcde", "[a-z-[aeiou]]", "_"), replace("a-]b", "[-\\]]", "")', 'a___e', 'ab'],
  ['replace("é٣ _", "\\w", "w"), replace("a 1", "[^\\S\\d]", "_"), replace("a1", "[\\D]", "")', 'ww _', 'a_1', '1'],
  ['matches("é:a-1", "^\\i\\c*$"), matches("1", "\\i"), matches("\u{1F600}", "^.$")', true, false, true],
  ['replace("a\u0416\t", "\\p{IsCyrillic}", "c"), replace("\té", "\\P{IsBasicLatin}", "")', 'ac\t', '\t'],
  ['matches("aa0", "^(a)\\10$"), matches("A", "\\p{Lu}")', true, true],
  ['replace("abracadabra", "a.*?a", "*"), replace("abracadabra", "a(.)", "a$1$1")', '*c*bra', 'abbraccaddabbra'],
  ['replace("abcd", "(ab)|(a)", "[1=$1][2=$2]"), replace("ab", "(a)", "$0$10\\$\\\\$2")', '[1=ab][2=]cd', 'aa0$\\b'],
  ['replace("a/b/c", "/", "$", "q"), replace("aA", "a", "b", "i")', 'a$b$c', 'bb'],
  ['tokenize(" red green "), tokenize(" a b", "\\s+"), tokenize("", "a")', 'red', 'green', '', 'a', 'b'],
  ['tokenize("Some <br> HTML <BR> text", "\\s*(<br>)\\s*", "i")', 'Some', 'HTML', 'text'],
  [
    'analyze-string("The cat.", "\\w+")/*/(local-name() || ":" || .)',
    'match:The',
    'non-match: ',
    'match:cat',
    'non-match:.',
  ],
  [
    'analyze-string("2008-12", "^((\\d)\\d+)\\-(?:(\\d+))(x)?$")',
    analysis('<match><group nr="1"><group nr="2">2</group>008</group>-<group nr="3">12</group></match>'),
  ],
  ['matches("a", "a", "g")', /FORX0001/],
  ...['(', 'a)', '[a', '[]', '(?=a)', '\\b', '(a\\1)', 'a{', '\\p{IsNothing}'].map((pattern) => [
    `matches("a", "${pattern}")`,
    /FORX0002/,
  ]),
  ['replace("abracadabra", ".*?", "$1")', /FORX0003/],
  ['replace("a", "a", "$")', /FORX0004/],
]);

cases('URIs', [
  ['escape-html-uri("http://a/Los Angeles#b"), escape-html-uri("~bébé")', 'http://a/Los Angeles#b', '~b%C3%A9b%C3%A9'],
  ...Object.entries({
    'g:h': 'g:h',
    g: 'http://a/b/c/g',
    '//g': 'http://g',
    '?y': 'http://a/b/c/d;p?y',
    '#s': 'http://a/b/c/d;p?q#s',
    '': 'http://a/b/c/d;p?q',
    '..': 'http://a/b/',
    './g/.': 'http://a/b/c/g/',
    '../../../é': 'http://a/é',
  }).map(([reference, resolved]) => [`resolve-uri("${reference}", "http://a/b/c/d;p?q")`, resolved]),
  ['resolve-uri((), "a"), resolve-uri("urn:a") instance of xs:anyURI', true],
  ['resolve-uri("a")', /FONS0005/],
  ['resolve-uri("a", "b")', /FORG0002/],
]);
