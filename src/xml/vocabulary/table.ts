// What the elements of the common vocabularies are to a reader. `tidy` and the redline read this table. The match and the
// merge never do, so a diff does not depend on it.

export type Role =
  | 'paragraph'
  | 'heading'
  /** A paragraph in which every space and line break counts: `<pre>`. */
  | 'listing'
  /** A part of running text: `<b>`. */
  | 'inline'
  /** Text that stands within a sentence but is not read there: a footnote, a comment, a text box, an index term. */
  | 'aside'
  | 'table'
  | 'row'
  | 'cell'
  /** An item of a list. Like a cell, it holds either paragraphs or running text. */
  | 'item'
  /** It only holds other blocks: `<section>`, `<ul>`. */
  | 'block'
  /** Nothing in it is shown: a script, a style, or words that are marked as deleted. */
  | 'wordless';

export interface Vocabulary {
  readonly namespace?: RegExp;
  /** A document without namespaces is known by its DOCTYPE, or else by its root element. */
  readonly doctype?: RegExp;
  readonly roots?: string;
  /** By role, the local names. */
  readonly roles: Partial<Record<Role, string>>;
  /** The role of any other element. Without it, such an element is judged by its text. */
  readonly otherwise?: Role;
  /** By what is shown between their children, the elements whose children are separate words: `<keycombo>` has `+`. */
  readonly joiners?: Readonly<Record<string, string>>;
  /** Set if only elements without children hold text, so that whitespace among children never counts. */
  readonly hasTextInLeaves?: true;
  /** Set if `<script/>` is not `<script></script>` to some readers, as to a browser that takes the page for HTML. */
  readonly needsEndTags?: true;
  /** The elements in which a child of another vocabulary is data, to be read with its whitespace. */
  readonly holdsData?: string;
}

const CALS = { table: 'table informaltable', row: 'row tr', cell: 'entry entrytbl td th' };

export const VOCABULARIES: Readonly<Record<string, Vocabulary>> = {
  xhtml: {
    namespace: /^http:\/\/www\.w3\.org\/1999\/xhtml$/,
    roots: 'html',
    roles: {
      paragraph: 'p dt caption figcaption legend summary address option title',
      heading: 'h1 h2 h3 h4 h5 h6',
      listing: 'pre textarea',
      table: 'table',
      row: 'tr',
      cell: 'td th',
      item: 'li dd',
      block: `html head body div section article aside nav header footer main blockquote figure form fieldset details dialog
        hgroup hr ul ol dl menu thead tbody tfoot colgroup col optgroup center`,
      wordless: 'script style meta link base',
    },
    otherwise: 'inline',
    needsEndTags: true,
  },
  svg: {
    namespace: /^http:\/\/www\.w3\.org\/2000\/svg$/,
    roots: 'svg',
    roles: { listing: 'text flowPara', inline: 'tspan textPath tref flowSpan', wordless: 'script style' },
  },
  xslt: {
    namespace: /^http:\/\/www\.w3\.org\/1999\/XSL\/Transform$/,
    roles: { listing: 'text' },
    holdsData: 'stylesheet transform',
    hasTextInLeaves: true,
  },
  xliff: {
    namespace: /^urn:oasis:names:tc:xliff:document:/,
    roots: 'xliff',
    roles: { listing: 'source target seg-source data', paragraph: 'note' },
  },
  android: { roots: 'resources', roles: { listing: 'string item' } },
  docbook: {
    namespace: /^http:\/\/docbook\.org\/ns\/docbook$/,
    doctype: /DocBook/i,
    roots: `set book part article chapter appendix preface section sect1 sect2 sect3 simplesect refentry refsect1 refsect2 glossary
      bibliography para example procedure table informaltable note itemizedlist orderedlist variablelist`,
    roles: {
      ...CALS,
      paragraph: 'para simpara term member attribution refpurpose glossterm seg',
      heading: 'title subtitle bridgehead',
      listing: 'programlisting screen literallayout synopsis address',
      inline: `abbrev acronym alt anchor application citation citetitle classname code command computeroutput constant email
        emphasis envar filename firstterm footnoteref foreignphrase function guibutton guilabel guimenu guimenuitem
        inlineequation inlinemediaobject keycap keycombo link literal menuchoice methodname olink option parameter phrase
        productname prompt property quote replaceable subscript superscript symbol systemitem tag token trademark type ulink
        uri userinput varname wordasword xref`,
      aside: 'footnote remark indexterm annotation',
      item: 'listitem step',
      block: `itemizedlist orderedlist variablelist procedure blockquote example figure informalexample mediaobject note tip
        warning caution important`,
    },
    joiners: { ' ': 'personname author editor', '+': 'keycombo', ' > ': 'menuchoice' },
  },
  dita: {
    doctype: /DITA/,
    roots: 'dita topic concept task reference glossentry troubleshooting map bookmap',
    roles: {
      table: 'table simpletable choicetable properties',
      row: 'row strow sthead chrow chhead property prophead',
      cell: 'entry stentry choption chdesc choptionhd chdeschd proptype propvalue propdesc proptypehd propvaluehd propdeschd',
      paragraph: 'p shortdesc cmd dt pt note lq info stepresult desc linktext',
      heading: 'title glossterm navtitle mainbooktitle',
      listing: 'pre codeblock lines msgblock screen',
      inline: `apiname b cite cmdname codeph filepath i keyword line-through menucascade msgph option parmname ph q sub sup
        synph systemoutput term text tm tt u uicontrol userinput varname wintitle xmlatt xmlelement xref`,
      aside: 'fn draft-comment indexterm required-cleanup',
      item: 'li sli dd pd step substep choice',
      block: 'ul ol sl dl parml fig',
    },
    joiners: { ' > ': 'menucascade' },
  },
  tei: {
    namespace: /^http:\/\/www\.tei-c\.org\/ns\/1\.0$/,
    roots: 'TEI TEI.2 teiCorpus',
    roles: {
      table: 'table',
      row: 'row',
      cell: 'cell',
      paragraph: 'p ab l u speaker stage byline dateline salute signed trailer',
      heading: 'head',
      listing: 'eg',
      inline: `abbr add addName am app att c choice code corr damage del emph ex expan foreign forename g gap gi hi ident lb
        lem m mentioned milestone num orig pb pc persName placeName phr ptr q rdg ref reg roleName rs s said seg sic soCalled
        subst supplied surname term unclear val w`,
      aside: 'note fw index figDesc',
      item: 'item',
      block: 'list lg figure',
    },
    joiners: { ' | ': 'choice app subst' },
  },
  wordprocessing: {
    namespace:
      /^http:\/\/(schemas\.openxmlformats\.org\/wordprocessingml\/2006|purl\.oclc\.org\/ooxml\/wordprocessingml)\/main$/,
    roles: {
      paragraph: 'p',
      table: 'tbl',
      row: 'tr',
      cell: 'tc',
      aside: 'footnote endnote comment txbxContent',
      wordless: 'del delText delInstrText instrText moveFrom pPr rPr',
    },
    hasTextInLeaves: true,
  },
  wordDrawing: {
    namespace: /\/wordprocessingDrawing$/,
    roles: { wordless: 'positionH positionV sizeRelH sizeRelV' },
  },
  // A fallback repeats the content before it, for older programs.
  compatibility: { namespace: /\/markup-compatibility\/2006$/, roles: { wordless: 'Fallback' } },
  odfOffice: {
    namespace: /^urn:oasis:names:tc:opendocument:xmlns:office:/,
    roles: { aside: 'annotation', wordless: 'binary-data' },
  },
  odfDrawing: { namespace: /^urn:oasis:names:tc:opendocument:xmlns:drawing:/, roles: { aside: 'frame custom-shape' } },
  odfText: {
    namespace: /^urn:oasis:names:tc:opendocument:xmlns:text:/,
    roles: {
      paragraph: 'p',
      heading: 'h',
      inline: 'a span ruby ruby-base meta s tab line-break',
      aside: 'note ruby-text',
      item: 'list-item list-header',
      block: 'list section',
      wordless: 'tracked-changes note-citation',
    },
  },
  odfTable: {
    namespace: /^urn:oasis:names:tc:opendocument:xmlns:table:/,
    roles: { table: 'table', row: 'table-row', cell: 'table-cell covered-table-cell' },
  },
};
