// Splits a line into [kind, text] tokens. Neither language, as it stands here, has a token that spans lines.
"use strict";

const words = text => new Set(text.split(" "));

const CLARION = {
  pattern: /(?<comment>[!|].*)|(?<string>'(?:[^']|'')*'?|@[pP][^pP]*[pP][bB]?|@[nNsSdDtTeEkK][^\s,)]*)|(?<number>\d[\w.]*)|(?<name>(?:\?\d|\??[\p{L}_])[\p{L}\p{N}_]*(?::+[\p{L}\p{N}_]+)*)|[^!|'@?\d\p{L}_]+|./gsu,
  keywords: words("ACCEPT AND BEGIN BREAK BY CASE CODE COMPILE CYCLE DATA DO ELSE ELSIF END EXECUTE EXIT FALSE FUNCTION GOTO IF INCLUDE LOOP MAP " +
    "MEMBER MODULE NEW NOT NULL OF OMIT OR OROF PARENT PRAGMA PROCEDURE PROGRAM RETURN ROUTINE SECTION SELF THEN TIMES TO TRUE UNTIL WHILE XOR"),
  types: words("ANY APPLICATION ASTRING BFLOAT4 BFLOAT8 BLOB BSTRING BYTE CLASS CSTRING DATE DECIMAL DETAIL EQUATE FILE FOOTER FORM GROUP HEADER " +
    "INDEX INTERFACE ITEMIZE JOIN KEY LIKE LONG MEMO PDECIMAL PSTRING QUEUE REAL RECORD REPORT SHORT SIGNED SREAL STRING TIME ULONG UNSIGNED " +
    "USHORT VIEW WINDOW"),
  kindOf(word, column) {
    const upper = word.toUpperCase();
    if (column === 0 && upper !== "END" && word[0] !== "?") return "label";
    return this.keywords.has(upper) ? "keyword" : this.types.has(upper) ? "type" : "name";
  },
};

const RUST = {
  pattern: /(?<comment>\/\/.*)|(?<string>b?"(?:[^"\\]|\\.)*"?|b?'(?:[^'\\]|\\.[^']*)')|(?<number>\d\w*(?:\.\d+)?)|(?<name>[\p{L}_][\p{L}\p{N}_]*)|[^/"'\d\p{L}_]+|./gsu,
  keywords: words("as break const continue crate dyn else enum false fn for if impl in let loop match mod move mut pub ref return self Self " +
    "static struct super trait true type use where while"),
  kindOf(word) {
    return this.keywords.has(word) ? "keyword" : /^(?:[A-Z].*[a-z]|[iuf]\d+$|bool$|str$)/.test(word) ? "type" : "name";
  },
};

function tokens(language, line) {
  return Array.from(line.matchAll(language.pattern), match => {
    const kind = Object.keys(match.groups).find(group => match.groups[group] !== undefined);
    return [kind === "name" ? language.kindOf(match[0], match.index) : kind, match[0]];
  });
}

function highlighted(language, line) {
  return tokens(language, line).map(([kind, text]) => kind ? h(`span.${kind}`, {}, text) : text);
}
