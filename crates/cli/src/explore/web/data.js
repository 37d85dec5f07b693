// What the compiler recorded. The Rust files in the folder above write it.

/** @typedef {[start: number, end: number]} Span Offsets into the source, in bytes of UTF-8. */
/** @typedef {[text: string, ...spans: Span[]]} Row A line, and the places in the source that it came from. */
/** @typedef {[start: number, end: number, kind: string, colour: string]} Token */

/**
 * @typedef {object} Listing One function in some stage.
 * @property {string} name
 * @property {boolean} isRuntime
 * @property {Row[]} rows
 * @property {number[][] | null} [edges] In SSA, where each block may go next. Blocks are in reverse postorder.
 * @property {boolean} isCut
 */

/** @typedef {{listings: Listing[], isCut: boolean}} Stage */
/** @typedef {"core" | "ssa" | "clif" | "asm" | "c"} StageName */

/**
 * @typedef {object} Change What a pass did to one function.
 * @property {number | null} before An index into the versions, unless the function is new.
 * @property {number | null} after The same, unless the function is gone.
 * @property {number[]} order The earlier rows, by index, as they are compared: with their blocks in the later order.
 * @property {[before: number, after: number, length: number][]} kept The runs of rows that both versions have.
 * @property {boolean} [onlySwaps] Whether it only swaps the operands of commutative operations.
 */

/** @typedef {{pass: string, about: string, changes: Change[], remarks: Row[], lacksRemarks: boolean}} Step */
/** @typedef {{steps: Step[], versions: Listing[], lacksFunctions: boolean, lacksSteps: boolean}} History */

/**
 * @typedef {object} Message
 * @property {"error" | "warning"} severity
 * @property {string} code
 * @property {string} text
 * @property {{span: Span, text: string}[]} labels The cause comes first.
 * @property {string[]} notes
 * @property {string[]} helps
 * @property {string} rendered As the command line shows it.
 */

/**
 * @typedef {object} Data
 * @property {string} command The name of the command that wrote the page.
 * @property {string} version
 * @property {string} file
 * @property {string} shownFile As a run-time error spells it.
 * @property {string} language
 * @property {string} level
 * @property {{text: string, tokens: Token[], isCut: boolean}} source
 * @property {Message[]} messages
 * @property {{nodes: [depth: number, row: Row][], isCut: boolean}} tree Each node comes before its children.
 * @property {boolean} hasTokens Whether the language shows its tokens.
 * @property {boolean} hasTree The same for its syntax tree.
 * @property {Partial<Record<StageName, Stage>>} stages
 * @property {History} [history] Missing if the source has errors.
 * @property {boolean} [hasImports]
 * @property {{parameters: string[], wasm: string}} [run] Missing also if the program has no entry, or has imports.
 */

/** @type {Data} */
export const data = JSON.parse(document.getElementById("data")?.textContent ?? "");

/** @type {History} */
export const history = data.history ?? { steps: [], versions: [], lacksFunctions: false, lacksSteps: false };
