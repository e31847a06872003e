// Mends values that `fontoxpath` gets wrong, in our own copy of it. They are made inside its casts and comparisons, which
// no rewriting of an expression reaches. The package ships minified, so each mend quotes the pinned version.
// tests/xpath-eval/xpath3/values.test.js shows each at work.
import { fileURLToPath } from 'node:url';
import { mender } from './mender.js';

// The engine's numbers for types, and its names: `v` tests a type, and `Ob` compares two moments.
const [DOUBLE, DECIMAL, INTEGER, DATE, DATE_TIME, MONTH_DAY, DURATION, BASE64, HEX, QNAME] = [
  3, 4, 5, 7, 9, 13, 18, 21, 22, 23,
];

const MENDS = [
  [
    'years below 100',
    'Date.UTC(a.v,a.h-1,a.o,a.l-b.getHours(),a.s-b.getMinutes(),a.D,1E3*a.ma)',
    'mends.instant(a.v,a.h-1,a.o,a.l-b.getHours(),a.s-b.getMinutes(),a.D)+1E3*a.ma',
  ],
  [
    'days that do not exist',
    'return uc(h,b)?',
    `return uc(h,b)&&(![${DATE},${DATE_TIME},${MONTH_DAY}].includes(b)||mends.dayExists(h))?`,
  ],
  ['the end of a day', 'function Kb(a){', '$&a=mends.withoutHour24(a);'],
  ['seconds as text', 'function Ib(a){a+="";', 'function Ib(a){a=mends.decimalText(mends.tidySeconds(a));'],
  ['seconds in a duration', 'this.ba=a}', 'this.ba=mends.tidySeconds(a)}'],
  ['the same, taken apart', 'const a=this.ba%60;', 'const a=mends.tidySeconds(this.ba%60,this.ba);'],
  [
    'the time between two moments',
    'a=(Nb(a,c).getTime()-Nb(b,c).getTime())/1E3;',
    'a=Math.floor(Nb(a,c)/1E3)-Math.floor(Nb(b,c)/1E3)+(a.ma-b.ma);',
  ],
  [
    'one spelling for binary values, and integers that a double cannot hold',
    'throw Error("Unknown type");',
    `$&b===${HEX}?a=a.toUpperCase():b===${BASE64}?a=a.replace(/ /g,""):b===${INTEGER}&&mends.exact(a);`,
  ],
  ['bytes below 16', 'Number(b.charCodeAt(d)).toString(16)', '$&.padStart(2,"0")'],
  [
    'the order of base64',
    'if(v(b,23)&&v(c,23))return li(a,d);',
    `$&if(e(${BASE64}))return mi(a,(n,t)=>{const{T,U}=d(n,t);return{T:{value:atob(T.value)},U:{value:atob(U.value)}}});`,
  ],
  ['decimals as text', '(b+"").replace("e","E")})', 'mends.decimalText(b)})'],
  ['doubles as text', '(b+"").replace("e","E").replace("E+","E")', 'mends.doubleText(b)'],
  [
    'the type of a float and a decimal together',
    'v(a,6)&&v(b,6)?6:3',
    `v(a,${DOUBLE})||v(b,${DOUBLE})?${DOUBLE}:v(a,6)||v(b,6)?6:${DOUBLE}`,
  ],
  [
    'dividing a decimal by zero',
    'return g(l(z.value,y.value),n)',
    `if(0===y.value&&v(n,${DECIMAL})&&/^(div|mod)/.test(a))throw Error("FOAR0001: division by zero");$&`,
  ],
  ['dividing months by zero', 'return a.da/b.da', 'if(0===b.da)throw Error("FOAR0001: division by zero");$&'],
  ['what counts as xs:numeric', 'var b=$c;', 'var b=id;'],
  [
    'keys of maps',
    'function ub(a,b){',
    `$&if(v(a.type,${DURATION})&&v(b.type,${DURATION}))return a.value.equals(b.value);
    if(a.value instanceof Lb&&b.value instanceof Lb)return a.value.type===b.value.type&&!a.value.W===!b.value.W&&0===Ob(a.value,b.value);
    if(a.type===b.type&&a.type===${QNAME})return(a.value.namespaceURI||"")===(b.value.namespaceURI||"")&&a.value.localName===b.value.localName;
    if(a.type===b.type&&[${BASE64},${HEX}].includes(a.type))return a.value===b.value;`,
  ],
];

const helpers = JSON.stringify(fileURLToPath(new URL('values.cjs', import.meta.url)));

export const mendFontoxpath = mender('fontoxpath', MENDS, `const mends = require(${helpers});`);
