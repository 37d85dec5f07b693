// Colours the lines of the stages that the compiler prints. The source is coloured by its own lexer instead.

/** @import { StageName } from "#data" */
/** @typedef {[colour: string, text: string]} Word */

const STRING = /"(?:\\.|[^"\\])*"?/;
const INTEGER = /\b(?:0x[\da-f_]+|\d+)u?\b/;
const NUMBER = new RegExp(`${/\b\d+(?:\.\d+)?e[+-]?\d+\b|\b\d+\.\d+\b/.source}|${INTEGER.source}`);
const CALLED = /[\p{L}_][\p{L}\d_.]*(?=\()/u;

/** @param {string} list */
const anyOf = (list) => new RegExp(`\\b(?:${list.replaceAll(" ", "|")})\\b(?!\\.\\d)`);

/**
 * For each stage, what has which colour. The first that matches counts.
 * @type {Record<StageName, Record<string, RegExp>>}
 */
const RULES = {
  core: {
    string: STRING,
    keyword: anyOf(
      "fn entry export memo import pure global type struct enum let new if else match loop while at " +
        "break continue return become fail closure",
    ),
    type: anyOf("int float bool string bytes array never"),
    label: /@[\p{L}\d_]+/u,
    function: CALLED,
    name: /#\d+/,
    integer: new RegExp(`${NUMBER.source}|\\b(?:true|false)\\b`),
  },
  ssa: {
    comment: /\/\/.*/,
    string: STRING,
    keyword: anyOf("function if else goto switch return tail call import closure record struct case require cold unreachable"),
    label: /\bb\d+\b(?!\.)/,
    function: CALLED,
    name: /%\d+|[\p{L}_][\p{L}\d_']*\.\d+/u,
    type: anyOf("int float object word byte context"),
    integer: NUMBER,
  },
  clif: {
    comment: /;.*/,
    label: /\bblock\d+/,
    name: /\bv\d+\b/,
    function: /\b(?:fn|sig)\d+\b/,
    type: /\b(?:i(?:8|16|32|64|128)|f64)\b/,
    keyword: /^function|(?<=^\s+|= )[a-z_]\w*/,
    integer: INTEGER,
  },
  asm: {
    label: /\.L\d+/,
    function: /^\S.*(?=:$)|(?<=^\s+(?:call|bl)\s+).+/,
    keyword: /(?<=^\s+)\S+/,
    type: anyOf("byte word dword qword ptr"),
    integer: INTEGER,
  },
  c: {
    comment: /\/\*.*?\*\//,
    string: STRING,
    keyword: anyOf("static if else goto return for while do switch case break continue"),
    type: anyOf("void word int char double"),
    label: /\bb\d+\b/,
    function: CALLED,
    integer: INTEGER,
  },
};

/** @type {Map<StageName, RegExp>} */
const scanners = new Map();

/**
 * Cuts a line into words, each with its colour.
 * @param {string} text
 * @param {StageName} stage
 * @returns {Word[]}
 */
export function words(text, stage) {
  const colours = Object.keys(RULES[stage]);
  let scanner = scanners.get(stage);
  if (!scanner) {
    const groups = Object.values(RULES[stage]).map((rule) => `(${rule.source})`);
    scanner = new RegExp(`${groups.join("|")}|[\\p{L}\\d_]+|\\s+|[^]`, "gu");
    scanners.set(stage, scanner);
  }
  return [...text.matchAll(scanner)].map(([word, ...groups]) => [colours[groups.findIndex(Boolean)] ?? "", word]);
}
