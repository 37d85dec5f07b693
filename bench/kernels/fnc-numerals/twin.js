/** @type {(d: number) => string} */
const digit = (d) => (d === 0 ? "o" : d === 1 ? "i" : "z");
/** @type {(n: number) => string} */
const forwards = (n) => (n < 3 ? digit(n) : forwards(Math.floor(n / 3)) + digit(n % 3));

const n = Number(require("fs").readFileSync(0, "utf8"));
let palindromes = 0, last = "";
for (let i = 1; i <= n; i++) {
  let backwards = "";
  for (let rest = i; rest > 0; rest = Math.floor(rest / 3)) backwards += digit(rest % 3);
  const word = `<${forwards(i)}>`;
  if (word === `<${backwards}>`) palindromes++;
  if (word > last) last = word;
}
console.log(`${palindromes} ${last}`);
